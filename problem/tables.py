"""A supported import path of `ttcrp.formats.tables.TableOptions`."""

from ttcrp.formats.tables import DateOrder, DecimalMark, TableOptions

__all__ = ["DateOrder", "DecimalMark", "TableOptions"]
