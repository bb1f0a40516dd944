"""Has moved to `ttcrp.problem.tables`."""

from ttcrp.problem.tables import DETECT, TableOptions

__all__ = ["DETECT", "TableOptions"]
