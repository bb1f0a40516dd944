"""Has moved."""

from ttcrp.report.map.mercator import Points, beside, to_plane

__all__ = ["Points", "beside", "to_plane"]
