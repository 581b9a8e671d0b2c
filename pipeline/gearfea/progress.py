"""How far a long computation has come. The engine listens while it runs a stage; otherwise nobody does."""

from collections.abc import Callable

listeners: list[Callable[[float], None]] = []


def advance(share: float) -> None:
    """Say that this share of the stage's work is done."""
    for listener in listeners:
        listener(min(1.0, share))
