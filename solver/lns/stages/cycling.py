"""Thermal cycling: a population of plans, each heated and cooled again and again."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.stages.relaxation import Relaxation
from ttcrp.solver.lns.stages.steering import Stage
from ttcrp.solver.routing.plan import Routes, snapshot


class Member(NamedTuple):
    cost: float
    line: float  # names the founder from which it descends
    routes: Routes
    standing: tuple[int, ...]


class Population:
    """One plan of each line, cheapest first. A plan can replace only its own ancestor.

    So a line that is ahead early does not crowd out one that would end better.
    """

    def __init__(self) -> None:
        self.members: list[Member] = []

    def offer(self, child: Member, tolerance: float) -> None:
        """Takes a plan in, unless its ancestor is cheaper by more than the tolerance."""
        is_known = any(member.cost == child.cost for member in self.members)
        ancestors = [member for member in self.members if member.line == child.line]
        if not is_known and all(child.cost < member.cost + tolerance for member in ancestors):
            self.gather([child, *(m for m in self.members if m.line != child.line)])

    def gather(self, members: Iterable[Member]) -> None:
        """Keeps the cheapest of each line, if it serves as much with as few trucks as any."""
        ranked = sorted(members, key=lambda member: member.cost)
        lines: dict[float, Member] = {}
        for member in ranked:
            if member.standing == ranked[0].standing:
                lines.setdefault(member.line, member)
        self.members = list(lines.values())

    def keep(self, size: int) -> None:
        del self.members[size:]


class Cycling:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.steering, self.population = (
            relaxation,
            relaxation.steering,
            Population(),
        )
        requests = self.steering.plan.model.request_count
        self.cycle_iterations = max(
            tuning.CYCLE_ITERATIONS * requests**3, tuning.LEAST_CYCLE_ITERATIONS
        )
        self.perturbing_cycles = tuning.LONGEST_PERTURBING

    def plans_for(self, iterations: float) -> int:
        """The size of population that so many iterations a worker can afford, or 0."""
        requests = self.steering.plan.model.request_count
        iterations *= self.steering.job.workers
        is_small = self.cycle_iterations == tuning.LEAST_CYCLE_ITERATIONS
        if is_small and self.steering.job.objective.by_cost:
            # Priced iterations are dear, and one cooling often ends in the wrong valley.
            shortest = max(tuning.CYCLE_ITERATIONS * requests**3, tuning.SHORTEST_PRICED_CYCLE)
            wanted = max(iterations / tuning.PRICED_CYCLES, shortest)
            self.cycle_iterations = min(self.cycle_iterations, wanted)
        cycles = iterations / self.cycle_iterations
        least = (
            tuning.LEAST_RELAXED_CYCLES
            if self.relaxation.applies and not is_small
            else tuning.LEAST_CYCLES
        )
        if cycles < least or requests > tuning.MOST_CYCLED_REQUESTS:
            return 0
        return min(round(math.sqrt(cycles)), self.steering.params.max_population)

    def run(self, size: int) -> Stage:
        """Founds a population, and then improves ever fewer of its plans, ever more gently."""
        steering, population, rng = self.steering, self.population, self.steering.rng
        yield from self._cool(1.0)
        population.offer(self._member(), 0.0)
        while True:
            left = steering.left
            population.keep(max(2, round(size * min(1, left / tuning.NARROWING_SHARE))))
            is_founding = len(population.members) < size and left > 1 - tuning.FOUNDING_SHARE
            parent = population.members[rng.integers(len(population.members))]
            steering.take(parent.routes)
            if is_founding or rng.random() < tuning.PERTURBING_PROBABILITY:
                yield from self._perturb(1.0 if is_founding else rng.random() ** 2)
                if steering.accepted.unserved > parent.routes.score.unserved:
                    continue
            heat = (tuning.LAST_CYCLE_HEAT + (1 - tuning.LAST_CYCLE_HEAT) * left) * rng.uniform(
                *tuning.CYCLE_HEAT_FACTORS
            )
            yield from self._cool(1.0 if is_founding else heat)
            tolerance = tuning.CYCLE_TOLERANCE * steering.control.typical_leg * left**2
            population.offer(self._member(None if is_founding else parent), tolerance)

    def _perturb(self, extent: float) -> Stage:
        """Tries for a while to do without a truck, and then to serve everything with it again.

        In a tight fleet heat alone moves little, since most steps would leave a request out.
        """
        steering = self.steering
        (unserved, trucks, _), routes = steering.accepted, steering.may_empty
        if not len(routes):
            return
        steering.empty(steering.rng.choice(routes))
        yield from self._aim_at(unserved, trucks - 1, extent * self.perturbing_cycles)
        yield from self._aim_at(unserved, trucks, tuning.LONGEST_RECOVERY)
        # The tighter the fleet, the less far a plan can stray and still come back.
        factor = 2 if steering.accepted.unserved <= unserved else 0.25
        self.perturbing_cycles = min(self.perturbing_cycles * factor, tuning.LONGEST_PERTURBING)

    def _aim_at(self, unserved: int, trucks: int, cycles: float) -> Stage:
        steering = self.steering
        steering.aim_at(unserved, trucks)
        last = steering.iterations + cycles * self.cycle_iterations
        while steering.accepted.unserved > unserved and steering.iterations < last:
            yield

    def _cool(self, heat: float) -> Stage:
        steering = self.steering
        last = steering.iterations + self.cycle_iterations
        while steering.iterations < last:
            self.relaxation.heat(heat * ((last - steering.iterations) / self.cycle_iterations) ** 2)
            yield

    def _member(self, parent: Member | None = None) -> Member:
        """The accepted plan, in its parent's line or at the head of a new one."""
        steering = self.steering
        line = parent.line if parent else steering.rng.random()
        standing = steering.standing(steering.accepted)
        return Member(steering.cost, line, snapshot(steering.plan.accepted), standing)
