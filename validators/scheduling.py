"""The times that a plan gets where it states none.

Each outing ends as early as it can, with the rests that it needs. If hours are paid, it then begins
as late as it can without ending later or being later for anything that is due.
"""

import math
from collections.abc import Collection, Iterator, Sequence

from ttcrp.problem import Route, Solution
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.handovers import Precedence
from ttcrp.validators.outline import Position, outings
from ttcrp.validators.replay import Replay
from ttcrp.validators.rests.route import stated_stints
from ttcrp.validators.rests.search import with_later_outings, with_rests
from ttcrp.validators.rules import RULES, violations
from ttcrp.validators.timeline import earliest_schedule, latest_departures_s
from ttcrp.validators.verdict import Rule, UndecidedError, Violation

TIME_RULES = (
    *(Rule.TRUCK, Rule.TRAVEL_TIME, Rule.TIME_WINDOW, Rule.OPENING_HOURS, Rule.RELEASE, Rule.SHIFT),
)
"""Those that a truck can break by itself by being late, apart from `driving-time`."""

_EARLIEST = "no times are stated, so the earliest schedule was checked"
_POSTPONED = (
    "where no departure is stated, a truck leaves its yard as late as it can without being back "
    "later; other times may cost less"
)
_NO_PAUSES = (
    "no pauses are stated, so each leg is driven without a break from its departure; "
    "state them, or leave out the times to have them filled in"
)
_WITHOUT_RESTS = f"{_EARLIEST}; it leaves out the rests that the driving limits call for"
_RESTS_ADDED = "where no times are stated, rests were added to keep the driving limits"


class Schedule:
    """Named routes with all their times: the `replay`, its `violations`, and `notes` on how.

    Only `rules` are applied. UndecidedError is raised if no room for rests is found by `deadline`,
    a reading of `time.monotonic`.
    """

    def __init__(
        self,
        stated: Solution,
        routes: Sequence[Route],
        catalogue: Catalogue,
        *,
        rules: Collection[Rule] = RULES,
        deadline: float = math.inf,
    ) -> None:
        self._stated, self._routes, self._catalogue = stated, routes, catalogue
        self._rules, self._deadline = rules, deadline
        self._precedence = Precedence(routes, catalogue)
        self.notes = [_EARLIEST] if _states_no_times(stated) else []
        self.replay, self.violations = self._judged(routes)
        paid = list(self._paid_departures())
        if paid and self._broken() <= {Rule.DRIVING_TIME} and self._has_postponed(paid):
            return
        if Rule.DRIVING_TIME in self._broken():
            self._add_rests()
        if paid and not self._broken():
            self._postpone_with_rests(paid)

    def _judged(
        self, routes: Sequence[Route], held_s: dict[Position, int] | None = None
    ) -> tuple[Replay, list[Violation]]:
        completed = earliest_schedule(routes, self._precedence, self._catalogue, held_s)
        replay = Replay(self._stated, completed, self._precedence.circular, self._catalogue)
        return replay, list(violations(replay, self._rules))

    def _broken(self) -> set[Rule]:
        return _broken(self.violations)

    def _paid_departures(self) -> Iterator[Position]:
        """Those from a yard that are open, if hours are paid. A start's time is its departure."""
        costs = self._catalogue.instance.costs
        for index, route in enumerate(self._routes if costs and costs.per_hour else ()):
            for first, _ in outings(route.stops):
                stop = route.stops[first]
                if stop.departure_s is None and (first or stop.start_s is None):
                    yield index, first

    def _has_postponed(self, paid: Sequence[Position]) -> bool:
        """It fails if the driver needs a wait that this takes away, or more rests than that."""
        timed = self.replay.completed
        latest_s = latest_departures_s(self._routes, timed, self._precedence, self._catalogue)
        replay, found = self._judged(self._routes, {stop: latest_s[stop] for stop in paid})
        if _broken(found):
            return False
        self.replay, self.violations, self.notes = replay, found, [_POSTPONED]
        return True

    def _add_rests(self) -> None:
        # Where times are left out there may be room for rests, so only other breaches are proved.
        self.replay.stints = list(stated_stints(self._routes, self.replay))
        self.violations = list(violations(self.replay, self._rules))
        if self._broken():
            pauses = any(stop.pauses_s for route in self._routes for stop in route.stops)
            if _states_no_times(self._stated):
                self.notes = [_WITHOUT_RESTS]
            elif Rule.DRIVING_TIME in self._broken() and not pauses:
                self.notes = [_NO_PAUSES]
            return
        earliest = self.replay.completed
        rested = with_rests(
            self._routes, earliest, self._precedence, self._catalogue, self._deadline
        )
        self.replay, self.violations = self._judged(rested)
        if self._broken():
            raise UndecidedError(
                f"undecided: the times that were found break a rule ({self.violations[0]})",
                mend="State the times and pauses.",
            )
        self.notes = [_RESTS_ADDED]

    def _postpone_with_rests(self, paid: Sequence[Position]) -> None:
        timed = self.replay.completed
        later = with_later_outings(
            self._routes, timed, paid, self._precedence, self._catalogue, self._deadline
        )
        replay, found = self._judged(later)
        if not _broken(found) and replay.bill.cost <= self.replay.bill.cost:
            self.replay, self.violations = replay, found
        self.notes = [*(note for note in self.notes if note != _EARLIEST), _POSTPONED]


def _broken(found: Sequence[Violation]) -> set[Rule]:
    """What a plan claims depends on its times, and has no say in them."""
    return {violation.rule for violation in found} - {Rule.CLAIM}


def _states_no_times(stated: Solution) -> bool:
    """It is said aloud, in case the times were there under a column that was not recognised."""
    stops = [stop for route in stated.routes for stop in route.stops]
    return {(stop.arrival_s, stop.start_s, stop.departure_s) for stop in stops} == {(None,) * 3}
