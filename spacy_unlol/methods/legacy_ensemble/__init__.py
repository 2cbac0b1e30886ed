"""The ensemble of saved format 1, for inference only. Old pipelines depend on every detail, so it is frozen."""
