"""Looks for the prices that give the best Lagrangian bound on a level, and confirms stored ones.

The linear relaxation of the route model only suggests prices. Each bound is then a sum of whole
numbers over one exact pricing, so it holds whatever HiGHS has rounded, and whenever this stops.
"""

import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Floats
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.events import Network
from ttcrp.solver.milp.level import Goal, Level
from ttcrp.solver.milp.paths import Path
from ttcrp.solver.milp.pricing import Effort, GaveUpError, Pricer
from ttcrp.solver.milp.route_model import Relaxed, RouteModel, Rows
from ttcrp.solver.result import Multipliers

# How near the relaxation's value a bound must come before the next effort takes over.
_TOLERANCES = {Effort.HASTY: 0.03, Effort.QUICK: 0.005, Effort.EXACT: 0.002}
_FINE_TOLERANCE = 1e-6

_SMOOTHING = 0.5
_FIRST_SHARE_OF_COST = 0.7
_FIRST_RADIUS = 0.1  # A share of the mean reward for a request.
_GOOD_GAIN = 0.3  # A share of the gain that the relaxation promised.
_WIDENING, _NARROWING = 1.5, 0.9
_ROUGH_WIDENING, _MOST_WIDENING = 3, 1e9
_ROUTES_PER_ROW = 12
_ROUNDS_BEFORE_A_PROOF = 10
_TIME_BETWEEN_PROOFS = 4  # In multiples of what the last one took.


class Estimate(NamedTuple):
    """A Lagrangian bound, proved only if pricing was exact, and the routes that pull it down."""

    bound: float
    prices: Floats
    whole: list[int]
    cheapest: list[int]
    paths: list[Path]


class ColumnGeneration:
    """Unless it `needs_prices`, it ends as soon as it is clear that the bound will not rise."""

    def __init__(self, level: Level, pricer: Pricer, *, needs_prices: bool) -> None:
        self._level, self._pricer, self._needs_prices = level, pricer, needs_prices
        self.rows = Rows(level.network, level.goal)
        self.model = RouteModel(level, self.rows, boxed=True)
        self.proof: Estimate | None = None
        """The best of the exact estimates."""
        self._centre, reward = _first_guess(level, self.rows)
        if level.multipliers:
            self._centre = self.rows.prices_from(level.multipliers)
        self._radius = self._first_radius = _FIRST_RADIUS * reward
        self._is_vain, self._rounds = False, 0
        self._began_s, self._proof_due_at_s, self._proof_s = time.monotonic(), 0.0, 0.0

    def run(self) -> None:
        """From hasty pricing to exact, which is then tightened until it has nothing to forbid."""
        pricer = self._pricer
        if not self._level.multipliers:
            self._converge(Effort.HASTY)
        self._converge(Effort.QUICK)
        self._tighten()
        if pricer.can_keep_apart:
            pricer.apart = True
            self._tighten()

    def _tighten(self) -> None:
        for tolerance in (_TOLERANCES[Effort.EXACT], _FINE_TOLERANCE):
            while True:
                self.model.keep(self._pricer.allows)
                relaxed = self._converge(Effort.EXACT, tolerance)
                if not (relaxed and self._pricer.forbid_cycles(relaxed.paths)):
                    break

    def _converge(self, effort: Effort, tolerance: float | None = None) -> Relaxed | None:
        """Adds routes until none would lower the relaxation by more than a share of its value.

        Its duals swing widely, so they are held in a box around the best prices so far, and then
        drawn further towards those. The box grows while it pays to go to its edge.
        """
        level, model, tolerance = self._level, self.model, tolerance or _TOLERANCES[effort]
        if self._is_vain or not level.is_open:
            return None
        [best] = self._price([self._centre], effort)
        model.add(best.paths)
        smoothing = _SMOOTHING
        while level.is_open and (relaxed := model.relaxed(self._centre, self._radius)):
            if not (relaxed.is_held or self._needs_prices) and relaxed.value < level.bound + 1e-6:
                # Routes that repeat a request may yet be forbidden.
                self._is_vain = not self._pricer.forbid_cycles(relaxed.paths)
                return relaxed
            gap = relaxed.value - best.bound
            is_close = gap <= tolerance * max(abs(relaxed.value), 1)
            if is_close and not self._widened(relaxed, tolerance):
                return relaxed
            model.thin_out(_ROUTES_PER_ROW * len(self._centre))
            estimates = self._price(self._points(relaxed.prices, smoothing), effort)
            gain = estimates[0].bound - best.bound
            if gain < 0 and not is_close:
                self._radius = max(self._radius * _NARROWING, self._first_radius / 100)
            elif gain > _GOOD_GAIN * (1 - smoothing) * gap and relaxed.is_held:
                self._radius *= _WIDENING
            best = max(best, *estimates, key=lambda each: each.bound)
            self._centre = best.prices
            added = model.add([p for each in estimates for p in each.paths], below=relaxed.prices)
            if not (added or smoothing or self._widened(relaxed, tolerance)):
                return relaxed
            smoothing = _SMOOTHING if added else 0.0
            self._rounds += 1
            if effort is not Effort.EXACT and self._rounds >= _ROUNDS_BEFORE_A_PROOF:
                self._prove_now_and_then()
        return None

    def _widened(self, relaxed: Relaxed, tolerance: float) -> bool:
        """Prices that are best within their box may not be the best of all."""
        is_narrow = self._radius < self._first_radius * (
            _MOST_WIDENING if tolerance == _FINE_TOLERANCE else _ROUGH_WIDENING
        )
        if relaxed.is_held and is_narrow:
            self._radius *= 2
        return relaxed.is_held and is_narrow

    def _points(self, duals: Floats, smoothing: float) -> list[Floats]:
        """Workers that have no kinds of trucks to share try prices nearer the centre."""
        count = 1 if self._pricer.apart else self._level.deadline.workers
        shares = (1 - smoothing) / np.arange(1, count + 1)
        return [self._centre + share * (duals - self._centre) for share in shares]

    def _prove_now_and_then(self) -> None:
        """So that there is a bound to report whenever it is stopped, and a fresh one at the end.

        Exact pricing can take very long while prices are poor, so each try has a time limit.
        """
        deadline, began_s = self._level.deadline, time.monotonic()
        spent_s, left_s = began_s - self._began_s, deadline.left_s
        if self.proof:
            is_last_chance = self._proof_s < left_s < 2 * self._proof_s
        else:
            is_last_chance = 2 * left_s < spent_s
        if began_s < self._proof_due_at_s and not is_last_chance:
            return
        usual_s = max(2 * self._proof_s, spent_s / _TIME_BETWEEN_PROOFS)
        allowed_s = left_s if is_last_chance else usual_s
        with suppress(GaveUpError), deadline.shortened(allowed_s):
            self._price([self._centre], Effort.EXACT)
        self._proof_s = time.monotonic() - began_s
        self._proof_due_at_s = began_s + (1 + _TIME_BETWEEN_PROOFS) * self._proof_s

    def _price(self, points: Sequence[Floats], effort: Effort) -> list[Estimate]:
        level, rows, estimates = self._level, self.rows, []
        wholes = [rows.whole(point) for point in points]
        found = self._pricer.cheapest([rows.reduced(whole) for whole in wholes], effort)
        for point, whole, (cheapest, paths) in zip(points, wholes, found, strict=True):
            by_fleet = rows.by_fleet(whole, cheapest)
            bound = min(by_fleet.values(), default=-np.inf) / rows.scale
            estimates.append(Estimate(bound, point, whole, cheapest, paths))
            if effort is not Effort.EXACT:
                continue
            if not self.proof or bound > self.proof.bound:
                self.proof = estimates[-1]
            if (proved := checked(rows.bound(by_fleet), level.value)) > level.bound:
                level.multipliers = self._multipliers(point)
                level.raise_bound(proved)
        return estimates

    def _multipliers(self, prices: Floats) -> Multipliers:
        names, pricer = self.rows.names, self._pricer
        return Multipliers(
            weights=self._level.goal.weights,
            prices={name: prices[names == name].tolist() for name in dict.fromkeys(names.tolist())},
            neighbours=[np.flatnonzero(row).tolist() for row in pricer.neighbours],
            apart=pricer.apart,
        )


