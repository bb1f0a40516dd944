"""A region's map: the roads that it uses, its sites, and what there is to doubt in it."""

from typing import TYPE_CHECKING

from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.formats.text import StrPath

if TYPE_CHECKING:
    from ttcrp.geodata import Region

KINDS = (FileKind.HTML, FileKind.PNG, FileKind.SVG)


def write_region_map(region: "Region | StrPath", path: StrPath, *, force: bool = False) -> None:
    """Draws a region, offline, as a page (.html) or a picture (.png or .svg).

    It shows the roads used by class, each site with its access leg, the outliers, the zones, and
    what was closed or bridged. Only with `force` does it replace a file that is no report or map.
    """
    from ttcrp.loading import load_region
    from ttcrp.report.region.layers import region_map

    kind = check_output(path, *KINDS, holds=Holds.REPORT, force=force)
    drawing = region_map(load_region(region))
    if kind is FileKind.HTML:
        from ttcrp.report.region.page import page_html

        data = page_html(drawing).encode("utf-8")
    else:
        from ttcrp.report.region.figure import figure_bytes

        data = figure_bytes(drawing, kind.name.lower())
    write_output(path, data, kind, holds=Holds.REPORT, force=force)
