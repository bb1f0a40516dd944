"""Reports that people can see: an offline HTML page, a figure for a paper, or GeoJSON for a GIS."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.formats.text import StrPath
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.report.style import Panels

if TYPE_CHECKING:
    from ttcrp.geodata import Region
    from ttcrp.report.content import Content
    from ttcrp.validators import Verdict

__all__ = ["write_report"]

KINDS = (FileKind.HTML, FileKind.PNG, FileKind.SVG, FileKind.GEOJSON)


def write_report(
    instance: Instance,
    solution: Solution | None,
    path: StrPath,
    *,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    region: "Region | StrPath | None" = None,
    panels: str = "both",
    truck: str | None = None,
    on_time: Mapping[tuple[str, int], float] | None = None,
    force: bool = False,
) -> "Verdict | None":
    """Draws an instance and a solution of it, valid or not, and returns the verdict shown.

    Args:
        instance: The instance to draw.
        solution: Its solution, or None to draw the sites and the requests alone.
        path: The file to write. Its ending picks the format: .html, .png, .svg or .geojson.
        container_stock: "limited" or "unlimited", as for `validate`.
        region: The region that the instance was made on. The map takes its roads and coastline.
        panels: "map", "timeline" or "both".
        truck: The id of a truck to highlight. A GeoJSON file then holds that route alone.
        on_time: Each stop's chance of being on time, from 0 to 1, by its truck's id and its number
            along the route, where the start is 0. Stops under 0.9 are marked as fragile.
        force: Whether to replace a file that is not a report.
    """
    from ttcrp.loading import load_region
    from ttcrp.report.content import gather

    kind = check_output(path, *KINDS, holds=Holds.REPORT, force=force)
    if panels not in tuple(Panels):
        raise InputError(f"unknown panels {panels!r}", mend="Use map, timeline or both.")
    if kind is FileKind.GEOJSON and panels == Panels.TIMELINE:
        raise InputError("GeoJSON cannot hold a timeline", file=path, mend="Leave out --panels.")
    content = gather(
        instance,
        solution,
        container_stock=container_stock,
        region=None if region is None else load_region(region),
        panels=Panels.MAP if kind is FileKind.GEOJSON else Panels(panels),
        truck=truck,
        on_time=on_time,
        whole=kind is FileKind.GEOJSON,
    )
    write_output(path, _drawn(content, kind), kind, holds=Holds.REPORT, force=force)
    return content.verdict


def _drawn(content: "Content", kind: FileKind) -> bytes:
    """Only a figure needs matplotlib, which is slow to import."""
    if kind is FileKind.HTML:
        from ttcrp.report.page.document import page_html

        return page_html(content).encode("utf-8")
    if kind is FileKind.GEOJSON and content.geography:
        from ttcrp.report.geojson import geojson_bytes

        return geojson_bytes(content, content.geography)
    from ttcrp.report.figure.sheet import figure_bytes

    return figure_bytes(content, kind.name.lower())
