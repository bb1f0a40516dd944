"""Has moved."""

from ttcrp.formats.outputs import Holds, content_of

__all__ = ["Holds", "content_of"]
