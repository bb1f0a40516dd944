"""A region's map and summary as one HTML page that needs no network."""

import jinja2
from markupsafe import Markup

from ttcrp.geodata.region.summary import facts, heading, warnings
from ttcrp.report.map.basemap import CREDIT
from ttcrp.report.page.document import asset
from ttcrp.report.page.map import TILE_SERVER, lat_lon, places_data
from ttcrp.report.region.layers import RegionMap
from ttcrp.report.style import MAP_COLOURS

_STYLES = ("assets/leaflet.css", "report.css", "map.css")
_SCRIPTS = ("assets/leaflet.js", "backdrop.js", "map.js", "report.js", "region/region.js")


def page_html(drawing: RegionMap) -> str:
    region, geography, layers = drawing
    drawn = [
        style._asdict()
        | {"features": [(tip, list(map(lat_lon, lines))) for tip, lines in features]}
        for style, features in layers
    ]
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment.from_string(asset("region/region.html")).render(
        heading=heading(region),
        facts=facts(region),
        warnings=warnings(region),
        note=f"{geography.note} {CREDIT} {geography.region_credit}",
        styles=[layer.style for layer in layers],
        script_data={"map": places_data(geography), "layers": drawn},
        style=Markup("\n".join(map(asset, _STYLES))),
        scripts=[Markup(asset(name)) for name in _SCRIPTS],
        leaflet_licence=asset("assets/leaflet-licence.md"),
        MAP_COLOURS=MAP_COLOURS,
        TILE_SERVER=TILE_SERVER,
    )
