"""The installed version, in a module of its own because looking it up is slow."""

from importlib.metadata import version

__version__ = version("ttcrp")
