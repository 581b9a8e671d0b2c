"""Runs functions through a cache, in child processes, and publishes their files. It knows no gears."""
