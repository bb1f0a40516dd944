"""Options that several commands of `ttcrp region` share."""

from pathlib import Path
from typing import Annotated, Any

import typer

ROADS = "Roads"
_ADDRESSES = "Sites that have only an address"


def option(name: str, metavar: str | None, help: str, panel: str | None = None) -> Any:
    return typer.Option(*name.split(), metavar=metavar, help=help, rich_help_panel=panel)


SitesOption = Annotated[
    Path,
    option(
        "--sites",
        "FILE",
        "CSV, XLSX or GeoJSON with id, kind (port, warehouse or depot), lat, lon "
        "and perhaps name and address.",
    ),
]
FolderOption = Annotated[Path, option("--output -o", "DIR", "The region folder to write.")]
RegionArgument = Annotated[
    Path | None,
    typer.Argument(metavar="[DIR]", help="A region folder; else the bundled North Vietnam."),
]
ProfileOption = Annotated[
    Path | None,
    option(
        "--profile",
        "FILE",
        "A truck profile in YAML; `ttcrp region profile` prints the default one.",
        ROADS,
    ),
]
AtOption = Annotated[
    str | None,
    option(
        "--at",
        "TIME",
        'Decide rules that depend on the time, for "Mo 10:00" or "2027-09-02 10:00". '
        "Else a ban at any time counts.",
        ROADS,
    ),
]
AvoidOption = Annotated[
    Path | None,
    option("--avoid", "FILE", "GeoJSON polygons that are closed to through traffic.", ROADS),
]
NoRoadOption = Annotated[
    bool,
    option("--allow-no-road", None, "Keep sites that the truck cannot reach, with no road.", ROADS),
]
UntaggedOption = Annotated[
    bool, option("--allow-untagged", None, "Accept osmnx roads that lack the truck's tags.", ROADS)
]
GeocodeOption = Annotated[
    bool, option("--geocode", None, "Look them up online, one a second.", _ADDRESSES)
]
GEOCODER_HELP = "A Nominatim server, in place of OpenStreetMap's public one."
GeocoderOption = Annotated[str | None, option("--geocoder-url", "URL", GEOCODER_HELP, _ADDRESSES)]
GeocodeCacheOption = Annotated[
    Path | None,
    option("--geocode-cache", "FILE", "Keep answers here, not in your cache folder.", _ADDRESSES),
]
