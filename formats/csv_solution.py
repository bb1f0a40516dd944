"""Has moved to `ttcrp.formats.csv.solution`."""

from ttcrp.formats.csv.solution import pauses_text, stop_labels

__all__ = ["pauses_text", "stop_labels"]
