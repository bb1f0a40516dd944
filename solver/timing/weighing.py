"""The timetable that weighs least, and the parks that go with it: a search forwards over labels.

A truck leaves a stop at once, after a rest, or at an anchor. Without driving limits that finds the
cheapest times, unless there are more labels or anchors than the search is wide.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter, itemgetter
from typing import NamedTuple, cast

from ttcrp.problem import Period, Stop
from ttcrp.problem.parts import CalendarSpan
from ttcrp.solver.hours import NEVER, Driver, Leg, Shift
from ttcrp.solver.timing.anchors import Call, Gap, longest_drive_s
from ttcrp.solver.timing.labels import counted_s
from ttcrp.solver.timing.tasks import timed
from ttcrp.solver.timing.weights import (
    DRIVE_DELAY,
    LONGEST_BREAK_S,
    SAFE_SHARE_OF_LIMIT,
    SERVICE_DELAY,
    Weights,
    delayed_s,
    likely_pause_s,
    night_s,
)

_MOST_LABELS_AN_ANCHOR = 3


class State(NamedTuple):
    """A label: how things stand at `time_s`, when the service of `call` is over."""

    time_s: int
    driver: Driver
    is_off_duty: bool
    shift_ends_s: int = NEVER
    weight: int = 0
    delay_s: int = 0  # to be reckoned with
    before: "State | None" = None
    call: Call | None = None
    left_s: int = 0  # the stop before
    arrival_s: int = 0
    pauses_s: tuple[Period, ...] = ()

    @property
    def start_s(self) -> int:
        return self.time_s - (self.call.task.service_s if self.call else 0)

    def stops(self) -> tuple[int, list[Stop]]:
        """When the first stop is left, and all the others with their times."""
        stops, state, leaves_s = [], self, self.time_s
        while state.before and state.call:
            times = state.arrival_s, state.start_s, leaves_s, state.pauses_s
            stops.append(timed(state.call.stop, *times))
            state, leaves_s = state.before, state.left_s
        return leaves_s, stops[::-1]


@dataclass(kw_only=True)
class Search:
    """No stop is left before `now_s`. Without `shifts_s`, an outing may lie anywhere."""

    weights: Weights
    shifts_s: Sequence[Period]
    now_s: int
    midnight_s: int
    width: int

    def lightest(self, first: State, gaps: Sequence[Gap], present: Sequence[State]) -> State | None:
        """`present` has the state after each gap in a valid timetable, if one is known."""
        front, ahead_s = [first], longest_drive_s(gaps)
        for number, gap in enumerate(gaps):
            found = []
            for calls in gap:
                states = front
                for call in calls:
                    states = self._best(states, call) if call is not calls[0] else states
                    states = list(self._extended(states, call, ahead_s))
                found += states
            ahead_s -= longest_drive_s([gap])
            if number + 1 == len(gaps):
                return min([*found, *present[-1:]], key=_by_weight, default=None)
            latest_s = max(calls[0].latest_s for calls in gaps[number + 1])
            front = self._best([s for s in found if s.time_s <= latest_s], gaps[number + 1][0][0])
            front += present[number : number + 1]
        return first

    def followed(self, state: State, leaves_s: int | None, gaps: Sequence[Gap]) -> list[State]:
        """The states of the times that the leading calls' stops state, which must be valid."""
        states = []
        for calls, *_ in gaps:
            for call in calls:
                leaves_s = state.time_s if leaves_s is None else leaves_s
                driver = state.driver
                for from_s, to_s, _ in call.way.stretches(leaves_s, call.stop.pauses_s):
                    driver = driver.after_driving(from_s, to_s)
                leg = Leg(driver, *call.way.driven(leaves_s, call.stop.pauses_s))
                arrived = self._arrived(state, call, leaves_s, leg)
                start_s = leg.arrival_s if call.is_off_duty else cast(int, call.stop.start_s)
                closes_s = next((to for _, to in call.task.periods if to >= start_s), NEVER)
                state = self._served(arrived, call, start_s, closes_s)
                leaves_s = call.stop.departure_s
                if leaves_s is None and call.is_off_duty:
                    leaves_s = call.stop.start_s
            states.append(state)
        return states

    def _extended(self, front: Sequence[State], call: Call, ahead_s: int) -> Iterator[State]:
        for state, leaves_s in self._departures(front, call, ahead_s):
            leg = state.driver.drive_way(leaves_s, call.way)
            arrived = self._arrived(state, call, leaves_s, leg)
            for start_s, closes_s in self._starts_s(arrived, call, ahead_s):
                if start_s <= arrived.shift_ends_s:
                    yield self._served(arrived, call, start_s, closes_s)

    def _departures(
        self, front: Sequence[State], call: Call, ahead_s: int
    ) -> Iterator[tuple[State, int]]:
        """Only the best few states wait for each anchor, and only one of those that are alike."""
        soonest_s = max(self.now_s, call.task.leaves_from_s)
        needs_shift = bool(front and front[0].is_off_duty and call.is_outing and self.shifts_s)
        anchors_s = list(call.departures_s)
        if needs_shift:
            anchors_s = [each_s for each_s in anchors_s if self._shift(each_s)[0] <= each_s]
            anchors_s += [from_s for from_s, _ in self.shifts_s if from_s <= call.latest_s]
        for state in front:
            ready_s = max(state.time_s, soonest_s)
            rests_s = (each.rested_s for each in _tired(state.driver, ahead_s))
            for leaves_s in {ready_s, *(max(each_s, ready_s) for each_s in rests_s)}:
                is_off = needs_shift and self._shift(leaves_s)[0] > leaves_s
                if leaves_s <= call.latest_s and not is_off:
                    yield state, leaves_s
        hours = [_hours(state.driver) for state in front]
        for leaves_s in (each_s for each_s in anchors_s if each_s > soonest_s):
            seen = set()
            for state, counts in zip(front, hours, strict=True):
                if state.time_s < leaves_s:
                    kind = state.shift_ends_s, *(c[1:] for c in counts if c[0] > leaves_s)
                    if kind not in seen:
                        yield state, leaves_s
                        seen.add(kind)
                        if len(seen) == _MOST_LABELS_AN_ANCHOR:
                            break

    def _shift(self, moment_s: int) -> Period:
        """The one that a moment lies in, or else the next."""
        number = bisect_left(self.shifts_s, moment_s, key=itemgetter(1))
        return self.shifts_s[number] if number < len(self.shifts_s) else (NEVER, -NEVER)

    def _arrived(self, state: State, call: Call, leaves_s: int, leg: Leg) -> State:
        weights, (driver, arrival_s, pauses_s) = self.weights, leg
        weight, shift_ends_s = state.weight, state.shift_ends_s
        if state.is_off_duty and call.is_outing:
            weight += weights.outing
            shift_ends_s = self._shift(leaves_s)[1] if self.shifts_s else NEVER
        if pauses_s and pauses_s[0][0] == leaves_s:  # it would stand at once, and so leaves later
            leaves_s, pauses_s = pauses_s[0][1], pauses_s[1:]
        paused_s = sum(to_s - from_s for from_s, to_s in pauses_s)
        weight += (
            self._rate(state, call) * (leaves_s - state.time_s)
            + (weights.on_duty + weights.loaded * call.is_loaded) * (arrival_s - leaves_s)
            + weights.on_the_road * paused_s
            + weights.driving * call.way.duration_s
            + weights.metre * call.distance_m
        )
        delay_s = 0
        if weights.risk:
            at_night_s = night_s(leaves_s, arrival_s, self.midnight_s)
            at_night_s -= sum(night_s(*pause, self.midnight_s) for pause in pauses_s)
            tired_s = min(_past_safety_s(driver), call.way.duration_s)
            weight += weights.at_night * at_night_s + weights.tired * tired_s
            delay_s = _after_waiting_s(state, leaves_s)
            delay_s = delayed_s(delay_s, DRIVE_DELAY, arrival_s - leaves_s - paused_s)
            for shift in driver.shifts if call.way.duration_s else ():
                delay_s += likely_pause_s(shift.limit, shift.driven_s)
        way = leaves_s, arrival_s, pauses_s
        return State(arrival_s, driver, False, shift_ends_s, weight, delay_s, state, call, *way)

    def _starts_s(self, arrived: State, call: Call, ahead_s: int) -> Iterator[Period]:
        """At once, and after each rest that a service would break; and when its period closes."""
        task, driver = call.task, arrived.driver
        ready_s = max(arrived.time_s, _ready_s(arrived, call))
        readies_s = {ready_s}
        for shift in _tired(driver, ahead_s) if task.service_s else ():
            if not shift.limit.service_counts:
                readies_s.add(max(shift.rested_s, ready_s))
        for start_s in readies_s:
            for opens_s, closes_s in task.periods:
                if start_s <= closes_s:
                    start_s = driver.next_service_s(max(start_s, opens_s), task.service_s)
                    if start_s <= closes_s:
                        yield start_s, closes_s
                        break

    def _served(self, arrived: State, call: Call, start_s: int, closes_s: int) -> State:
        weights, service_s = self.weights, call.task.service_s
        done_s, driver, delay_s = start_s + service_s, arrived.driver, 0
        weight = arrived.weight + weights.on_duty * (done_s - arrived.time_s)
        weight += weights.loaded * call.is_loaded * (start_s - arrived.time_s)
        weight += weights.late * call.per_late_hour * max(start_s - call.due_s, 0)
        if weights.risk:
            ready_s = _ready_s(arrived, call)
            delay_s = _after_waiting_s(arrived, start_s - max(ready_s - arrived.time_s, 0))
            closes_s = min(closes_s, arrived.shift_ends_s if call.is_off_duty else NEVER)
            weight += weights.of_risk(delay_s, max(min(closes_s, call.due_s) - start_s, 0))
            weight += weights.risk * (start_s > call.due_s and not delay_s)
            weight += weights.after_aim * max(start_s - call.aim_s, 0)
            weight += weights.at_night * night_s(start_s, done_s, self.midnight_s)
            delay_s = delayed_s(delay_s, SERVICE_DELAY, service_s)
        if service_s and driver.counts:
            driver = driver.after_service(start_s, done_s)
        shift_ends_s = NEVER if call.is_off_duty else arrived.shift_ends_s
        return State(done_s, driver, call.is_off_duty, shift_ends_s, weight, delay_s, *arrived[6:])

    def _rate(self, state: State, call: Call) -> int:
        """The weight of a second's wait before setting off for a call."""
        return self.weights.on_duty * (not state.is_off_duty) + self.weights.loaded * call.is_loaded

    def _best(self, states: list[State], following: Call) -> list[State]:
        """Those that no other dominates, lightest first. Of too many, the best of each time."""
        if not states:
            return states
        rate = self._rate(states[0], following)

        def rank(state: State) -> tuple[int, int]:
            return state.weight - rate * state.time_s, state.time_s

        kept: list[tuple[State, list[tuple[int, int, int]]]] = []
        for state in sorted(states, key=rank):
            time_s, hours = state.time_s, _hours(state.driver)
            for other, others in kept:
                if (
                    other.time_s <= time_s
                    and other.shift_ends_s >= state.shift_ends_s
                    and other.time_s + other.delay_s <= time_s + state.delay_s
                    and all(
                        a[0] <= time_s or (a[0] <= b[0] and a[1] <= b[1] and a[2] >= b[2])
                        for a, b in zip(others, hours, strict=True)
                    )
                ):
                    break
            else:
                kept.append((state, hours))
        best = [state for state, _ in kept]
        if len(best) <= self.width:
            return best
        first, *later = sorted(best, key=attrgetter("time_s"))
        count, parts = len(later), self.width - 1
        groups = (later[n * count // parts : (n + 1) * count // parts] for n in range(parts))
        return sorted([first, *(min(group, key=rank) for group in groups)], key=rank)


def _by_weight(state: State) -> tuple[int, int]:
    return state.weight, state.time_s


def _ready_s(state: State, call: Call) -> int:
    """When the box is ready, if this same truck has brought it."""
    if call.follows is None:
        return -NEVER
    number, lag_s = call.follows
    while not (state.call and state.call.number == number):
        state = cast(State, state.before)
    return state.start_s + lag_s


def _tired(driver: Driver, ahead_s: int) -> Iterator[Shift]:
    """The limits under which a rest may be of use."""
    for count in driver.counts:
        if type(count) is Shift and (
            count.limit.duty_s
            or count.driven_s + ahead_s > SAFE_SHARE_OF_LIMIT * count.limit.drive_s
        ):
            yield count


def _hours(driver: Driver) -> list[tuple[int, int, int]]:
    """For each limit: when it is forgotten, the driving that counts, and the end of duty."""
    return [
        (count.rested_s, count.driven_s, count.duty_ends_s)
        if isinstance(count, Shift)
        else (
            NEVER if count.limit.per is CalendarSpan.FORTNIGHT else count.ends_s,
            counted_s(count),
            0,
        )
        for count in driver.counts
    ]


def _past_safety_s(driver: Driver) -> int:
    """Under the limits whose forced rest would cost hours."""
    return max(
        (
            max(counted_s(count) - int(SAFE_SHARE_OF_LIMIT * count.limit.drive_s), 0)
            for count in driver.counts
            if count.limit.per or count.limit.pause_s > LONGEST_BREAK_S
        ),
        default=0,
    )


def _after_waiting_s(state: State, until_s: int) -> int:
    """What is left of the delay. A wait absorbs it, but a rest keeps its length."""
    rests_s = (s.rested_s for s in state.driver.shifts if s.rested_s <= until_s)
    return max(state.delay_s - (until_s - max([state.time_s, *rests_s])), 0)
