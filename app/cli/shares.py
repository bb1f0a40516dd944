"""Has moved."""

from ttcrp.cli.options import share_option

__all__ = ["share_option"]
