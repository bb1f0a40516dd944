"""Has moved."""

from ttcrp.formats.outputs import FileKind, is_gzip_name, kind_for

__all__ = ["FileKind", "is_gzip_name", "kind_for"]