def checked(bound: int, value: int) -> int:
    """A bound above a valid plan's value is a fault of ours, and must not pass for a proof."""
    if bound > value:
        raise RuntimeError(f"a lower bound of {bound:,} exceeds a valid plan's {value:,}")
    return bound


def bound_from(multipliers: Multipliers, network: Network, goal: Goal, deadline: Deadline) -> int:
    """One exact pricing, and no linear program. The bound holds whatever the multipliers are."""
    rows, pricer = Rows(network, goal), Pricer(network, deadline)
    pricer.apart = multipliers.apart and pricer.can_keep_apart
    requests = np.arange(network.pairs.first_trailer)
    for row, neighbours in zip(pricer.neighbours, multipliers.neighbours, strict=False):
        row |= np.isin(requests, neighbours)
    whole = rows.whole(rows.prices_from(multipliers))
    with suppress(GaveUpError):
        [(cheapest, _)] = pricer.cheapest([rows.reduced(whole)], Effort.EXACT)
        return rows.bound(rows.by_fleet(whole, cheapest))
    return 0


def _first_guess(level: Level, rows: Rows) -> tuple[Floats, float]:
    """Prices that share out most of the plan's cost by the work in each request, and their mean."""
    tasks, (weights, (_, unserved), *_) = level.network.pairs.tasks, level.goal
    work = np.where(tasks.servable, tasks.carry_s * tasks.units, 0).astype(np.float64)
    work += work.mean() / 2 + 1
    cost = max(level.value - weights.unserved * unserved, 0)
    rewards = _FIRST_SHARE_OF_COST * cost / max(len(work) - unserved, 1) * work / work.mean()
    prices = np.zeros(len(rows.upper))
    # Where requests may be left out, all get one high reward, and each is charged back its excess.
    most = (weights.unserved or rewards.max()) if unserved else 0
    prices[rows.names == "request"] = np.minimum(rewards - most, 0) if unserved else rewards
    prices[rows.names == "unserved"] = weights.unserved - most
    return prices, max(float(rewards.mean()) or weights.unserved, 1e-3)
