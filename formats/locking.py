"""Has moved."""

from ttcrp.formats.outputs import locked_folder

__all__ = ["locked_folder"]
