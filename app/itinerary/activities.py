"""What a truck is doing at each moment: driving, serving, waiting, pausing, resting or parked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import groupby, islice

from ttcrp.problem import Action, DrivingLimit, Instance, Stop
from ttcrp.problem.limits import MAX_MOMENT_S, MIN_MOMENT_S
from ttcrp.solver.hours import Tally
from ttcrp.solver.ways import FULL_SPEED, Way

SHORTEST_REST_S = 6 * 3600
"""A limit that asks for a standstill this long asks for a rest; a shorter one, for a pause."""

_BY_THE_CALENDAR = SHORTEST_REST_S - 0.5


class Activity(StrEnum):
    DRIVING = "driving"
    SERVICE = "service"
    WAITING = "waiting"
    PAUSE = "pause"
    REST = "rest"
    PARKED = "parked"


_NEVER_RESTS = (Activity.SERVICE, Activity.PARKED)


@dataclass(frozen=True, slots=True)
class Spell:
    """A span of one activity, never of 0 s, either on the road or at the stop that it leads to.

    `resets` is the driving limit with the longest pause that this standstill is long enough for,
    or else one by the calendar whose next day or week the truck is waiting for. A drive does a
    `share` of its leg. A pause `is_ban` if it lasts until the road opens, and `profile` is that of
    the road ahead. All the time at a park is PARKED, which is off duty.
    """

    activity: Activity
    start_s: int
    end_s: int
    on_road: bool = False
    resets: DrivingLimit | None = None
    share: float = 0.0
    is_ban: bool = False
    profile: str | None = None

    @property
    def duration_s(self) -> int:
        return self.end_s - self.start_s


def spells_of_stop(stop: Stop, left_s: int | None, way: Way, service_s: int) -> list[Spell]:
    """From leaving the last stop at `left_s` to leaving this one. A route's start has none."""
    if left_s is None or stop.start_s is None:
        return []
    spells = _leg(stop, left_s, way)
    arrival_s, done_s = spells[-1].end_s if spells else left_s, stop.start_s + service_s
    if stop.action is Action.PARK:
        spells.append(Spell(Activity.PARKED, arrival_s, stop.departure_s or done_s))
    elif stop.action is not Action.END:
        spells += [
            Spell(Activity.WAITING, arrival_s, stop.start_s),
            Spell(Activity.SERVICE, stop.start_s, done_s),
            Spell(Activity.WAITING, done_s, stop.departure_s or done_s),
        ]
    return [spell for spell in spells if spell.duration_s > 0]


def with_rests(
    spells_of_stops: Sequence[Sequence[Spell]], instance: Instance
) -> list[tuple[Spell, ...]]:
    """A route's spells, stop by stop, with the standstills that reset a driving limit marked."""
    spells = [spell for of_stop in spells_of_stops for spell in of_stop]
    for limit in sorted(instance.driving_limits, key=_precedence):
        if limit.per:
            _mark_waits_for_the_calendar(spells, Tally(limit, instance.clock))
        else:
            spells = list(_marked(spells, limit))
    remaining = iter(spells)
    return [tuple(islice(remaining, len(of_stop))) for of_stop in spells_of_stops]


def _leg(stop: Stop, left_s: int, way: Way) -> list[Spell]:
    """The truck drives from its departure, except in pauses and at 0%, until it is there."""
    spells: list[Spell] = []
    now_s = left_s
    for from_s, to_s, part in way.stretches(left_s, stop.pauses_s):
        share = (part.work / FULL_SPEED if part else to_s - from_s) / way.duration_s
        if from_s > now_s:
            is_ban = part is not None and part.speeds.moving_s(from_s - 1)[0] == from_s
            pause = Spell(Activity.PAUSE, now_s, from_s, on_road=True, is_ban=is_ban)
            spells.append(replace(pause, profile=part.speeds.profile.id) if part else pause)
        elif spells:  # on through the edge of a zone
            last = spells.pop()
            from_s, share = last.start_s, last.share + share
        spells.append(Spell(Activity.DRIVING, from_s, to_s, on_road=True, share=share))
        now_s = to_s
    for from_s, to_s in (pause for pause in stop.pauses_s if pause[1] > now_s):
        spells.append(Spell(Activity.WAITING, now_s, from_s))
        spells.append(Spell(Activity.PAUSE, max(from_s, now_s), now_s := to_s))
    return spells


def _marked(spells: Sequence[Spell], limit: DrivingLimit) -> Iterator[Spell]:
    def stands_still(spell: Spell) -> bool:
        if _is_service(spell):
            return limit.service_counts
        return spell.activity is not Activity.DRIVING

    for is_standstill, group in groupby(spells, key=stands_still):
        run = list(group)
        is_enough = is_standstill and run[-1].end_s - run[0].start_s >= limit.pause_s
        yield from (_resetting(spell, limit) if is_enough else spell for spell in run)


def _mark_waits_for_the_calendar(spells: list[Spell], tally: Tally) -> None:
    """Marks each standstill that runs into a new day or week, which the drive after it needs."""
    standing: list[int] = []
    driven_until_s = MIN_MOMENT_S
    for number, spell in enumerate(spells):
        if spell.activity is not Activity.DRIVING:
            standing.append(number)
        elif driven_until_s <= spell.start_s and spell.end_s <= MAX_MOMENT_S:
            spent = tally.at(driven_until_s - 1)
            if spent.driven_s + spent.before_s + spell.duration_s > tally.limit.drive_s:
                for is_service, group in groupby(standing, key=lambda at: _is_service(spells[at])):
                    run = list(group)
                    spans_it = spells[run[0]].start_s < spent.ends_s <= spells[run[-1]].end_s
                    for at in run if spans_it and not is_service else ():
                        spells[at] = _resetting(spells[at], tally.limit)
            tally = tally.after_driving(spell.start_s, spell.end_s)
            standing, driven_until_s = [], spell.end_s


def _resetting(spell: Spell, limit: DrivingLimit) -> Spell:
    is_rest = _precedence(limit) >= _BY_THE_CALENDAR and spell.activity not in _NEVER_RESTS
    return replace(spell, activity=Activity.REST if is_rest else spell.activity, resets=limit)


def _is_service(spell: Spell) -> bool:
    return spell.activity is Activity.SERVICE


def _precedence(limit: DrivingLimit) -> float:
    """A limit by the calendar ranks above every pause, and below every rest."""
    return _BY_THE_CALENDAR if limit.per else limit.pause_s
