"""Thermal cycling: a population of plans, each heated and cooled again and again."""

import math

from ttcrp.solver.lns.loosening import Loosening
from ttcrp.solver.lns.population import Member, Population
from ttcrp.solver.lns.steering import Stage
from ttcrp.solver.routing.plan import snapshot

_CYCLE_ITERATIONS = 0.03  # times the cube of the number of requests
_LEAST_CYCLE_ITERATIONS = 4000
_LEAST_CYCLES = 30  # of all workers together
_LEAST_LOOSE_CYCLES = 90  # unless it is small, a loose plan gains more from one long cooling
_MOST_REQUESTS = 125  # with more, a cycle spoils as much in one place as it gains in another
_MOST_PLANS = 40
_TOLERANCE = 1.5  # in typical legs, by which a plan may at first be worse than the one it replaces
# Shares of the annealing.
_FOUNDING = 0.25
_NARROWING = 2 / 3
# Shares of the first temperature, to which a cycle heats.
_LAST_HEAT = 0.2
_HEAT_FACTORS = 0.4, 1.4

_SCATTER_PROBABILITY = 0.25
# In cycles.
_LONGEST_SCATTER = 0.3
_LONGEST_GATHERING = 2.0


class Cycling:
    def __init__(self, loosening: Loosening) -> None:
        self.loosening, self.steering, self.population = loosening, loosening.steering, Population()
        requests = self.steering.plan.model.request_count
        self.cycle_iterations = max(_CYCLE_ITERATIONS * requests**3, _LEAST_CYCLE_ITERATIONS)
        self.scatter_cycles = _LONGEST_SCATTER

    def plans_for(self, iterations: float) -> int:
        """The size of population that so many iterations a worker can afford, or 0."""
        requests = self.steering.plan.model.request_count
        cycles = iterations * self.steering.job.workers / self.cycle_iterations
        is_small = self.cycle_iterations == _LEAST_CYCLE_ITERATIONS
        least = _LEAST_LOOSE_CYCLES if self.loosening.applies and not is_small else _LEAST_CYCLES
        if cycles < least or requests > _MOST_REQUESTS:
            return 0
        return min(round(math.sqrt(cycles)), _MOST_PLANS)

    def run(self, size: int) -> Stage:
        """Founds a population, and then improves ever fewer of its plans, ever more gently."""
        steering, population, rng = self.steering, self.population, self.steering.rng
        yield from self._cool(1.0)
        population.offer(self._member(), 0.0)
        while True:
            left = steering.left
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
        last = steering.iterations + self.cycle_iterations
        while steering.iterations < last:
            self.loosening.heat(heat * ((last - steering.iterations) / self.cycle_iterations) ** 2)
            yield

    def _member(self, parent: Member | None = None) -> Member:
        """The accepted plan, in its parent's line or at the head of a new one."""
        steering = self.steering
        line = parent.line if parent else steering.rng.random()
        return Member(steering.cost, line, snapshot(steering.plan.accepted))
