"""Has moved."""

from ttcrp.cli.terminal import say_columns

__all__ = ["say_columns"]
