"""The report as one HTML page that needs no network."""

from collections import defaultdict
from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure

from ttcrp.itinerary import cargo_label, site_label
from ttcrp.report import wording
from ttcrp.report.axis import ticks
from ttcrp.report.content import Content, Spot
from ttcrp.report.drawing import report_style, saved
from ttcrp.report.geography import Geography
from ttcrp.report.map import draw_labels, draw_map, faulty_sites, label_order
from ttcrp.report.style import truck_colour
from ttcrp.report.timeline import Bar, span_s

_MAP_INCHES = (8.6, 6.0)
_TICKS_UNZOOMED = 12
_ZOOMS = (1, 2, 4, 8, 16, 32)


def page_html(content: Content) -> str:
    first_s, last_s = span_s(content.lanes)

    def percent(moment_s: int) -> float:
        return round(100 * min(max((moment_s - first_s) / (last_s - first_s), 0), 1), 4)

    def box(bar: Bar) -> str:
        left, (top, height) = percent(bar.start_s), bar.band
        width = percent(bar.end_s) - left
        return f"left:{left:g}%;width:{width:.4g}%;top:{100 * top:.3g}%;height:{100 * height:.3g}%"

    axes = {zoom: ticks(first_s, last_s, most=_TICKS_UNZOOMED * zoom) for zoom in _ZOOMS}
    map_svg, map_data = _map(content, content.geography) if content.geography else ("", None)
    script_data = {
        "chosen": content.chosen_trip,
        "map": map_data,
        "ticks": {
            zoom: [(percent(tick.moment_s), tick.label, tick.is_midnight) for tick in axis]
            for zoom, axis in axes.items()
        },
    }
    return _template().render(
        content=content,
        map_svg=map_svg,
        script_data=script_data,
        faults_at=_faults_by_spot(content),
        percent=percent,
        box=box,
        style=Markup(_asset("report.css")),
        script=Markup("\n".join(map(_asset, ("map.js", "timeline.js", "report.js")))),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "cargo": cargo_label,
        "colour": truck_colour,
        "km": wording.kilometres,
        "moment": wording.moment,
        "window": wording.window,
    }
    return environment.get_template("report.html")


def _faults_by_spot(content: Content) -> dict[Spot | int, list[str]]:
    """Messages by the stop that they are about, and also by the index of its itinerary."""
    messages: defaultdict[Spot | int, list[str]] = defaultdict(list)
    for violation, spot in content.faults:
        for key in (spot, spot[0]) if spot else ():
            messages[key].append(f"{violation.rule}: {violation.message}")
    return dict(messages)


def _map(content: Content, geography: Geography) -> tuple[Markup, dict[str, Any]]:
    """The SVG element, in which matplotlib has escaped all text, and what the script needs."""
    with report_style():
        figure = Figure(figsize=_MAP_INCHES, frameon=False)
        axes = figure.add_axes((0, 0, 1, 1), frameon=False)
        draw_map(axes, content, geography, chosen=None)
        labelled = label_order(content, geography)
        draw_labels(axes, geography, labelled, halo=False)
        for line in axes.lines:
            line.set_clip_on(False)
        svg = saved(figure, "svg").decode("utf-8")
    index_of = {site.id: index for index, site in enumerate(geography.sites)}
    faulty_stops = content.faulty_stops
    return Markup(svg[svg.index("<svg") :]), {
        "sites": [f"{site_label(site)}\n{site.kind}" for site in geography.sites],
        "labelled": labelled,
        "stops": [[index_of.get(s.stop.site or "") for s in trip.steps] for trip in content.trips],
        "faultTrips": [
            [trip for trip, at in faulty_stops if at == site]
            for site in faulty_sites(content, geography)
        ],
    }
