"""File formats of instances and solutions. A file's format is told by its content.

Names load on first use: a command that needs one table need not wait for all formats.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
