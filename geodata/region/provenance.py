"""What a region was made from. It names files without their folders, and holds no date."""

import hashlib
from pathlib import Path
from typing import Any

from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError

OPENSTREETMAP_LICENCE = (
    "Road data © OpenStreetMap contributors, under the Open Database License 1.0 (ODbL): "
    "https://www.openstreetmap.org/copyright"
)

ROAD_RULES = {
    "version": 3,
    "distances_may_differ_from_version_2_because": [
        "a road that is ever closed, or whose limit cannot be read, is site-only",
        "so is a road or gate outside its opening_hours, or a height restrictor of no height",
        "a turn that is ever banned is banned",
        "hours that never end, and limits on bogies, close a road",
        "motorcar=yes opens a road that motor_vehicle=no would close",
        "a rough track serves only for the last stretch to a site",
        "no path crosses a zone that is to be avoided",
        "the margin widens where a drive may swing beyond it",
    ],
}
"""How roads are read and driven. A region that records none was built under version 1."""


def with_credit(licence: str | None, credit: str | None) -> str | None:
    """A region's licence, with one more credit unless it has that already."""
    if not credit or credit in (licence or ""):
        return licence or None
    return f"{licence}; {credit}" if licence else credit


def checksum(path: StrPath, data: bytes | None = None) -> dict[str, Any]:
    """A file's name and SHA-256. Give `data` if its bytes were read already."""
    if data is not None:
        digest = hashlib.sha256(data)
    else:
        try:
            with Path(path).open("rb") as stream:
                digest = hashlib.file_digest(stream, "sha256")
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", file=path) from None
    return {"file": printable_name(Path(path).name), "sha256": digest.hexdigest()}


def printable_name(name: str) -> str:
    """A file's name may hold bytes that are no text."""
    return "".join(letter if letter.isprintable() else "?" for letter in name)
