"""Looks for the prices that give the best Lagrangian bound on a level, and confirms stored ones.

The bundle only suggests prices. Each bound is then a sum of whole numbers over one exact pricing of
the whole network, so it holds whatever was rounded or left out before, and whenever this stops.
"""

import time
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Floats
from ttcrp.solver.milp.bundle import Bundle
from ttcrp.solver.milp.cuts import MOST_CUTS, Cuts, broken_cuts
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.events import Network
from ttcrp.solver.milp.label_store import GaveUpError
from ttcrp.solver.milp.level import Goal, Level, checked
from ttcrp.solver.milp.pricing import Effort, Pricer
from ttcrp.solver.milp.route_model import Rows
from ttcrp.solver.result import Multipliers


class _Tolerance(NamedTuple):
    """The share of the plan's value that may be left to gain, and how far rows may be missed."""

    gain: float
    miss: float


_ROUGH, _CLOSE = _Tolerance(0.004, 0.25), _Tolerance(0.001, 0.1)
_CLOSER, _FINE = _Tolerance(0.0001, 0.05), _Tolerance(1e-8, 1e-4)
_SHARE_OF_GAP = 0.1
_MARGIN = 0.1  # Of a truck or a request: by so much an estimate is clear of a count.

_FIRST_SHARE_OF_COST = 0.7
_FIRST_STEP, _LEAST_STEP, _MOST_STEP = 0.1, 0.01, 30.0  # In mean rewards for a request.
_MOST_SLACK = 0.1  # In mean rewards.
_SLACK = 3  # In multiples of what the bundle promised, for each request.
_GOOD_GAIN, _PRECISION = 0.5, 0.02  # Shares of the gain that the bundle promised.
_LONGER, _SHORTER, _WARIER = 1.5, 0.95, 0.5

_FIRST_ROUNDS_PER_SCAN, _ROUNDS_PER_SCAN = 5, 20
_ROUNDS_PER_TIGHTENING = 10
_MOST_IDLE_ROUNDS = 50
_MOST_WIDENINGS = 8
_SHARE_FOR_EXACT = 0.5  # Of the time.
# In multiples of what the last exact scan took.
_LEAST_BETWEEN_SCANS, _TIME_BETWEEN_SCANS, _LAST_SCAN = 0.15, 2, 1.5
_EXACT_OVER_QUICK, _MUCH_QUICKER = 8, 4  # What an exact scan may take, in quick ones.


class Estimate(NamedTuple):
    """A Lagrangian bound, with the rows, prices and cheapest routes that it is summed from."""

    bound: float
    rows: Rows
    prices: Floats
    cheapest: list[int]


