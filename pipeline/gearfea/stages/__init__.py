"""The steps of an analysis, as typed functions. `pipeline.py` chains them."""
