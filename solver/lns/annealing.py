"""The last stage, which lowers the travel: one long cooling, or many short ones if they fit.

One plan settles early on who serves what, and more time does not undo that. So iterations to
spare go to a population of plans, each heated and cooled again and again (thermal cycling).
"""

import math
from collections import deque
from statistics import fmean

from ttcrp.solver.lns.population import Member, Population
from ttcrp.solver.lns.steering import LAST_TEMPERATURE, Stage, Steering
from ttcrp.solver.routing.plan import snapshot

# In typical legs.
_FIRST_TEMPERATURE = 0.9
_EXTRA_HEAT = 20.0  # on tiny instances, which have iterations to spare and few ways between plans
_TOLERANCE = 1.5  # by which a plan may at first be worse than the one that it replaces

_CYCLE_ITERATIONS = 0.03  # times the cube of the number of requests
_LEAST_CYCLE_ITERATIONS = 4000
_LEAST_CYCLES = 30  # of all workers together
_MOST_PLANS = 40
_MOST_COSTS = 10_000
# Shares of this stage.
_TIMING = 0.01
_FOUNDING = 0.25
_NARROWING = 2 / 3
# Shares of the first temperature, to which a cycle heats.
_LAST_HEAT = 0.2
_HEAT_FACTORS = 0.4, 1.4

_SCATTER_PROBABILITY = 0.25
# In cycles.
_LONGEST_SCATTER = 0.3
_LONGEST_GATHERING = 2.0


class Annealing:
    def __init__(self, steering: Steering) -> None:
        self.steering, self.population = steering, Population()
        self.began = self.followed_at = 0.0  # shares of the budget
        self.is_one_cooling = False
        self.costs: deque[float] = deque(maxlen=_MOST_COSTS)
        requests = steering.plan.model.request_count
        self.cycle_iterations = max(_CYCLE_ITERATIONS * requests**3, _LEAST_CYCLE_ITERATIONS)
        self.scatter_cycles = _LONGEST_SCATTER

    def run(self) -> Stage:
        steering = self.steering
        self.began, iterations = steering.progress, steering.iterations
        steering.follow_objective()
        while 1 - self._left() < _TIMING:
            self._heat(1.0)
            yield
        cycles = (steering.iterations - iterations) / (1 - self._left()) / self.cycle_iterations
        cycles *= steering.job.workers
        if cycles >= _LEAST_CYCLES:
            yield from self._cycle(min(round(math.sqrt(cycles)), _MOST_PLANS))
        self.is_one_cooling = True
        while True:
            self._heat(self._left() ** 2)
            yield
            self.costs.append(steering.cost)

    def recent_cost(self) -> float:
        """The mean over the later half of the costs noted. Heat makes any one cost a lottery."""
        return fmean([*list(self.costs)[len(self.costs) // 2 :], self.steering.cost])

    def _cycle(self, size: int) -> Stage:
        """Founds a population, and then improves ever fewer of its plans, ever more gently."""
        steering, population, rng = self.steering, self.population, self.steering.rng
        yield from self._cool(1.0)
        population.offer(self._member(), 0.0)
        while True:
            left = self._left()
            population.keep(max(2, round(size * min(1, left / _NARROWING))))
            is_founding = len(population.members) < size and left > 1 - _FOUNDING
            parent = population.members[rng.integers(len(population.members))]
            steering.take(parent.routes)
            if is_founding or rng.random() < _SCATTER_PROBABILITY:
                yield from self._scatter(1.0 if is_founding else rng.random() ** 2)
                if steering.accepted.unserved > parent.routes.score.unserved:
                    continue
            heat = (_LAST_HEAT + (1 - _LAST_HEAT) * left) * rng.uniform(*_HEAT_FACTORS)
            yield from self._cool(1.0 if is_founding else heat)
            tolerance = _TOLERANCE * steering.control.typical_leg * left**2
            population.offer(self._member(None if is_founding else parent), tolerance)

    def _scatter(self, extent: float) -> Stage:
        """Tries for a while to do without a truck, and then to serve everything with it again.

        In a tight fleet heat alone moves little, since most steps would leave a request out.
        """
        steering = self.steering
        (unserved, trucks, _), routes = steering.accepted, steering.may_empty
        if not len(routes):
            return
        steering.empty(steering.rng.choice(routes))
        yield from self._squeeze(unserved, trucks - 1, extent * self.scatter_cycles)
        yield from self._squeeze(unserved, trucks, _LONGEST_GATHERING)
        # The tighter the fleet, the less far a plan can stray and still come back.
        factor = 2 if steering.accepted.unserved <= unserved else 0.25
        self.scatter_cycles = min(self.scatter_cycles * factor, _LONGEST_SCATTER)

    def _squeeze(self, unserved: int, trucks: int, cycles: float) -> Stage:
        steering = self.steering
        steering.squeeze(unserved, trucks)
        last = steering.iterations + cycles * self.cycle_iterations
        while steering.accepted.unserved > unserved and steering.iterations < last:
            yield

    def _cool(self, heat: float) -> Stage:
        steering = self.steering
        steering.follow_objective()
        last = steering.iterations + self.cycle_iterations
        while steering.iterations < last:
            self._heat(heat * ((last - steering.iterations) / self.cycle_iterations) ** 2)
            yield

    def _heat(self, heat: float) -> None:
        """Sets the temperature: the last at 0, and the first at 1."""
        control = self.steering.control
        first = _FIRST_TEMPERATURE + _EXTRA_HEAT * control.diversify_probability
        temperature = LAST_TEMPERATURE + heat * (first - LAST_TEMPERATURE)
        control.temperature = temperature * control.typical_leg

    def _left(self) -> float:
        """The share of this stage that is to come."""
        return 1 - max(self.steering.progress - self.began, 0) / max(1 - self.began, 1e-9)

    def _member(self, parent: Member | None = None) -> Member:
        """The accepted plan, in its parent's line or at the head of a new one."""
        steering = self.steering
        line = parent.line if parent else steering.rng.random()
        return Member(steering.cost, line, snapshot(steering.plan.accepted))
