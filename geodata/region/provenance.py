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
    "version": 2,
    "distances_may_differ_from_version_1_because": [
        "turning round is a last resort, and no path leads through a third site",
        "turn restrictions through ways are applied, and those for a red light are not",
        "widths, impassable surfaces, road works and bans on cars or trailers close roads",
        "access tags and limits count on any node, and in more units and spellings",
        "a pedestrian street or busway that admits the truck leads to the sites on it",
        "conditions on weight, size and time are decided",
        "deleted and superseded objects are left out",
    ],
}
"""How roads are read and driven. A region that records none was built under version 1."""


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
