"""Config, stages, cache and results."""
