"""`ttcrp region sites` and `ttcrp region add`: finding sites, and adding some to a region."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from ttcrp.cli import terminal
from ttcrp.cli.options import DecimalOption, EncodingOption, ForceOption
from ttcrp.cli.region_options import (
    AtOption,
    AvoidOption,
    FolderOption,
    GeocodeCacheOption,
    GeocodeOption,
    GeocoderOption,
    NoRoadOption,
    ProfileOption,
    RegionArgument,
    SitesOption,
    UntaggedOption,
    option,
)
from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.geodata.settings import USUAL_SITES
from ttcrp.problem import InputError, SiteKind


def _number(kind: SiteKind) -> Any:
    return option(f"--{kind}s", "N", f"How many {kind}s; else up to {USUAL_SITES[kind]}.")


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
    from ttcrp.geodata.region.provenance import printable_name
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


def _position(text: str) -> tuple[float, float]:
    try:
        lat, lon = map(float, text.replace(",", " ").split())
    except ValueError:
        raise InputError(
            f"--port {text!r} is not a latitude and a longitude",
            mend="Give degrees, like --port 20.836,106.774.",
        ) from None
    return lat, lon
