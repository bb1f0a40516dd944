"""Reports that people can see: an offline HTML page, or a PNG or SVG figure for a paper."""

from pathlib import Path
from typing import TYPE_CHECKING

from ttcrp.formats.atomic import check_writable, write_bytes
from ttcrp.formats.text import StrPath
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.report.style import Panels

if TYPE_CHECKING:
    from ttcrp.geodata import Region
    from ttcrp.validators import Verdict

__all__ = ["write_report"]

_FORMATS = {".html": "html", ".htm": "html", ".png": "png", ".svg": "svg"}


def write_report(
    instance: Instance,
    solution: Solution | None,
    path: StrPath,
    *,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    region: "Region | StrPath | None" = None,
    panels: str = "both",
    truck: str | None = None,
) -> "Verdict | None":
    """Draws an instance and a solution of it, valid or not, and returns the verdict shown.

    The suffix of `path` picks HTML, PNG or SVG. Routes follow the roads if `region` holds their
    geometry. `panels` is "map", "timeline" or "both"; `truck` is the id of one to highlight.
    """
    from ttcrp.loading import load_region
    from ttcrp.report.content import gather

    format = _FORMATS.get(Path(path).suffix.lower())
    if format is None:
        raise InputError("unknown kind of report", file=path, mend="End it in .html, .png or .svg.")
    if panels not in tuple(Panels):
        raise InputError(f"unknown panels {panels!r}", mend="Use map, timeline or both.")
    check_writable(path)
    content = gather(
        instance,
        solution,
        container_stock=container_stock,
        region=None if region is None else load_region(region),
        panels=Panels(panels),
        truck=truck,
    )
    if format == "html":
        from ttcrp.report.page import page_html

        write_bytes(path, page_html(content).encode("utf-8"))
    else:
        from ttcrp.report.figure import figure_bytes

        write_bytes(path, figure_bytes(content, format))
    return content.verdict
