"""What the native instance and solution files share."""

from typing import Annotated, Any

import msgspec

from ttcrp.formats.fields import whole
from ttcrp.problem import limits

VERSION = 3
"""The latest. A file is written in the lowest version that holds it."""

Moment = Annotated[
    str,
    msgspec.Meta(
        description="A local date and time. In a `time_zone` it may have its offset from UTC.",
        extra_json_schema={"pattern": r"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?(Z|[-+][\d:]+)?$"},
    ),
]
Zone = Annotated[str, msgspec.Meta(description="A name such as Europe/Berlin.")]
Period = Annotated[list[Moment], msgspec.Meta(min_length=2, max_length=2, description="[from, to]")]


def bounds(least: int, most: int) -> msgspec.Meta:
    """Bounds for the schema alone: the instance's checks name a breach in better words."""
    return msgspec.Meta(extra_json_schema={"minimum": least, "maximum": most})


Seconds = Annotated[int, bounds(0, limits.MAX_DURATION_S)]
PositiveSeconds = Annotated[int, bounds(1, limits.MAX_DURATION_S)]


class Record(msgspec.Struct, forbid_unknown_fields=True):
    """A misspelt key must be an error, or it would read as "not stated"."""


Version = Annotated[int, msgspec.Meta(ge=1, le=VERSION)]


def check_version(document: dict[str, Any]) -> None:
    """Comes before all else, since a later version may have keys that this one does not know."""
    limits.check_version(whole(document.get("version")), VERSION)