class ColumnGeneration:
    """Most rounds price only a shortlist, which a scan of the whole network renews."""

    def __init__(self, level: Level, pricer: Pricer) -> None:
        self._level, self._pricer = level, pricer
        if level.multipliers:
            pricer.restore(level.multipliers)
        rows = Rows(level.network, level.goal.without_own_floor(), pricer.cuts)
        self.bundle = Bundle(rows, level.incumbent)
        self.proof: Estimate | None = None
        """The best of the exact scans."""
        self._centre, self._reward = _first_guess(level, rows)
        if level.multipliers:
            self._centre = rows.prices_from(level.multipliers)
        self._value = self._promised = np.inf
        self._anchor: tuple[float, Floats] | None = None
        """The centre after the last scan, with its value."""
        self._step = _FIRST_STEP
        self._took_s: dict[Effort, float] = {}
        """By effort, the last scan."""
        self._scanned_at_s = -np.inf
        self._idle_rounds, self._has_moved = 0, True

    def relax(self) -> None:
        """From heuristic pricing to exact."""
        if self._level.multipliers:
            if not self._level.goal.branches:  # Tells whether quick scans are worth making.
                self._scan(Effort.QUICK)
                self._anchor = None
            self._scan(Effort.EXACT)
        else:
            self._roughly()
            if self.is_hopeless or not self._level.is_open:
                return
            self._forbid_cheapest_cycles()
        self._exactly(_CLOSE, cuts=False)
        if self._pricer.is_small:
            self._keep_apart(cuts=False)

    def tighten(self) -> None:
        """Adds cuts, and keeps trucks apart, until nothing more is to be gained."""
        pricer, is_on_travel = self._pricer, self._level.goal.weights.travel
        self._exactly(_CLOSE, cuts=True)
        # A scan may take a hundred times as long with trucks apart, so the cheap gains come first.
        if is_on_travel and not (pricer.apart or pricer.is_small):
            self._exactly(_CLOSER, cuts=True)
        # Whose yard a route ends at matters to its length, and hardly to what it can serve.
        if is_on_travel or pricer.is_small:
            self._keep_apart(cuts=True)

    def polish(self) -> None:
        """To the last unit, which may be all that a proof lacks."""
        self._exactly(_FINE, cuts=True)

    def multipliers(self) -> Multipliers:
        rows = self.bundle.rows
        return self._pricer.multipliers(rows.goal, rows.by_name(self._centre))

    @property
    def is_hopeless(self) -> bool:
        """Whether the next higher count is too far off, even for cuts."""
        level = self._level
        is_far = self._value < max(level.bound - _MARGIN, _MARGIN / 10)
        return is_far and not level.goal.weights.travel and not self._pricer.is_small

    def _roughly(self) -> None:
        """Until a scan bears the shortlist out, or the rest of the time is for exact pricing."""
        level, rounds = self._level, _FIRST_ROUNDS_PER_SCAN
        reserved_s = _SHARE_FOR_EXACT * level.deadline.left_s
        self._scan(Effort.HASTY)
        self._anchor = None
        while level.is_open:
            has_converged, listed = self._improve(Effort.QUICK, _ROUGH, rounds), self._value
            if self._scan(Effort.QUICK) > listed - _ROUGH.gain * level.value and has_converged:
                break
            if not level.goal.weights.travel and self._value > level.value - 1 + _MARGIN:
                break
            is_late = level.deadline.left_s < max(2 * self._scan_s, reserved_s)
            if is_late and self._value > level.bound:
                break
            rounds = min(2 * rounds, _ROUNDS_PER_SCAN)
        self._anchor = None

    def _forbid_cheapest_cycles(self) -> None:
        """Prices that were found for routes that repeat nothing may make some cycles pay well."""
        rows, hoped = self.bundle.rows, self._value
        whole = rows.whole(self._centre)
        for _ in range(_MOST_WIDENINGS):
            [found] = self._pricer.cheapest([rows.reduced(whole)], Effort.EXACT, scans=False)
            self._value = rows.value(whole, found.costs)
            is_near = hoped - self._value < _ROUGH.gain * self._level.value
            if is_near or not self._pricer.forbid_cycles(found.paths) or self._is_last_chance():
                break

    def _keep_apart(self, *, cuts: bool) -> None:
        if self._level.is_open and self._pricer.can_keep_apart and not self._pricer.apart:
            self._pricer.apart = True
            self._revalue()
            self._exactly(_CLOSE, cuts=cuts)

    def _exactly(self, tolerance: _Tolerance, *, cuts: bool) -> None:
        """Forbids the cycles that the relaxation uses. Cuts are added while they pay."""
        level, values_at_cuts = self._level, [-np.inf] * 2
        while level.is_open:
            is_done = self._improve(Effort.EXACT, tolerance, _ROUNDS_PER_TIGHTENING)
            if not self._is_last_chance() and self._pricer.forbid_cycles([*self.bundle.used()]):
                self._revalue()
                is_done = False
            is_due = time.monotonic() - self._scanned_at_s > _TIME_BETWEEN_SCANS * self._scan_s
            if not (is_done or is_due or self._value > level.value - 1 or self._is_last_chance()):
                continue
            least = self._value - self._enough(tolerance)
            if self._is_refuted_quickly(least):
                continue
            if self._scan(Effort.EXACT) >= least and is_done:
                do_pay = self._value > values_at_cuts[-2] + self._enough(_CLOSE) / 5
                values_at_cuts.append(self._value)
                if not (cuts and do_pay and level.is_open and self._add_cuts()):
                    return

    def _is_refuted_quickly(self, least: float) -> bool:
        """A heuristic scan spares an exact one, if it finds routes that the shortlist lacks."""
        is_cheap = _MUCH_QUICKER * self._took_s.get(Effort.QUICK, np.inf) < self._scan_s
        if not is_cheap or self._pricer.apart or self._is_last_chance():
            return False
        listed, anchor = self._value, self._anchor
        is_refuted = self._scan(Effort.QUICK) < least - self._promised
        self._value, self._anchor = min(self._value, listed), anchor
        return is_refuted

    @property
    def _scan_s(self) -> float:
        """What an exact scan is likely to take."""
        guess_s = _EXACT_OVER_QUICK * self._took_s.get(Effort.QUICK, 0)
        return self._took_s.get(Effort.EXACT, guess_s)

    def _enough(self, tolerance: _Tolerance) -> float:
        """Near a proof, smaller gains count."""
        level, value = self._level, self._level.value
        aim = value if level.goal.weights.travel else max(level.bound, np.ceil(self._value))
        near = max(_SHARE_OF_GAP * (min(aim, value) - self._value), _FINE.gain * value)
        return min(tolerance.gain * value, near)

    def _is_last_chance(self) -> bool:
        """Whether the time that is left is just enough for a scan of newer prices than the last."""
        has_worked = time.monotonic() - self._scanned_at_s > _LEAST_BETWEEN_SCANS * self._scan_s
        is_late = self._level.deadline.left_s < _LAST_SCAN * self._scan_s
        return is_late and has_worked and self._has_moved

    def _improve(self, effort: Effort, tolerance: _Tolerance, rounds: int) -> bool:
        """Moves the centre to better prices. True once it is within the tolerance of the best."""
        level, bundle = self._level, self.bundle
        for _ in range(rounds):
            enough = self._enough(tolerance)
            if not level.is_open or self._is_last_chance():
                return False
            self._value = min(self._value, bundle.value(self._centre))
            precision = _PRECISION * min(self._promised, 5 * enough) / max(level.goal.trucks[1], 1)
            prices, promise, miss = bundle.trial(self._centre, self._step * self._reward, precision)
            self._promised = promised = max(promise - self._value, _FINE.gain * level.value)
            if promised <= enough and miss <= tolerance.miss:
                return True
            # Most trials fail, which heuristic pricing is enough to show.
            value, prices = self._best_towards(prices, Effort.QUICK)
            if value > self._value and effort is Effort.EXACT:
                value, prices = self._best_towards(prices, effort)
            gain = value - self._value
            if gain > _GOOD_GAIN * promised or promised <= enough:
                self._step = min(self._step * _LONGER, _MOST_STEP)
            elif gain < -promised:
                self._step = max(self._step * _SHORTER, _LEAST_STEP)
            if gain > 0:
                self._centre, self._value, self._has_moved = prices, value, True
            self._idle_rounds = 0 if gain > enough / 100 else self._idle_rounds + 1
            if self._idle_rounds > _MOST_IDLE_ROUNDS:
                self._idle_rounds = 0
                return True
        return False

    def _add_cuts(self) -> bool:
        """Those that have no price make room."""
        rows, pricer = self.bundle.rows, self._pricer
        binding = self._centre[rows.are_cuts] < 0
        new = broken_cuts(rows.network, self.bundle.used(), pricer.cuts)
        new = new.select(np.arange(min(len(new.members), MOST_CUTS - binding.sum())))
        if not len(new.members):
            return False
        pricer.count(Cuts(*map(np.vstack, zip(pricer.cuts.select(binding), new, strict=True))))
        kept = self._centre[~rows.are_cuts], self._centre[rows.are_cuts][binding]
        self._centre = np.concatenate([*kept, np.zeros(len(new.members))])
        self._anchor = self._value, self._centre
        self.bundle.under(Rows(rows.network, rows.goal, pricer.cuts))
        return True

    def _revalue(self) -> None:
        """The centre is worth more once fewer routes are allowed."""
        self.bundle.keep(self._pricer.allows)
        self._value = self._estimates([self._centre], Effort.EXACT, scans=False)[0].bound

    def _best_towards(self, prices: Floats, effort: Effort) -> tuple[float, Floats]:
        """On the shortlist. Spare workers try prices nearer the centre."""
        count = 1 if self._pricer.apart else self._level.deadline.workers
        points = [self._centre + (prices - self._centre) / n for n in range(1, count + 1)]
        estimates = self._estimates(points, effort, scans=False)
        values = [min(each.bound, self.bundle.value(each.prices)) for each in estimates]
        return max(values), points[int(np.argmax(values))]

    def _scan(self, effort: Effort) -> float:
        """The true value of the centre, which falls back if the shortlist has led it astray."""
        began_s = time.monotonic()
        [estimate] = self._estimates([self._centre], effort, scans=True)
        self._pricer.shortlist(self.bundle.paths)
        self._value, self._took_s[effort] = estimate.bound, time.monotonic() - began_s
        if effort is Effort.EXACT:
            self._scanned_at_s = time.monotonic()
            self._prove(estimate)
        if self._anchor:
            value, prices = self._anchor
            # Routes that were found later may show that a heuristic scan was too hopeful.
            if (value := min(value, self.bundle.value(prices))) > self._value + self._promised:
                self._value, self._centre = value, prices
                self._step = max(self._step * _WARIER, _LEAST_STEP)
        self._anchor = self._value, self._centre
        return estimate.bound

    def _prove(self, estimate: Estimate) -> None:
        level, (_, rows, prices, cheapest) = self._level, estimate
        self._has_moved = False
        if not self.proof or estimate.bound > self.proof.bound:
            self.proof = estimate
        proved = rows.bound(rows.whole(prices), cheapest)
        if not level.goal.branches:
            checked(proved, level.value)
        if proved > level.bound:
            level.multipliers = self.multipliers()
            level.raise_bound(proved)

    def _estimates(self, points: list[Floats], effort: Effort, *, scans: bool) -> list[Estimate]:
        rows, estimates = self.bundle.rows, []
        wholes = [rows.whole(point) for point in points]
        requests = max(rows.network.pairs.first_trailer, 1)
        slack = int(
            rows.scale * min(_SLACK * self._promised / requests, _MOST_SLACK * self._reward)
        )
        costs = [rows.reduced(whole) for whole in wholes]
        found = self._pricer.cheapest(costs, effort, scans=scans, slack=slack)
        for point, whole, (cheapest, paths) in zip(points, wholes, found, strict=True):
            self.bundle.add(paths)
            estimates.append(Estimate(rows.value(whole, cheapest), rows, point, cheapest))
        return estimates


