"""Instances and regions from a path, or by the name of a bundled one. A path that exists wins."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from ttcrp import formats
from ttcrp.datasets import catalog
from ttcrp.formats.text import StrPath
from ttcrp.problem import InputError, Instance

if TYPE_CHECKING:
    from ttcrp.geodata import Region


def read_instance(source: StrPath) -> Instance:
    """Reads an instance file of any format, or a bundled instance such as "N-100-0"."""
    parts = re.fullmatch(r"([A-Z]+)-(\d+)-(\d+)", os.fspath(source).upper())
    if not parts or os.path.lexists(source):
        return formats.read_instance(source)
    if bundled := catalog.instance_file(parts[0]):
        return formats.read_instance(bundled)
    prefix, requests, index = parts.groups()
    mend = f"`ttcrp sets list SET` shows those of {', '.join(catalog.sets())}."
    if prefix == "N":
        mend += f" `ttcrp generate --requests {requests} --index {index} -o DIR` makes this one."
    raise InputError("no such file or bundled instance", file=source, mend=mend)


def load_region(source: "Region | StrPath | None" = None) -> "Region":
    """Reads a region folder, or a bundled region: by default North Vietnam."""
    from ttcrp.geodata import Region, read_region

    if isinstance(source, Region):
        return source
    if source is None:
        return read_region(catalog.regions()[catalog.DEFAULT_REGION])
    if not Path(source, "region.yaml").exists():
        source = catalog.regions().get(os.fspath(source), source)
    return read_region(Path(source))
