"""Which rule makes a request late, even for a truck that has nothing else to do."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ttcrp.problem import ContainerStock, Feature, Instance, Request, Truck
from ttcrp.solver.bounds.depots import request_sites
from ttcrp.solver.bounds.drives import DriveTimes
from ttcrp.solver.bounds.links import Links
from ttcrp.solver.bounds.opening_hours import OpeningHours
from ttcrp.solver.bounds.windows import Conditions, tightened_tasks
from ttcrp.solver.reasons.attempts import Attempts
from ttcrp.solver.result import UnservedReason

_LIFTED_IN_ATTEMPTS = {
    UnservedReason.NO_ADMITTED_TRUCK: Feature.ASSIGNMENTS,
    UnservedReason.TRAILERS_BOOKED: Feature.BOOKED_TRAILERS,
    UnservedReason.TRAFFIC: Feature.SPEED_PROFILES,
    UnservedReason.SHIFT: Feature.SHIFTS,
}


def cause_in_attempts(attempts: Attempts, request: Request) -> UnservedReason | None:
    """A rule that `Trials` do not know, if the request is late with it and in time without."""
    rules = [why for why, key in _LIFTED_IN_ATTEMPTS.items() if key in attempts.instance.features]
    if not rules or not (attempt := attempts.alone(request)) or not attempt.late_s:
        return None
    freed = ((why, attempts.alone(request, why)) for why in rules)
    return next((why for why, attempt in freed if attempt and not attempt.late_s), None)


class Trials:
    """Tries each unserved request alone, under all rules or with some lifted.

    One leg of an order is never alone, and the other may be a short cut to it. So it is tried on
    the quickest drives, where any other request is tried on the direct ones.
    """

    def __init__(
        self, instance: Instance, stock: ContainerStock, unserved: Sequence[Request]
    ) -> None:
        self._instance, self._stock = instance, stock
        self._linked = Conditions.of(instance, stock)
        links = self._linked.links
        self._unlinked = self._linked._replace(links=Links(*(column[:0] for column in links)))
        self._names = {request.id for request in unserved}
        self._legs = self._names & {instance.requests[n].id for n in (*links.first, *links.second)}
        self._drives = [(self._names - self._legs, DriveTimes.direct(instance))]
        if self._legs:
            anywhere = request_sites(instance, stock, lines=False, named_depots=False)
            self._drives.append((self._legs, DriveTimes.quickest(instance, anywhere)))
        # With no truck or no trailer at all, time is not what is lacking.
        is_equipped = instance.trucks and instance.trailers
        self._late = self._failing(self._unlinked, self._names) if is_equipped else set()

    def causes_of_lateness(self) -> dict[str, UnservedReason]:
        """Lifts one rule after another, and blames the one whose lifting first helps."""
        causes: dict[str, UnservedReason] = {}
        late = self._late
        if Feature.NO_ROADS in self._instance.features:
            cut_off = self._failing(self._timeless(), late)
            causes, late = dict.fromkeys(cut_off, UnservedReason.NO_ROAD), late - cut_off
        for reason, conditions in self._liftings():
            still_late = self._failing(conditions, late)
            causes |= dict.fromkeys(late - still_late, reason)
            late = still_late
        return causes | dict.fromkeys(late, UnservedReason.WINDOWS)

    def clashing_legs(self) -> dict[str, UnservedReason]:
        legs = self._legs if self._instance.trucks and self._instance.trailers else set()
        return dict.fromkeys(self._failing(self._linked, legs), UnservedReason.LEGS_CLASH)

    def overtaken_by(self, now_s: int | None) -> dict[str, UnservedReason]:
        """Those that would have had to be picked up before now."""
        if now_s is None or not (self._instance.trucks and self._instance.trailers):
            return {}
        return dict.fromkeys(
            self._failing(self._linked, self._names, now_s), UnservedReason.TOO_LATE
        )

    def in_reach_of(self, trucks: Sequence[Truck]) -> set[str]:
        """The unserved requests that one of these trucks could serve, given a trailer."""
        return self._names - self._failing(self._linked._replace(trucks=trucks), self._names)

    def _timeless(self) -> Conditions:
        trucks = [replace(truck, available_until_s=None) for truck in self._instance.trucks]
        return self._unlinked._replace(
            trucks=trucks, hours=OpeningHours(()), limits=(), has_windows=False
        )

    def _liftings(self) -> Iterator[tuple[UnservedReason, Conditions]]:
        instance, conditions = self._instance, self._unlinked
        if Feature.DRIVING_LIMITS in instance.features:
            conditions = conditions._replace(limits=())
            yield UnservedReason.DRIVING_LIMITS, conditions
        if Feature.OPENING_HOURS in instance.features:
            conditions = conditions._replace(hours=OpeningHours(()))
            yield UnservedReason.OPENING_HOURS, conditions
        if Feature.NAMED_DEPOTS in instance.features:
            ends = request_sites(instance, self._stock, named_depots=False)
            conditions = conditions._replace(ends=ends)
            yield UnservedReason.NAMED_DEPOT_TOO_FAR, conditions
        if Feature.LINES in instance.features:
            ends = request_sites(instance, self._stock, lines=False, named_depots=False)
            conditions = conditions._replace(ends=ends)
            yield UnservedReason.LINE_TOO_FAR, conditions
        if any(truck.available_until_s is not None for truck in instance.trucks):
            trucks = [replace(truck, available_until_s=None) for truck in instance.trucks]
            yield UnservedReason.SHIFT, conditions._replace(trucks=trucks)

    def _failing(self, conditions: Conditions, among: set[str], now_s: int = 0) -> set[str]:
        failing = set()
        for names, drives in self._drives:
            if asked := names & among:
                tasks = tightened_tasks(self._instance, conditions, drives)
                lost = ~tasks.servable | (tasks.pickup.latest_s < now_s)
                failing |= asked & {self._instance.requests[n].id for n in lost.nonzero()[0]}
        return failing
