"""The work folder and the steps of the training workflow."""
