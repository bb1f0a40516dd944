"""The report as one HTML page that needs no network."""

from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup

from ttcrp.itinerary import Activity, site_label
from ttcrp.problem import Costs
from ttcrp.punctuality import FRAGILE_BELOW
from ttcrp.report import wording
from ttcrp.report.content import Content
from ttcrp.report.flags import Flag, Spot
from ttcrp.report.headlines import remarks
from ttcrp.report.map.basemap import CREDIT
from ttcrp.report.page.map import TILE_SERVER, map_data
from ttcrp.report.page.search import search_data
from ttcrp.report.style import MANY_TRUCKS, MAP_COLOURS, MarkKind, truck_colour
from ttcrp.report.timeline.lanes import LINK_HEIGHT, Bar

# The script takes the finest axis whose labels fit the timeline's width.
_TICK_COUNTS = tuple(3 * 2**power for power in range(9))


def page_html(content: Content) -> str:
    times, (first_s, last_s) = content.times, content.span_s

    def percent(moment_s: int) -> float:
        return round(100 * min(max((moment_s - first_s) / (last_s - first_s), 0), 1), 4)

    def box(bar: Bar) -> str:
        left, (top, height) = percent(bar.start_s), bar.band
        width = percent(bar.end_s) - left
        return f"left:{left:g}%;width:{width:.4g}%;top:{100 * top:.3g}%;height:{100 * height:.3g}%"

    days = times.working_days(content.trips)
    opens_on_one = content.chosen_trip is None and len(content.trips) > MANY_TRUCKS
    script_data = {
        "chosen": 0 if opens_on_one else content.chosen_trip,
        "days": {day: list(map(percent, times.day_s(day))) for day in days},
        "map": content.geography and map_data(content, content.geography),
        "search": search_data(content),
        "axes": [
            [(percent(tick.moment_s), tick.label, tick.is_midnight) for tick in axis]
            for axis in (times.ticks(first_s, last_s, most=most) for most in _TICK_COUNTS)
        ],
    }
    styles, scripts = ["report.css", "timeline.css"], ["timeline.js", "search.js", "report.js"]
    if content.geography:
        styles = ["assets/leaflet.css", *styles, "map.css"]
        scripts = ["assets/leaflet.js", "backdrop.js", "map.js", *scripts]
    return _template(content).render(
        content=content,
        remarks=[*content.omissions, *remarks(content.instance, content.verdict)],
        days={day: times.date(day) for day in days},
        flags_at=_flags_by_spot(content),
        prices=wording.prices(content.instance.costs or Costs()),
        percent=percent,
        box=box,
        script_data=script_data,
        style=Markup("\n".join(map(asset, styles))),
        scripts=[Markup(asset(name)) for name in scripts],
        leaflet_licence=asset("assets/leaflet-licence.md"),
    )


def asset(name: str) -> str:
    folder = files("ttcrp.report" if "/" in name else __package__)
    return folder.joinpath(name).read_text(encoding="utf-8")


def _template(content: Content) -> jinja2.Template:
    times = content.times
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    environment.filters |= {
        "cargo": wording.cargo,
        "chance": wording.chance,
        "colour": truck_colour,
        "days": times.step_days,
        "enumerate": enumerate,
        "hours": wording.hours,
        "km": wording.kilometres,
        "known": times.known,
        "labelled": wording.labelled,
        "limits": times.limits,
        "link": wording.link,
        "moment": times.moment,
        "place": wording.place,
        "site": {site.id: site_label(site) for site in content.instance.sites}.get,
        "slack": wording.slack,
        "standstill": wording.standstill,
        "terms": wording.terms,
        "thousands": "{:,}".format,
        "times": times.of_stop,
        "tonnes": wording.tonnes,
        "zone": wording.zone,
    }
    constants: dict[str, Any] = {
        "BASEMAP_CREDIT": CREDIT,
        "FRAGILE_BELOW": FRAGILE_BELOW,
        "LINK_HEIGHT": LINK_HEIGHT,
        "MAP_COLOURS": MAP_COLOURS,
        "TILE_SERVER": TILE_SERVER,
        "Activity": Activity,
        "MarkKind": MarkKind,
    }
    environment.globals |= constants
    return environment.get_template("report.html")


def _flags_by_spot(content: Content) -> dict[Spot | None, list[Flag]]:
    flags: dict[Spot | None, list[Flag]] = {}
    for flag in content.flags:
        flags.setdefault(flag.spot, []).append(flag)
    return flags
