"""Has moved."""

from ttcrp.cli.options import ForceOption

__all__ = ["ForceOption"]
