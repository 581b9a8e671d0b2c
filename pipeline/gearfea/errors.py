"""The errors that gearfea raises on purpose."""


class GearfeaError(Exception):
    """An error whose message is written for the user."""

    exit_status = 3


class InputError(GearfeaError):
    """The input leaves nothing to analyse. The message names the key and the remedy."""

    exit_status = 2


class AnalysisError(GearfeaError):
    """The input is sound, but the analysis could not be completed."""
