"""Finite-element stresses and modes of crossed helical, helical and spur gear pairs.

The names in `__all__` are the whole public API. The modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gearfea.errors import AnalysisError, GearfeaError, InputError
from gearfea.findings import Finding

if TYPE_CHECKING:
    from gearfea.commands.batch import batch
    from gearfea.commands.check import check
    from gearfea.commands.data_sheet import data_sheet
    from gearfea.commands.design import design
    from gearfea.commands.export import export
    from gearfea.commands.hobbing import hobbing
    from gearfea.commands.rate import rate
    from gearfea.commands.run import run
    from gearfea.commands.shaving import shaving
    from gearfea.commands.tca import tca
    from gearfea.engine.cache import CacheEntry, cache_entries, clear_cache
    from gearfea.engine.results import Result, load_result
    from gearfea.inputs.template import init

__version__ = "0.1.0"

__all__ = [
    "AnalysisError",
    "CacheEntry",
    "Finding",
    "GearfeaError",
    "InputError",
    "Result",
    "batch",
    "cache_entries",
    "check",
    "clear_cache",
    "data_sheet",
    "design",
    "export",
    "hobbing",
    "init",
    "load_result",
    "rate",
    "run",
    "shaving",
    "tca",
]

_HOMES = {
    "CacheEntry": "engine.cache",
    "cache_entries": "engine.cache",
    "clear_cache": "engine.cache",
    "Result": "engine.results",
    "load_result": "engine.results",
    "init": "inputs.template",
}
"""Any other function has a module of its own name in `commands/`."""


def __getattr__(name: str) -> Any:
    """Import on first use, so that each command loads only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'gearfea' has no attribute {name!r}")
    return getattr(import_module("gearfea." + _HOMES.get(name, f"commands.{name}")), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
