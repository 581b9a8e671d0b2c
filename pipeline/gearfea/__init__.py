"""Finite-element stresses and modes of crossed helical, helical and spur gear pairs.

The names in `__all__` are the whole public API. The modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gearfea.errors import AnalysisError, GearfeaError, InputError
from gearfea.findings import Finding

if TYPE_CHECKING:
    from gearfea.workflow.batch import batch
    from gearfea.workflow.cache import CacheEntry, cache_entries, clear_cache
    from gearfea.workflow.check import check
    from gearfea.workflow.design import design
    from gearfea.workflow.export import export
    from gearfea.workflow.hobbing import hobbing
    from gearfea.workflow.rate import rate
    from gearfea.workflow.results import Result, load_result
    from gearfea.workflow.run import run
    from gearfea.workflow.shaving import shaving
    from gearfea.workflow.sheet import data_sheet
    from gearfea.workflow.tca import tca
    from gearfea.workflow.template import init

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
    "CacheEntry": "cache",
    "Result": "results",
    "batch": "batch",
    "cache_entries": "cache",
    "check": "check",
    "clear_cache": "cache",
    "data_sheet": "sheet",
    "design": "design",
    "export": "export",
    "hobbing": "hobbing",
    "init": "template",
    "load_result": "results",
    "rate": "rate",
    "run": "run",
    "shaving": "shaving",
    "tca": "tca",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that each command loads only what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"module 'gearfea' has no attribute {name!r}")
    return getattr(import_module(f"gearfea.workflow.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
