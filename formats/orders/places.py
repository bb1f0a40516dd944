"""Finding the site that a cell names, and the ends of an order among its columns of sites.

A name is never matched to a place that only looks alike.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.fields import split_list
from ttcrp.formats.tables import Faults, Row
from ttcrp.problem import InputError, RequestKind, Site, SiteKind
from ttcrp.problem.spelling import closest, folded, quoted

SITE_COLUMNS = (
    *("pickup_site", "delivery_site", "port", "warehouse"),
    *("empty_from", "empty_to", "empty_depot"),
)
_ANY_DEPOT = ""
# The columns that may name the pickup, the delivery, and the depot of a full box's empty leg.
_ROLES = {
    RequestKind.INBOUND_FULL: (
        ("pickup_site", "port"),
        ("delivery_site", "warehouse"),
        ("empty_to", "empty_depot"),
    ),
    RequestKind.OUTBOUND_FULL: (
        ("pickup_site", "warehouse"),
        ("delivery_site", "port"),
        ("empty_from", "empty_depot"),
    ),
    RequestKind.INBOUND_EMPTY: (
        ("pickup_site", "warehouse"),
        ("delivery_site", "port", "empty_to", "empty_depot"),
        (),
    ),
    RequestKind.OUTBOUND_EMPTY: (
        ("pickup_site", "port", "empty_from", "empty_depot"),
        ("delivery_site", "warehouse"),
        (),
    ),
}
# In a row of three stops (from, warehouse, to), this is the end where the box is empty.
_EMPTY_END = {RequestKind.INBOUND_FULL: "delivery_site", RequestKind.OUTBOUND_FULL: "pickup_site"}
_TYPING_SLIP_LIKENESS = 0.88
_MOST_SLIPS_SOUGHT = 200  # each is compared with every known name
_Words = tuple[str, ...]


class Places:
    """Sites by id or name. Case is free, accents may be left out, and so may "KCN" or "Cảng".

    `remedy` is what to do about an unknown name. `loose_matches` has the names that were matched
    with such a word added or left out, or as an alias.
    """

    def __init__(self, sites: Sequence[Site], *, remedy: str = "Add it to the sites.") -> None:
        self.sites = {site.id: site for site in sites}
        self.loose_matches: dict[str, Site] = {}
        self._remedy = remedy
        self._found: dict[str, list[str]] = {site.id: [site.id] for site in sites}
        self._names = [(name, site) for site in sites for name in (site.id, site.name) if name]
        self._mends: dict[str, str] = {}
        self._slips_sought = 0

    def add_alias(self, name: str, site_id: str) -> None:
        self._found[name] = [site_id]
        self.loose_matches[name] = self.sites[site_id]
        self._by_words[_plain(_words(name))].append((_words(name), self.sites[site_id]))

    def advise(self, name: str, remedy: str) -> None:
        """Sets what to do about one unknown name."""
        self._mends[name] = remedy

    def site(self, row: Row, column: str) -> str:
        return self._one_site(row.text(column), row, column)

    def several(self, row: Row, column: str) -> tuple[str, ...]:
        """The ids of the sites that a cell lists. A blank cell lists none."""
        text = row.optional_text(column) or ""
        names = [text] if text and self.matches(text) else split_list(text)
        return tuple(dict.fromkeys(self._one_site(name, row, column) for name in names))

    def matches(self, name: str) -> list[str]:
        if name not in self._found:
            self._found[name] = self.exact_matches(name) or self._loose_matches(name)
        return self._found[name]

    def exact_matches(self, name: str) -> list[str]:
        words = _words(name)
        found = self._by_words.get(_plain(words), [])
        same = [site.id for its, site in found if its == words]
        return sorted(set(same or [site.id for its, site in found if _accents_agree(words, its)]))

    def _loose_matches(self, name: str) -> list[str]:
        kind, core = _without_prefix(_words(name))
        # A yard that is named after an industrial park is not the park.
        kinds = (kind,) if kind else (SiteKind.PORT, SiteKind.WAREHOUSE)
        found = self._by_core.get(_plain(core), [])
        ids = sorted({s.id for its, s in found if s.kind in kinds and _accents_agree(core, its)})
        if len(ids) == 1:
            self.loose_matches[name] = self.sites[ids[0]]
        return ids

    @cached_property
    def _by_words(self) -> defaultdict[_Words, list[tuple[_Words, Site]]]:
        return _index((_words(name), site) for name, site in self._names)

    @cached_property
    def _by_core(self) -> defaultdict[_Words, list[tuple[_Words, Site]]]:
        return _index((_without_prefix(_words(name))[1], site) for name, site in self._names)

    def _one_site(self, name: str, row: Row, column: str) -> str:
        matches = self.matches(name)
        if len(matches) == 1:
            return matches[0]
        if matches:
            problem = f"{quoted(name)} could be site {' or '.join(matches[:5])}"
            raise row.error(problem, column=column, mend="Write the site's id.")
        raise self._unknown(name, row, column)

    def _unknown(self, name: str, row: Row, column: str) -> InputError:
        if name not in self._mends and self._slips_sought < _MOST_SLIPS_SOUGHT:
            self._slips_sought += 1
            names = [known for known, _ in self._names]
            longer = [known for known in names if folded(known).startswith(folded(name[:200]))]
            near = closest(name, names, likeness=_TYPING_SLIP_LIKENESS)
            near = near or (longer[0] if len(longer) == 1 else None)
            slip = f" If it is a slip for {quoted(near)}, correct it." if near else ""
            self._mends[name] = self._remedy + slip
        mend = self._mends.get(name, self._remedy)
        return row.error(f"there is no site {quoted(name)}", column=column, mend=mend)


class Ends(NamedTuple):
    """A site of None is any depot."""

    pickup: str | None
    delivery: str | None
    has_empty_leg: bool
    empty_depot: str | None


def read_sites(row: Row, places: Places, faults: Faults) -> dict[str, str]:
    """The site in each filled column of sites. Those that name none are left to the faults."""
    sites = {}
    for column in filter(row.has, SITE_COLUMNS):
        text = row.text(column)
        if not places.matches(text) and vocabulary.meaning("places", text) == "any":
            sites[column] = _ANY_DEPOT
        elif site := faults.attempt(places.site, row, column):
            sites[column] = site
    return sites


def read_ends(row: Row, kind: RequestKind, sites: dict[str, str]) -> Ends:
    pickups, deliveries, empties = roles = [list(role) for role in _ROLES[kind]]
    outer = _EMPTY_END.get(kind, "")
    if "warehouse" in sites and sites.get(outer, sites["warehouse"]) != sites["warehouse"]:
        (pickups if outer in pickups else deliveries).remove(outer)
        empties.append(outer)
    for column in sites.keys() - {*pickups, *deliveries, *empties}:
        problem = f"this column has no meaning in an order of kind {row.text('kind')}"
        raise row.error(problem, column=column, mend="Clear the cell, or correct the kind.")
    pickup, delivery, empty = (_agreed(row, role, sites) for role in roles)
    for site, role, needs_none in (
        (pickup, pickups, kind is RequestKind.OUTBOUND_EMPTY),
        (delivery, deliveries, kind is RequestKind.INBOUND_EMPTY),
    ):
        if not site and not needs_none:
            column = next((name for name in role if name in row.cells), role[0])
            raise row.error("the cell names no site", column=column, mend="Fill it in.")
    return Ends(pickup or None, delivery or None, empty is not None, empty or None)


def _agreed(row: Row, columns: list[str], sites: dict[str, str]) -> str | None:
    filled = [column for column in columns if column in sites]
    for column in filled[1:]:
        if sites[column] != sites[filled[0]]:
            problem = f"this names another site than column {row.titles[filled[0]]!r} does"
            raise row.error(problem, column=column, mend="Keep one of the two.")
    return sites[filled[0]] if filled else None


def _index(names: Iterable[tuple[_Words, Site]]) -> defaultdict[_Words, list[tuple[_Words, Site]]]:
    index = defaultdict(list)
    for words, site in names:
        index[_plain(words)].append((words, site))
    return index


def _words(name: str) -> _Words:
    """Word by word, so that the list "1,2" is not taken for site 12. Dashes count as spaces."""
    text = unicodedata.normalize("NFKC", name[:200]).casefold()
    return tuple(re.findall(r"\w+|[^\s\-\u2013\u2014]", text))


def _plain(words: _Words) -> _Words:
    return tuple(folded(word) or word for word in words)


def _accents_agree(typed: _Words, known: _Words) -> bool:
    """Đông Mai is not Đồng Mai, but Hoà is Hòa, and either name may have no accents."""
    return all(
        one.isascii()
        or other.isascii()
        or sorted(unicodedata.normalize("NFD", one)) == sorted(unicodedata.normalize("NFD", other))
        for one, other in zip(typed, known, strict=True)
    )


def _without_prefix(words: _Words) -> tuple[SiteKind | None, _Words]:
    """The kind of place that a name's first words state, and the rest without such words."""
    for kind, prefixes in vocabulary.words("site_prefixes").items():
        for prefix in map(_words, (*prefixes, kind)):
            start, rest = words[: len(prefix)], words[len(prefix) :]
            if rest and _plain(start) == _plain(prefix):
                return SiteKind(kind), _without_prefix(rest)[1]
    return None, words
