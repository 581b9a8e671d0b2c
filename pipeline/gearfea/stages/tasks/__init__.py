"""What each stage does: a function of its inputs alone, which fills `folder` and returns JSON values."""
