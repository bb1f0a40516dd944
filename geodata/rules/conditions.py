"""Tags with conditions, such as `hgv:conditional = no @ (weight > 7.5 AND 06:00-21:00)`."""

import operator
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from ttcrp.geodata.rules.hours import Truth, within
from ttcrp.geodata.rules.measures import COUNT, METRES, TONNES, parse_limit
from ttcrp.geodata.rules.profile import Profile

Tags = Mapping[str, str]

MEASURES = {
    **dict.fromkeys(
        ("weight", "weightrating", "gcweight", "gcweightrating", "actualweight"),
        ("weight_t", TONNES),
    ),
    **dict.fromkeys(("axleload", "axleweight"), ("axle_load_t", TONNES)),
    "bogieweight": ("bogie_weight_t", TONNES),
    **dict.fromkeys(("unladenweight", "emptyweight"), ("unladen_weight_t", TONNES)),
    "axles": ("axles", COUNT),
    "height": ("height_m", METRES),
    "width": ("width_m", METRES),
    "length": ("length_m", METRES),
}
"""The vehicle's field and the units for each word, which "max" turns into the key of a limit."""

OTHER_USERS = frozenset(
    (
        *("agricultural", "forestry", "emergency", "military", "police", "disabled", "hazmat"),
        *("psv", "bus", "taxi", "hov", "bicycle", "motorcycle", "moped", "foot", "caravan"),
        *("residents", "permit_holder", "employees", "official"),
    )
)

_WEATHER = {"wet", "dry", "rain", "snow", "ice", "flood", "flooding", "winter", "summer"}
_WEATHER |= {"wet_season", "dry_season", "high_tide", "low_tide", "day", "night"}
_COMPARISON = re.compile(r"(?:max)?([a-z]+)\s*([<>]=?|=)\s*(.+)")
_MISPLACED = re.compile(r"(:conditional)(:.+)")  # as in hgv:conditional:forward
_AND = re.compile(r"\sand\s|&&?", re.I)
_OR = re.compile(r"\sor\s|;(?=\s*[a-z]+\s*[<>])", re.I)
_OPERATORS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}


class Statement(NamedTuple):
    """A value that may be in force, and the whole tag that states it."""

    value: str
    tag: str
    is_unread: bool = False  # its condition


class ConditionalTags:
    """One object's tags, as they apply to a profile's vehicle at its time.

    `unread` gathers the tags that could not be read.
    """

    def __init__(self, tags: Tags, profile: Profile) -> None:
        self.tags = {_MISPLACED.sub(r"\2\1", key): value for key, value in tags.items()}
        self.profile = profile
        self.unread: set[str] = set()
        self._words = {word for key in tags for word in key.split(":")}

    def mention(self, words: Iterable[str]) -> bool:
        """Whether a key holds one of these words. Most roads have few tags, so this saves much."""
        return not self._words.isdisjoint(words)

    def in_force(self, keys: Iterable[str], *, to_site: bool = False) -> list[Statement | None]:
        """What the first of `keys` that applies says: several things, if the time is undecided.

        None stands for the times when no key applies. `to_site` is for a truck that has business
        on the road, and so meets conditions such as "delivery".
        """
        possible: list[Statement | None] = []
        for key in keys:
            for truth, statement in self._statements(key, to_site):
                if truth is not Truth.NO:
                    possible.append(statement)
                if truth is Truth.YES:
                    return possible
        return [*possible, None]

    def _statements(self, key: str, to_site: bool) -> Iterator[tuple[Truth, Statement]]:
        """The strongest first: a later clause beats an earlier one, and all beat the plain tag."""
        if text := self.tags.get(f"{key}:conditional"):
            tag = f"{key}:conditional={text}"
            clauses = [one.partition("@") for one in reversed(_clauses(text))]
            for value, alike in groupby(clauses, lambda clause: clause[0].strip().lower()):
                conditions = [re.sub("[()]", " ", condition) for *_, condition in alike]
                truth, is_unread = self._any_truth(conditions, to_site)
                if is_unread:
                    self.unread.add(tag)
                yield truth, Statement(value, tag, is_unread and truth is not Truth.YES)
        if text := self.tags.get(key):
            yield Truth.YES, Statement(text.strip().lower(), f"{key}={text}")

    def _any_truth(self, conditions: list[str], to_site: bool) -> tuple[Truth, bool]:
        """Whether one of them holds, and whether a term could not be read, and so may hold."""
        cases = [
            [self._truth(term.strip(), to_site) for term in _AND.split(case)]
            for condition in conditions
            for case in _OR.split(condition)
        ]
        truth = max(min(Truth.AT_TIMES if one is None else one for one in case) for case in cases)
        if len(conditions) > 1 and within(";".join(conditions), self.profile.at) is Truth.YES:
            truth = Truth.YES  # Their hours fill one another's gaps.
        return truth, any(None in case for case in cases)

    def _truth(self, term: str, to_site: bool) -> Truth | None:
        if compared := _COMPARISON.fullmatch(term.lower().replace("≥", ">=").replace("≤", "<=")):
            return self._compared(*compared.groups())
        access, words = self.profile.access, set(re.split(r"\s*[;,]\s*", term.lower()))
        own = {*access.keys, *(access.towed if access.truck_keys else ())}
        if words & own or (to_site and words.intersection(access.site_only)):
            return Truth.YES
        if words & _WEATHER:
            return Truth.AT_TIMES
        if words <= {*OTHER_USERS, *access.site_only, *access.lighter, *access.towed}:
            return Truth.NO
        return within(term, self.profile.at)

    def _compared(self, word: str, sign: str, amount: str) -> Truth | None:
        if word not in MEASURES:
            return None
        measure, units = MEASURES[word]
        if (limit := parse_limit(amount, units)) is None:
            return None
        holds = _OPERATORS[sign](getattr(self.profile.vehicle, measure), round(limit, 6))
        return Truth.YES if holds else Truth.NO


def _clauses(text: str) -> list[str]:
    """Each "value @ condition", after a semicolon or a comma. Either may also stand inside one."""
    clauses: list[str] = []
    for piece in re.split(r";|(?<=\)),(?=[^,;()@]+@)", text):
        if clauses and ("@" not in piece or "@" not in clauses[-1]):
            clauses[-1] += f";{piece}"
        else:
            clauses.append(piece)
    return clauses
