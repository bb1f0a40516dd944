"""`ttcrp region`: from sites and roads to the matrices that instances are made on."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ttcrp.cli import terminal
from ttcrp.cli.options import DecimalOption, EncodingOption, ForceOption
from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.geodata.settings import MARGIN_M, MAX_SNAP_M, SPEED_KMH, USUAL_SITES
from ttcrp.problem import InputError, SiteKind

if TYPE_CHECKING:
    from ttcrp.geodata.earth import Box

region_app = typer.Typer(
    help="Build truck distance and time matrices for your own sites and roads.",
    no_args_is_help=True,
)

_LAYERS = "Line layers"
_MATRICES = "Your own matrices"
_OUTPUT = "Output"
_ROADS = "Roads"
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
        _ROADS,
    ),
]
AtOption = Annotated[
    str | None,
    option(
        "--at",
        "TIME",
        'Decide rules that depend on the time, for "Mo 10:00" or "2027-09-02 10:00". '
        "Else a ban at any time counts.",
        _ROADS,
    ),
]
AvoidOption = Annotated[
    Path | None,
    option("--avoid", "FILE", "GeoJSON polygons that are closed to through traffic.", _ROADS),
]
NoRoadOption = Annotated[
    bool,
    option(
        "--allow-no-road", None, "Keep sites that the truck cannot reach, with no road.", _ROADS
    ),
]
UntaggedOption = Annotated[
    bool, option("--allow-untagged", None, "Accept osmnx roads that lack the truck's tags.", _ROADS)
]
GeocodeOption = Annotated[
    bool, option("--geocode", None, "Look them up online, one a second.", _ADDRESSES)
]
_GEOCODER_HELP = "A Nominatim server, in place of OpenStreetMap's public one."
GeocoderOption = Annotated[str | None, option("--geocoder-url", "URL", _GEOCODER_HELP, _ADDRESSES)]
GeocodeCacheOption = Annotated[
    Path | None,
    option("--geocode-cache", "FILE", "Keep answers here, not in your cache folder.", _ADDRESSES),
]


def _speed(text: str) -> float | str:
    """A word stays one, for the settings to take or refuse."""
    try:
        return float(text)
    except ValueError:
        return text.strip().lower()


def _number(kind: SiteKind) -> Any:
    return option(f"--{kind}s", "N", f"How many {kind}s; else up to {USUAL_SITES[kind]}.")


@region_app.command()
def build(
    sites: SitesOption,
    output: FolderOption,
    roads: Annotated[
        Path | None,
        option(
            "--roads",
            "FILE",
            ".osm.pbf, .osm (also .gz, .bz2, .xz), GeoJSON, GeoPackage, shapefile or GraphML.",
        ),
    ] = None,
    speed: Annotated[
        Any,
        typer.Option(
            parser=_speed,
            metavar="KMH|road",
            help="One speed on the shortest paths; or `road` for the fastest, at each road's own.",
        ),
    ] = SPEED_KMH,
    traffic: Annotated[
        list[str] | None,
        option(
            "--traffic",
            "FILE",
            "Speeds by the hour and zones, in YAML; or rush-hours, or hanoi-ban. Repeat for more.",
        ),
    ] = None,
    profile: ProfileOption = None,
    at: AtOption = None,
    avoid: AvoidOption = None,
    max_snap: Annotated[
        float, option("--max-snap", "METRES", "Refuse a site farther from a road.", _ROADS)
    ] = MAX_SNAP_M,
    margin: Annotated[
        float,
        option(
            "--margin",
            "METRES",
            "Keep the roads this far around the sites. The default widens as drives need.",
            _ROADS,
        ),
    ] = MARGIN_M,
    allow_no_road: NoRoadOption = False,
    allow_untagged: UntaggedOption = False,
    bridge_gaps: Annotated[
        float, option("--bridge-gaps", "METRES", "Link dead ends to roads this near.", _ROADS)
    ] = 0,
    join_crossings: Annotated[
        bool | None,
        option(
            "--join-crossings/--no-join-crossings",
            None,
            "Make a junction where lines cross on one level. By default, only in line layers.",
            _ROADS,
        ),
    ] = None,
    layer: Annotated[
        str | None, option("--layer", "NAME", "The layer, if the file has several.", _LAYERS)
    ] = None,
    oneway_field: Annotated[
        str | None,
        option("--oneway-field", "NAME", "The one-way field, if it is not `oneway`.", _LAYERS),
    ] = None,
    crs: Annotated[
        str | None,
        option("--crs", "CRS", "Such as EPSG:32648, if the file names none.", _LAYERS),
    ] = None,
    distances: Annotated[
        Path | None,
        option(
            "--distances",
            "FILE",
            "In place of roads, a square table of metres: site ids as header and first column, "
            "rows are origins. A blank or inf is no road.",
            _MATRICES,
        ),
    ] = None,
    durations: Annotated[
        Path | None,
        option("--durations", "FILE", "The same in seconds, also with --roads.", _MATRICES),
    ] = None,
    geocode: GeocodeOption = False,
    geocoder_url: GeocoderOption = None,
    geocode_cache: GeocodeCacheOption = None,
    name: Annotated[
        str | None, option("--name", "TEXT", "The region's name; else from the inputs'.", _OUTPUT)
    ] = None,
    licence: Annotated[
        str | None,
        option("--licence", "TEXT", "The credit to record; OpenStreetMap's is known.", _OUTPUT),
    ] = None,
    paths: Annotated[
        bool, option("--paths/--no-paths", None, "Store road geometry for maps.", _OUTPUT)
    ] = True,
    export_graphml: Annotated[
        Path | None,
        option("--export-graphml", "FILE", "Also save the truck's network for osmnx.", _OUTPUT),
    ] = None,
    encoding: EncodingOption = None,
    decimal: DecimalOption = None,
    force: ForceOption = False,
) -> None:
    """Turn sites and roads into a region folder, offline.

    Example: ttcrp region build --sites sites.csv --roads vietnam-latest.osm.pbf -o my-region
    """
    from ttcrp.geodata import build_region, write_region
    from ttcrp.geodata.building.changes import changes_from
    from ttcrp.geodata.region.folder import region_output
    from ttcrp.geodata.region.summary import summary

    inputs = (sites, roads, profile, avoid, distances, durations, *(traffic or ()))
    region_output(output, inputs=inputs, force=force).check()
    with terminal.progress("Reading the sites") as update:
        region = build_region(
            sites,
            roads,
            name=name,
            licence=licence,
            profile=profile,
            at=at,
            avoid=avoid,
            speed_kmh=speed,
            traffic=traffic or (),
            max_snap_m=max_snap,
            margin_m=margin,
            bridge_gaps_m=bridge_gaps,
            join_crossings=join_crossings,
            layer=layer,
            oneway_field=oneway_field,
            crs=crs,
            allow_no_road=allow_no_road,
            allow_untagged=allow_untagged,
            distances=distances,
            durations=durations,
            geocode=geocode,
            geocoder_url=geocoder_url,
            geocode_cache=geocode_cache,
            with_paths=paths,
            export_graphml=export_graphml,
            force=force,
            encoding=encoding,
            decimal=decimal,
            progress=update,
        )
        update("Writing the region")
        changes = changes_from(output, region)
        write_region(region, output, force=force)
    for line in (*summary(region), *changes, f"Wrote {output}"):
        terminal.say(line)


@region_app.command()
def sites(
    roads: Annotated[
        Path, option("--roads", "FILE", "An OpenStreetMap extract: .osm.pbf or .osm.")
    ],
    output: Annotated[Path, option("--output -o", "FILE", "The CSV file to write.")],
    ports: Annotated[int | None, _number(SiteKind.PORT)] = None,
    warehouses: Annotated[int | None, _number(SiteKind.WAREHOUSE)] = None,
    depots: Annotated[int | None, _number(SiteKind.DEPOT)] = None,
    port: Annotated[
        list[str] | None, option("--port", "LAT,LON", "A port of your own; repeat it for more.")
    ] = None,
    seed: Annotated[int, option("--seed", "N", "The same seed gives the same sites.")] = 0,
    profile: ProfileOption = None,
    at: AtOption = None,
    force: ForceOption = False,
) -> None:
    """Propose ports, warehouses and depots from the map itself, for `ttcrp region build`.

    Example: ttcrp region sites --roads maryland-latest.osm.pbf --warehouses 40 -o sites.csv
    """
    from ttcrp.geodata import propose_sites
    from ttcrp.geodata.region.summary import counted_kinds

    check_output(output, FileKind.CSV, holds=Holds.SITES, inputs=(roads, profile), force=force)
    with terminal.progress("Reading the map") as update:
        proposal = propose_sites(
            roads,
            ports=ports,
            warehouses=warehouses,
            depots=depots,
            ports_at=[_position(text) for text in port or ()],
            seed=seed,
            profile=profile,
            at=at,
            progress=update,
        )
    write_output(output, proposal.csv_bytes(), FileKind.CSV, holds=Holds.SITES, force=force)
    for note in proposal.notes:
        terminal.say(f"Note: {note}")
    shares = counted_kinds(proposal.sites)
    terminal.say(f"Wrote {output}: {shares}, © OpenStreetMap contributors (ODbL)")


@region_app.command()
def add(
    sites: SitesOption,
    output: FolderOption,
    region: RegionArgument = None,
    roads: Annotated[
        Path | None,
        option(
            "--roads", "FILE", "The region's roads, to measure on; else distances are estimated."
        ),
    ] = None,
    avoid: AvoidOption = None,
    allow_no_road: NoRoadOption = False,
    allow_untagged: UntaggedOption = False,
    name: Annotated[str | None, option("--name", "TEXT", "The copy's name; else the same.")] = None,
    geocode: GeocodeOption = False,
    geocoder_url: GeocoderOption = None,
    geocode_cache: GeocodeCacheOption = None,
    encoding: EncodingOption = None,
    decimal: DecimalOption = None,
    force: ForceOption = False,
) -> None:
    """Put more sites into a copy of a region.

    Example: ttcrp region add my-region --sites customers.csv -o my-region-2
    """
    from ttcrp.geodata import add_sites, write_region
    from ttcrp.geodata.region.folder import DESCRIPTION, region_output
    from ttcrp.geodata.region.model import printable_name
    from ttcrp.geodata.region.summary import summary
    from ttcrp.loading import load_region

    inputs = (sites, roads, avoid, region and region / DESCRIPTION)
    region_output(output, inputs=inputs, force=force).check()
    with terminal.progress("Reading the sites") as update:
        grown = add_sites(
            load_region(region),
            sites,
            roads,
            avoid=avoid,
            allow_no_road=allow_no_road,
            allow_untagged=allow_untagged,
            geocode=geocode,
            geocoder_url=geocoder_url,
            geocode_cache=geocode_cache,
            encoding=encoding,
            decimal=decimal,
            progress=update,
        )
        grown = replace(grown, name=printable_name(name or grown.name))
        write_region(grown, output, force=force)
    for line in (*summary(grown), f"Wrote {output}"):
        terminal.say(line)


@region_app.command()
def download(
    output: Annotated[Path, option("--output -o", "FILE", "The GraphML file to write.")],
    place: Annotated[
        str | None, option("--place", "NAME", 'An area, such as "Hai Phong, Vietnam".')
    ] = None,
    box: Annotated[
        str | None, option("--box --bbox", "W,S,E,N", "Degrees, such as 106.6,20.7,106.9,20.9.")
    ] = None,
    profile: ProfileOption = None,
    overpass_url: Annotated[
        str | None, option("--overpass-url", "URL", "An Overpass server, not the public one.")
    ] = None,
    geocoder_url: Annotated[str | None, option("--geocoder-url", "URL", _GEOCODER_HELP)] = None,
    force: ForceOption = False,
) -> None:
    """Fetch a town's roads from OpenStreetMap once, for `ttcrp region build --roads FILE`.

    For a large area, use a .osm.pbf extract.
    """
    if bool(place) == bool(box):
        raise InputError("one area is needed", mend="Give either --place or --box.")
    area = place or _box(box or "")
    from ttcrp.geodata.roads.download import download_roads
    from ttcrp.geodata.rules.profile import read_profile

    with terminal.progress("Fetching roads"):
        nodes = download_roads(
            area,
            output,
            read_profile(profile),
            overpass_url=overpass_url,
            geocoder_url=geocoder_url,
            force=force,
        )
    terminal.say(f"Wrote {output}: {nodes:,} nodes, © OpenStreetMap contributors (ODbL)")


@region_app.command()
def show(
    region: RegionArgument = None,
    map_file: Annotated[
        Path | None,
        option("--map", "FILE", "Also draw it, as a page (.html) or a picture (.png or .svg)."),
    ] = None,
    force: ForceOption = False,
) -> None:
    """Print a region's size and quality summary, and perhaps draw its map.

    Example: ttcrp region show my-region --map my-region.html
    """
    from ttcrp.geodata.region.summary import summary
    from ttcrp.loading import load_region
    from ttcrp.report.region import write_region_map

    loaded = load_region(region)
    for line in summary(loaded):
        terminal.say(line)
    if map_file:
        with terminal.progress("Drawing"):
            write_region_map(loaded, map_file, force=force)
        terminal.say(f"Wrote {map_file}")


@region_app.command("profile")
def print_profile() -> None:
    """Print the default truck profile, to save and edit for --profile."""
    from ttcrp.geodata.rules.profile import DEFAULT_PROFILE

    terminal.say(DEFAULT_PROFILE.read_text(encoding="utf-8").rstrip())


def _box(text: str) -> "Box":
    from ttcrp.geodata.earth import Box

    try:
        box = Box(*map(float, text.replace(",", " ").split()))
        if -180 <= box.west < box.east <= 180 and -90 <= box.south < box.north <= 90:
            return box
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"--box {text!r} is not west, south, east and north",
        mend="Give degrees, longitude first, like 106.6,20.7,106.9,20.9.",
    )


def _position(text: str) -> tuple[float, float]:
    try:
        lat, lon = map(float, text.replace(",", " ").split())
    except ValueError:
        raise InputError(
            f"--port {text!r} is not a latitude and a longitude",
            mend="Give degrees, like --port 20.836,106.774.",
        ) from None
    return lat, lon
