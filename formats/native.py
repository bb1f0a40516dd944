"""What the native instance and solution files share."""

from typing import Annotated, Any

import msgspec

from ttcrp.formats.fields import whole
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_DURATION_S
from ttcrp.problem.spelling import quoted

VERSION = 2
"""The latest. A file is written in the lowest version that holds it."""

Moment = Annotated[
    str,
    msgspec.Meta(
        description="A date and time on the region's wall clock, with no zone.",
        extra_json_schema={"pattern": r"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?$"},
    ),
]
Period = Annotated[list[Moment], msgspec.Meta(min_length=2, max_length=2, description="[from, to]")]


def bounds(least: int, most: int) -> msgspec.Meta:
    """Bounds for the schema alone: the instance's checks name a breach in better words."""
    return msgspec.Meta(extra_json_schema={"minimum": least, "maximum": most})


Seconds = Annotated[int, bounds(0, MAX_DURATION_S)]
PositiveSeconds = Annotated[int, bounds(1, MAX_DURATION_S)]


class Record(msgspec.Struct, forbid_unknown_fields=True):
    """A misspelt key must be an error, or it would read as "not stated"."""


Version = Annotated[int, msgspec.Meta(ge=1, le=VERSION)]


def check_version(document: dict[str, Any]) -> None:
    """Comes before all else, since a later version may have keys that this one does not know."""
    version = whole(document.get("version", VERSION))
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"the file has format version {quoted(version)}, and this ttcrp reads up to {VERSION}",
            mend="Upgrade ttcrp.",
        )
