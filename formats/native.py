"""What the native instance and solution files share."""

from typing import Annotated, Any

import msgspec

from ttcrp.formats.fields import whole
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

VERSION = 1

Moment = Annotated[
    str,
    msgspec.Meta(
        description="A date and time on the region's wall clock, with no zone.",
        extra_json_schema={"pattern": r"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?$"},
    ),
]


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
