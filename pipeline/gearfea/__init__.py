"""Finite-element stresses and modes of crossed helical, helical and spur gear pairs.

`__init__.pyi` lists the whole public API. Each name is imported on first use, and the modules behind them may change.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
