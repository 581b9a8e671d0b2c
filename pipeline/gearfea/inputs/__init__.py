"""The config and the tables of a batch, as people write them, and the engineering values that they describe."""
