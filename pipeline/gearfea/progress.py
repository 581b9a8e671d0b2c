"""How far a long computation has come. The engine listens while it runs a stage; otherwise nobody does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class _Stage:
    listener: Callable[[float], None]
    spent: float = 0.0
    told: float = 0.0


_running: list[_Stage] = []


@contextmanager
def told_to(listener: Callable[[float], None]) -> Iterator[None]:
    """Within this block, the listener hears rising shares of the work, from 0 to 1."""
    _running.append(_Stage(listener))
    try:
        yield
    finally:
        _running.pop()


def advance(share: float) -> None:
    """Say that this share of the stage's work is done, or of what `spend` has left of it."""
    for stage in _running:
        if (total := stage.spent + (1 - stage.spent) * min(1.0, share)) > stage.told:
            stage.told = total
            stage.listener(total)


def spend(share: float) -> None:
    """The same after a step that not every stage takes, such as a factorisation. Later shares are of the rest."""
    advance(share)
    for stage in _running:
        stage.spent = stage.told
