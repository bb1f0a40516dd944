"""Has moved."""

from ttcrp.report.map.basemap import CREDIT, basemap_around

__all__ = ["CREDIT", "basemap_around"]
