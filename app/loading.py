"""Instances and regions from a path, or by the name of a bundled one. A path that exists wins."""

import os
import re
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from ttcrp import formats
from ttcrp.datasets import catalog
from ttcrp.formats.text import StrPath
from ttcrp.problem import InputError, Instance
from ttcrp.problem.tables import DETECT, TableOptions

if TYPE_CHECKING:
    from ttcrp.geodata import Region


def read_instance(source: StrPath) -> Instance:
    """Reads an instance file of any format, or a bundled instance such as "N-100-0"."""
    return load_instance(source, DETECT)


def load_instance(source: StrPath, options: TableOptions) -> Instance:
    """The same, with `options` for a folder of CSV files."""
    parts = re.fullmatch(r"([A-Z]+)-(\d+)-(\d+)", os.fspath(source).upper())
    if not parts or os.path.lexists(source):
        return formats.read_instance(source, options=options)
    if bundled := catalog.instance_file(parts[0]):
        return formats.read_instance(bundled)
    prefix, requests, index = parts.groups()
    mend = f"`ttcrp sets list SET` shows those of {', '.join(catalog.sets())}."
    if prefix == "N":
        mend += f" `ttcrp generate --requests {requests} --index {index} -o DIR` makes this one."
    raise InputError("no such file or bundled instance", file=source, mend=mend)


def read_region(folder: StrPath) -> "Region":
    """Reads a folder that `write_region` wrote, or a bundled region such as "north-vietnam"."""
    from ttcrp import geodata

    if not Path(folder, "region.yaml").exists():
        folder = catalog.regions().get(os.fspath(folder), folder)
    return geodata.read_region(folder)


def load_region(source: "Region | StrPath | None" = None) -> "Region":
    """A region as an option gives it. The default is North Vietnam."""
    from ttcrp.geodata import Region

    if source is None:
        return _default_region()
    return source if isinstance(source, Region) else read_region(source)


@cache
def _default_region() -> "Region":
    return read_region(catalog.regions()[catalog.DEFAULT_REGION])


def roads_remark(instance: Instance) -> str | None:
    """What a plan must say if it is on the bundled roads, and not on others of the same name."""
    if f"region {catalog.DEFAULT_REGION}" not in (instance.comment or ""):
        return None
    region, index = load_region(), instance.site_index
    shared = [(at, index[site.id]) for at, site in enumerate(region.sites) if site.id in index]
    if any(
        0 < region.distance_m[a][b] == instance.distance_m[c][d]
        for (a, c), (b, d) in pairwise(shared)
    ):
        return "The bundled roads are approximate, and so are these distances and times."
    return None
