"""The public functions, one to a file. Each reads a config, asks for stages, and publishes the result."""
