"""The last stage, which lowers the travel by thermal cycling.

A plan settles early on who serves what, and slower cooling does little to undo that. So iterations
to spare go to further coolings from a milder heat, of which only the gains are kept, and then to
several plans. A large instance has none to spare, and is cooled once.
"""

import math

from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.stages.fleet import drive_fewer, serve_one_more
from ttcrp.solver.lns.stages.population import Member, Population
from ttcrp.solver.lns.stages.relaxation import Relaxation
from ttcrp.solver.lns.stages.steering import Stage, Steering
from ttcrp.solver.routing.plan import snapshot


class Annealing:
    def __init__(self, steering: Steering) -> None:
        self.steering, self.population = steering, Population()

    def run(self) -> Stage:
        steering = self.steering
        steering.annealing_began, before = steering.progress, steering.iterations
        self.relaxation = Relaxation(steering)
        self.population.offer(self._member())
        steering.follow_objective()
        steering.heat(tuning.TIMED_HEAT)
        while 1 - steering.left < tuning.TIMED_SHARE:
            yield
        iterations = (steering.iterations - before) / (1 - steering.left)
        cycle = self._cycle_iterations(iterations)
        steering.batch = min(steering.batch, math.ceil(cycle / tuning.LEAST_BATCHES_A_CYCLE))
        if iterations >= tuning.LEAST_CYCLES * steering.parts * cycle:
            yield from self._cycle(cycle / iterations)
        steering.is_divisible = True
        needed = tuning.ITERATIONS_FOR_FULL_HEAT * max(steering.plan.model.request_count, 1)
        while True:  # the budget ends it
            vigour = min(iterations * steering.parts * steering.left / needed, 1.0)
            yield from self._cool(vigour**0.5 * steering.left, 1.0, vigour)

    def _cycle_iterations(self, iterations: float) -> float:
        """Priced iterations are dear, and one cooling of them often ends in the wrong valley."""
        least: float = tuning.LEAST_CYCLE_ITERATIONS
        if self.steering.job.objective.by_cost:
            least = min(least, max(iterations / tuning.PRICED_CYCLES, tuning.SHORTEST_PRICED_CYCLE))
        return float(
            max(tuning.CYCLE_ITERATIONS * self.steering.plan.model.request_count**3, least)
        )

    def _cycle(self, share: float) -> Stage:
        """With a share of the annealing for each cycle. A smaller fleet gets a new population."""
        steering = self.steering
        cycles = steering.job.workers / share
        size = (cycles / tuning.CYCLES_FOR_ONE_PLAN) ** tuning.POPULATION_POWER
        size = min(size, steering.params.max_population)
        while True:
            founders = math.ceil(size * steering.left / steering.job.workers)
            founding = tuning.FOUNDING_SHARE * steering.left
            for _ in range(founders):
                self._take_any()
                yield from self._cool(1.0, max(share, founding / founders))
                self.population.offer(self._member())
            yield from self._improve(size, share)
            self.relaxation = Relaxation(steering)

    def _improve(self, size: float, share: float) -> Stage:
        """Ever fewer of the plans. Once they cease to gain, it tries again to save a truck."""
        steering, population, rng = self.steering, self.population, self.steering.rng
        heat, leg = tuning.REHEAT, steering.control.typical_leg
        best, gained_at = steering.best, steering.progress
        while True:
            left = steering.left
            population.keep(max(math.ceil(size * min(left / tuning.NARROWING_SHARE, 1)), 1))
            parent = self._take_any()
            if steering.best != best:
                best, gained_at = steering.best, steering.progress
            elif steering.progress > gained_at + tuning.STALE_SHARE:
                yield from drive_fewer(steering, is_retry=True)
                if steering.best.trucks < best.trucks:
                    population.offer(self._member())
                    return
                gained_at = steering.progress
                continue
            if steering.may_serve_more and rng.random() < tuning.PURSUIT_PROBABILITY:
                yield from serve_one_more(steering, steering.progress_after(share))
                population.offer(self._member())
                continue
            yield from self._cool(heat * rng.uniform(*tuning.REHEAT_FACTORS), share)
            child = self._member(parent)
            population.offer(child, tuning.CYCLE_TOLERANCE * leg * left**2)
            if abs(child.cost - parent.cost) <= tuning.SAME_VALLEY * leg:
                heat = min(heat * tuning.WARMING, tuning.MOST_REHEAT)
            elif child.cost > parent.cost:
                heat *= tuning.CHILLING

    def _cool(self, heat: float, share: float, vigour: float = 1.0) -> Stage:
        """For a share of the annealing, or for all the rest if little else would be left."""
        steering, best, began = self.steering, self.steering.best, self.steering.left
        share = max(share if began > 1.5 * share else began, 1e-9)
        self.relaxation.restart(share * (1 - steering.annealing_began), vigour)
        left = 1.0  # of this cooling
        while left > 0:
            if self.relaxation.is_lost(left):
                patience = min(tuning.WINNING_BACK * share, steering.left / 2)
                yield from self.relaxation.win_back(steering.progress_after(patience))
                share = max(min(share, steering.left / left), 1e-9)
                began = steering.left + (1 - left) * share
            self.relaxation.steer(heat * left**tuning.COOLING_POWER, left)
            yield
            left = 1 - (began - steering.left) / share
        if steering.best != best or self.relaxation.is_behind:
            steering.take(steering.plan.best)

    def _take_any(self) -> Member:
        members = self.population.members
        member = members[int(self.steering.rng.integers(len(members)))]
        self.steering.take(member.routes)
        return member

    def _member(self, parent: Member | None = None) -> Member:
        """The accepted plan, in its parent's line or at the head of a new one."""
        steering = self.steering
        line = parent.line if parent else steering.rng.random()
        standing = steering.standing(steering.accepted)
        return Member(steering.cost, line, snapshot(steering.plan.accepted), standing)
