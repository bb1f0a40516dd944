"""Has moved."""

from ttcrp.report.figure.drawing import report_style, saved

__all__ = ["report_style", "saved"]
