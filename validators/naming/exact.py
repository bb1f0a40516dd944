"""The choice of cargoes as an integer program.

Each stop takes one option; a haul delivers what it picked up; no request or empty is used more
often than it exists; and the times that are not stated fit. With stated times, one size and one
box at a time this is a network flow, which needs no branching.
"""

import math
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from ttcrp.problem import Action, Visit
from ttcrp.problem.integer_program import IntegerProgram
from ttcrp.validators.naming.cargo import Cargo
from ttcrp.validators.naming.containers import Shelf
from ttcrp.validators.naming.slots import MISFIT, RouteSlots, Slot, closes_s, shelf_of

_SERVED_TWICE = 5 * MISFIT
_UNEXPLAINED = 10 * MISFIT
_MOST_OPTIONS = 1_000_000
# Coefficients are seconds, up to some millions: HiGHS's usual 1e-6 could hide a whole second.
_TOLERANCE = 1e-9


class Outcome(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNFINISHED = auto()


class _Choice(NamedTuple):
    column: int
    visit: Visit
    cargo: Cargo | None = None


def best_fit(
    rows: Sequence[RouteSlots],
    stock: Mapping[Shelf, int] | None,
    *,
    strict: bool,
    deadline: float,
    ruled_out: Sequence[Mapping[Slot, Cargo]] = (),
) -> tuple[Outcome, dict[Slot, Cargo] | None]:
    """If `strict`, only `stock` (None if unlimited) may be exceeded, and as little as can be.

    Otherwise everything may be missed at a cost, and a stop may go without a cargo. Of each naming
    that is `ruled_out`, one slot at least gets another cargo.
    """
    slots = [slot for row in rows for haul in row.hauls for slot in haul]
    if strict and not (all(slot.options for slot in slots) and all(ruled_out)):
        return Outcome.INFEASIBLE, None
    if sum(len(slot.options) for slot in slots) > _MOST_OPTIONS:
        return Outcome.UNFINISHED, None
    model = _Model(strict)
    for row in rows:
        for haul in row.hauls:
            model.deliver_what_is_picked_up(haul)
        if any(slot.stop.start_s is None for slot in row.slots):
            model.keep_time(row.slots)
    pickups = [slot for slot in slots if slot.stop.action is Action.PICKUP]
    model.serve_once(pickups)
    if stock is not None:
        model.keep_stock(pickups, stock)
    for naming in ruled_out:
        terms = [(c.column, 1) for s in naming for c in model.choices(s) if c.cargo is naming[s]]
        model.program.add_row(terms, upper=len(terms) - 1)
    outcome, ones = _solve(model.program, deadline=deadline)
    if ones is None:
        return outcome, None
    return outcome, {
        slot: choice.cargo
        for slot in slots
        for choice in model.choices(slot)
        if choice.cargo and choice.column in ones
    }


class _Model:
    def __init__(self, strict: bool) -> None:
        self.strict = strict
        self.program = IntegerProgram()
        self._choices: dict[Slot, list[_Choice]] = {}

    def choices(self, slot: Slot) -> list[_Choice]:
        if slot not in self._choices:
            binary, action = self.program.add_binary, slot.stop.action
            choices = self._choices[slot] = [
                _Choice(binary(cost=cost), cargo.visit(action), cargo)
                for cargo, cost in slot.options.items()
            ]
            if slot.fixed:
                choices.append(_Choice(binary(), slot.fixed))
            elif not self.strict:
                choices.append(_Choice(binary(cost=_UNEXPLAINED), Visit()))
            self.program.add_row([(choice.column, 1) for choice in choices], lower=1, upper=1)
        return self._choices[slot]

    def deliver_what_is_picked_up(self, haul: Sequence[Slot]) -> None:
        """Counts the boxes of each cargo aboard, so that no pairing of stops is ever listed."""
        aboard: dict[Cargo, list[tuple[int, int]]] = defaultdict(list)
        for slot in haul:
            sign = 1 if slot.stop.action is Action.PICKUP else -1
            for column, _, cargo in self.choices(slot):
                if cargo is None:
                    continue
                aboard[cargo].append((column, sign))
                if sign < 0 and slot is not haul[-1]:
                    rest = self.program.add_column()
                    self.program.add_row([*aboard[cargo], (rest, -1)], lower=0, upper=0)
                    aboard[cargo] = [(rest, 1)]
        for terms in aboard.values():
            self.program.add_row(terms, lower=0, upper=0)

    def serve_once(self, pickups: Sequence[Slot]) -> None:
        uses: dict[tuple[str, int], list[tuple[int, float]]] = defaultdict(list)
        for slot in pickups:
            for column, _, cargo in self.choices(slot):
                if cargo:
                    uses[cargo.request.id, len(cargo.requests)].append((column, 1))
        for (_, count), terms in uses.items():
            self.program.add_row(terms + self._excess(_SERVED_TWICE), upper=count)

    def keep_stock(self, pickups: Sequence[Slot], stock: Mapping[Shelf, int]) -> None:
        uses: dict[Shelf, list[tuple[int, float]]] = defaultdict(list)
        named_uses: dict[str, list[tuple[int, float]]] = defaultdict(list)
        for slot in pickups:
            for column, _, cargo in self.choices(slot):
                if cargo and cargo.container:
                    named_uses[cargo.container].append((column, 1))
                elif cargo and (shelf := shelf_of(slot, cargo)):
                    uses[shelf].append((column, 1))
        # Taking a named container twice costs more, or it could stand in for a plain shortage.
        limits = [(terms, stock.get(shelf, 0), 1) for shelf, terms in uses.items()]
        for terms, count, cost in limits + [(terms, 1, 2) for terms in named_uses.values()]:
            shortage = self.program.add_column(cost=cost * (1 if self.strict else MISFIT))
            self.program.add_row([*terms, (shortage, -1)], upper=count)

    def keep_time(self, slots: Sequence[Slot]) -> None:
        """Each stop gets a delay: how long after the slot's `earliest_s` its service starts."""
        horizon_s = _horizon_s(slots)
        leaving: list[tuple[int, float]] = []  # sums to the departure, less the last `earliest_s`
        for before, slot in zip([slots[0], *slots], slots, strict=False):
            stop, choices, origin_s = slot.stop, self.choices(slot), slot.earliest_s
            delay = self.program.add_column(upper=math.inf if stop.start_s is None else 0)
            if leaving and stop.start_s is None and stop.arrival_s is None:
                spare_s = origin_s - before.earliest_s - slot.drive_s
                self.program.add_row([*leaving, (delay, -1)], upper=spare_s)
            leaving = [(delay, 1), *((choice.column, choice.visit.service_s) for choice in choices)]
            if stop.start_s is None:
                opens = [(c.column, slot.start_s(c.visit) - origin_s) for c in choices]
                closes = [(c.column, origin_s - min(closes_s(c.visit), horizon_s)) for c in choices]
                self.program.add_row([*opens, (delay, -1)], upper=0)
                self.program.add_row([*closes, (delay, 1), *self._excess(1)], upper=0)
                self.program.add_row(leaving + self._excess(1), upper=slot.finish_by_s - origin_s)
            if stop.departure_s is not None:
                leaving = []

    def _excess(self, cost: int) -> list[tuple[int, float]]:
        return [] if self.strict else [(self.program.add_column(cost=cost), -1)]


def _solve(program: IntegerProgram, *, deadline: float) -> tuple[Outcome, set[int] | None]:
    """The outcome, and the binaries that are 1 in the best solution found.

    The linear relaxation comes first, and settles most programs without any branching.
    `deadline` is a reading of `time.monotonic`.
    """
    import highspy  # not needed for a solution that names its requests

    highs, binaries = program.to_highs(relaxed=True), program.whole_columns
    highs.setOptionValue("mip_feasibility_tolerance", _TOLERANCE)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.5)  # costs are whole numbers
    for branching in (False, True):
        if (left_s := deadline - time.monotonic()) <= 0:
            break
        if branching:
            highs.clearSolver()
            program.make_whole(highs)
        highs.setOptionValue("time_limit", left_s)
        highs.run()
        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return Outcome.INFEASIBLE, None
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            continue
        values = highs.getSolution().col_value
        if branching or all(abs(values[c] - round(values[c])) < _TOLERANCE for c in binaries):
            optimal = status == highspy.HighsModelStatus.kOptimal
            ones = {column for column in binaries if values[column] > 0.5}
            return Outcome.OPTIMAL if optimal else Outcome.UNFINISHED, ones
    return Outcome.UNFINISHED, None


def _horizon_s(slots: Sequence[Slot]) -> int:
    """A moment after every start in the earliest schedule, whichever cargoes are chosen."""
    last_opening_s = max(slot.start_s(visit) for slot in slots for visit in slot.visits())
    work_s = sum(slot.drive_s + max(visit.service_s for visit in slot.visits()) for slot in slots)
    return last_opening_s + work_s
