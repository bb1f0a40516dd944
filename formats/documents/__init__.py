"""JSON and YAML documents. Names load on first use, so that reading JSON does not import yaml."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
