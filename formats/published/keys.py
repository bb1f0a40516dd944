"""The keys of a published instance that are not read.

The format has relatives with many more keys, as in github.com/dungkhmt/cblsvr. One that holds
orders, sizes, equipment or a rule is refused. Any other that holds a value is named in a note.
"""

import re
from collections.abc import Iterator, Mapping, Set
from typing import Any

from ttcrp.formats.notes import note
from ttcrp.formats.published.requests import KEYS
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import listed

_MOST_NAMED = 12
_REQUEST_LISTS = frozenset(keys.requests for keys in KEYS.values())

# Identifiers, and what the authors' own files fill in although their results do not depend on it.
_BIND_NOTHING = frozenset(
    (
        *("id", "containerCode", "depotContainerCode", "returnDepotCodes", "returnedContainer"),
        "cutMoocDuration",
    )
)
# What a key holds, by its list (or "requests", or "" for the file itself) and its name.
_MEANINGS = {
    ("", "exRequests"): "export orders of two legs",
    ("", "imRequests"): "import orders of two legs",
    ("", "warehouseRequests"): "moves between warehouses",
    ("", "companies"): "the depots of shipping lines",
    ("", "moocGroup"): "kinds of trailer",
    ("", "travelTime"): "a second table of times",
    ("requests", "moocCode"): "the trailer under a box",
    ("requests", "shipCompanyCode"): "a shipping line",
    ("containers", "shipCompanyCode"): "a shipping line",
    ("containers", "importedContainer"): "a box that is not in stock",
    ("moocs", "category"): "a trailer's length",
    ("moocs", "weight"): "a trailer's payload",
    ("moocs", "intervals"): "when a trailer is available",
    ("trucks", "intervals"): "when a truck is available",
    ("warehouses", "breaktimes"): "closing hours",
}
_SOUNDS_BINDING = re.compile(
    r"size|categor|length|capacity|quantity|qty|teu|^constraint"
    r"|(requests|orders|containers|moocs|trailers|trucks|vehicles)$",
    re.IGNORECASE,
)


def check_unread_keys(
    document: Mapping[str, Any], read_keys: Mapping[str, Set[str]], name: str
) -> None:
    """`read_keys` has the keys that are read in each part of the file, and under "" the parts."""
    refused, noted = [], []
    for part, key, value in _unread(document, read_keys):
        path = f"{part}.{key}".lstrip(".")[:100]
        if meaning := _MEANINGS.get(("requests" if part in _REQUEST_LISTS else part, key)):
            refused.append(f"{path} ({meaning})")
        elif _SOUNDS_BINDING.search(key) or _holds_records(value):
            refused.append(path)
        else:
            noted.append(path)
    if refused:
        keys = listed(refused, _MOST_NAMED)
        raise InputError(
            f"this relative of the published format has keys that cannot be read: {keys}",
            mend="Delete them to plan without them. The native format and `ttcrp orders` hold "
            "two-leg orders, shipping lines, standing trailers, weights and opening hours.",
        )
    if noted:
        note(f"{name}: these keys are not read, and bind nothing: {listed(noted, _MOST_NAMED)}")


def _unread(
    document: Mapping[str, Any], read_keys: Mapping[str, Set[str]]
) -> Iterator[tuple[str, str, Any]]:
    """Each part's unread keys, with the first value that says something: not 0, false or empty."""
    for part, read in read_keys.items():
        content = (document.get(part) or []) if part else document
        records = content if isinstance(content, list) else [content]
        for key in sorted(set().union(*records) - read - _BIND_NOTHING):
            if value := next((record[key] for record in records if record.get(key)), None):
                yield part, key, value


def _holds_records(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict) for item in value)
