"""Truck-trailer container routing: make benchmark sets, solve them, verify solutions.

The names in `__init__.pyi` load on first use, so that importing the package is quick.
docs/architecture.md lists what stays supported.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
