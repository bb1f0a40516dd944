"""Roads and sites to a region: sites, matrices and provenance."""

import lazy_loader

# Building needs numpy and scipy, which those who only read a region need not wait for.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
