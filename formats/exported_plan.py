"""Has moved to `ttcrp.formats.csv.exported_plan`."""

from ttcrp.formats.csv.exported_plan import CHECKSUM_SHEET, STOPS_SHEET, checksum

__all__ = ["CHECKSUM_SHEET", "STOPS_SHEET", "checksum"]