def bound_from(multipliers: Multipliers, network: Network, goal: Goal, deadline: Deadline) -> int:
    """One exact pricing, and no linear program. The bound holds whatever the multipliers are."""
    pricer = Pricer(network, deadline)
    pricer.restore(multipliers)
    rows = Rows(network, goal.without_own_floor(), pricer.cuts)
    whole = rows.whole(rows.prices_from(multipliers))
    with suppress(GaveUpError):
        [(cheapest, _)] = pricer.cheapest([rows.reduced(whole)], Effort.EXACT)
        return rows.bound(whole, cheapest)
    return 0


def _first_guess(level: Level, rows: Rows) -> tuple[Floats, float]:
    """Prices that share out most of the plan's cost by the work in each request, and their mean."""
    pairs, (weights, (_, unserved), *_) = level.network.pairs, level.goal
    tasks = pairs.tasks
    work = np.where(tasks.servable, tasks.carry_s * tasks.units, 0).astype(np.float64)
    work += work.mean() / 2 + 1
    cost = max(level.value - weights.unserved * unserved, 0)
    rewards = _FIRST_SHARE_OF_COST * cost / max(len(work) - unserved, 1) * work / work.mean()
    prices = np.zeros(len(rows.upper))
    if "unserved" in rows.names:
        # All get one high reward, or a subcontractor's fee, and each is charged back its excess.
        most = weights.unserved or rewards.max()
        fees = weights.travel * pairs.tariff.unserved if pairs.by_cost else 0
        prices[rows.names == "request"] = np.minimum(rewards - most * pairs.counted - fees, 0)
        prices[rows.names == "unserved"] = weights.unserved - most
    else:
        prices[rows.names == "request"] = rewards
    return prices, max(float(rewards.mean()) or weights.unserved, 1e-3)
