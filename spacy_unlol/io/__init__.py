"""Reading and writing users' files and labelled data."""
