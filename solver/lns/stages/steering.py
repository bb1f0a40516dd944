"""The controls of one search, which its stages set between two batches of iterations."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem.parts import NO_ROAD
from ttcrp.solver.compiling.jit import specialised
from ttcrp.solver.job import Job
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.iteration import iterate
from ttcrp.solver.lns.state import new_search
from ttcrp.solver.objective import CRITERIA, Objective, Score
from ttcrp.solver.routing.initial import load_routes
from ttcrp.solver.routing.model import NONE, Model
from ttcrp.solver.routing.plan import Plan, Routes, items_of, score_of
from ttcrp.solver.routing.tariff import DEAREST_PLAN

Stage: TypeAlias = Iterator[None]
"""A part of the search. Each time that it yields, a batch of iterations is run."""


class Prices(NamedTuple):
    """The objective in units of travel, which annealing can add up."""

    unserved: float
    truck: float

    def of(self, score: Score) -> float:
        return self.unserved * score.unserved + self.truck * score.trucks + score.travel


def prices_of(objective: Objective, model: Model) -> Prices:
    """Each criterion outweighs what one step can change in those that rank below it."""
    if objective.by_cost:
        return Prices(10 * DEAREST_PLAN, float(model.tariff.per_truck))
    first = objective.levels[0]
    if sum(map(bool, first)) > 1:
        return Prices(first.unserved / first.travel, first.trucks / first.travel)
    ranked = [CRITERIA[level.index(1)] for level in objective.levels]
    ranked += [name for name in CRITERIA if name not in ranked]
    costs = model.arcs.cost
    spans = {
        "unserved": model.request_count + 1,
        "trucks": tuning.TRUCKS_A_REQUEST_NEEDS,
        "travel": tuning.LONGEST_LEGS_A_TRUCK_SAVES
        * int(costs.max(initial=1, where=costs < NO_ROAD)),
    }
    prices, price = {}, 1.0
    for name in reversed(ranked):
        prices[name], price = price, price * spans[name]
    return Prices(prices["unserved"] / prices["travel"], prices["trucks"] / prices["travel"])


def typical_leg(model: Model) -> float:
    """The mean travel between the sites in use, which sets the scale of temperature and noise.

    Far outliers are capped, since some users write a huge number where there is no road.
    """
    sites = np.unique(model.options.site)
    sites = sites[:: 1 + len(sites) // tuning.SITES_FOR_THE_TYPICAL_LEG]
    costs = model.arcs.cost[np.ix_(sites, sites)]
    costs = costs[costs < NO_ROAD]
    if not costs.any():
        return 1.0
    cap = 20 * np.quantile(costs[costs > 0], 0.25)
    return max(float(np.minimum(costs, cap).mean()), 1.0)


class Steering:
    def __init__(self, job: Job, plan: Plan) -> None:
        self.job, self.plan, self.params = job, plan, job.params
        model = plan.model
        self.hopeless = job.prover.out_of_reach[model.requests.index[:-1]]
        self.search = new_search(plan, self.hopeless, job.params)
        self.control = self.search.control
        self.control.typical_leg = typical_leg(model)
        self.prices = prices_of(job.objective, model)
        self.subcontracts = bool((model.requests.worth < model.requests.legs).any())
        self.rng = np.random.default_rng(int(plan.rng.state))
        self.progress = 0.0  # the share of the budget that is spent
        self.annealing_began = 0.0  # at this progress
        self.iterations = 0
        self.last_goal_took = 0.0  # of the budget, to save the last truck or serve one more
        self.calm = 0.0  # the greater, the slower the absences grow in a pursuit
        self.is_divisible = False  # whether the stage works on one plan, which workers may divide
        self.batch = tuning.BATCH_ITERATIONS
        if job.iterations is not None:
            self.batch = min(self.batch, 1 + job.iterations // tuning.LEAST_BATCHES)
        self.iterate = specialised(iterate, self.search, 0)
        self._load_routes = specialised(load_routes, plan, plan.best, False)

    @property
    def accepted(self) -> Score:
        return score_of(self.plan.accepted)

    @property
    def best(self) -> Score:
        return score_of(self.plan.best)

    @property
    def goal(self) -> tuple[int, int] | None:
        """The unserved requests and trucks that are pursued, if those are not the best plan's."""
        goal = int(self.control.goal_unserved), int(self.control.fleet_limit)
        return None if goal[0] == NONE or goal == self.best[:2] else goal

    def standing(self, score: Score) -> tuple[int, ...]:
        """The criteria that rank before all costs."""
        return score[: 1 if self.job.objective.by_cost else 2]

    @cached_property
    def _least_unserved(self) -> int:
        """A bound on the search's count, which leaves out what a subcontractor takes."""
        requests, bound = self.plan.model.requests[:-1], self.job.prover.bounds().unserved
        subcontracted = int(np.maximum(requests.legs - requests.worth, 0).sum())
        return max(bound - subcontracted, int(requests.worth[self.hopeless].sum()))

    @property
    def is_far_off(self) -> bool:
        return self.may_serve_more and self.best.unserved >= self._least_unserved + tuning.FAR_OFF

    @property
    def may_serve_more(self) -> bool:
        """Whether the bound leaves room for that, and the objective asks for it first."""
        has_room = self.best.unserved > self._least_unserved
        return has_room and self.prices.unserved > max(self.prices.truck, 1)

    @property
    def cost(self) -> float:
        """Of the accepted plan, in units of travel."""
        return self.prices.of(self.accepted)

    @property
    def left(self) -> float:
        """The share of the annealing that is to come."""
        began = self.annealing_began
        return 1 - max(self.progress - began, 0) / max(1 - began, 1e-9)

    @property
    def may_empty(self) -> NDArray[np.int64]:
        """The accepted plan's routes that drive and have not begun."""
        has_begun = self.plan.model.trucks.fixed_stops > 1
        return np.flatnonzero(self.plan.accepted.routes.drives & ~has_begun)

    @property
    def parts(self) -> int:
        """Into how many the workers can divide the accepted plan. Links tie routes together."""
        model, least = self.plan.model, tuning.LEAST_SAMPLES_A_PART * self.params.sample_size
        by_routes = self.accepted.trucks // tuning.LEAST_ROUTES_A_PART
        by_requests = int(model.request_count / least)
        return 1 if model.rules.links else max(1, min(self.job.workers, by_routes, by_requests))

    @property
    def is_divided(self) -> bool:
        return not self.search.own_trucks.all()

    def progress_after(self, share: float) -> float:
        """When a further share of the annealing will have been spent."""
        return self.progress + share * (1 - self.annealing_began)

    def take(self, routes: Routes) -> None:
        """Makes routes the accepted plan, all of which the search may change."""
        self._load_routes(self.plan, routes, False)
        self.search.own_trucks[:], self.search.barred[:] = True, self.hopeless

    def give_up_unserved(self) -> None:
        """Until the next `take`. Their growing penalties would push served requests out."""
        self.search.barred[items_of(self.plan.unserved)] = True

    def empty(self, route: int) -> None:
        self.control.route_to_empty = route
        self.iterate(self.search, 0)

    def aim_at(self, unserved: int, trucks: int) -> None:
        """Aims to leave no more than some requests unserved, with no more than some trucks.

        A request's penalty then grows with its absences, as in the fleet minimisation of
        Christiaens and Vanden Berghe, so the plan changes until the hard ones have found a place.
        """
        control, leg = self.control, self.control.typical_leg
        control.goal_unserved, control.fleet_limit = unserved, trucks
        # Lateness can make one request dearer than any number of legs.
        dearest = self.plan.best.routes.cost.max(initial=0) if self.job.objective.by_cost else 0
        control.unserved_cost = max(self.params.unserved_penalty * leg, dearest)
        control.absence_cost = leg
        control.truck_cost, control.temperature = 0.0, tuning.FLEET_TEMPERATURE * leg
        control.most_retried, control.aiming_probability, control.is_short = 2, 0.9, False

    def relax(self, price: float, severity: float) -> None:
        """Keeps to the best plan's fleet. A request's price grows while it is left out."""
        control = self.control
        control.goal_unserved, control.fleet_limit = NONE, self.best.trucks
        control.unserved_cost = control.truck_cost = severity * price
        control.absence_cost = severity * control.typical_leg
        control.absence_step = tuning.RELAXED_ABSENCE_PENALTY
        control.most_retried, control.aiming_probability, control.is_short = 3, 0.5, False

    def follow_objective(self) -> None:
        control = self.control
        control.goal_unserved, control.fleet_limit = NONE, len(self.plan.model.trucks)
        control.unserved_cost, control.truck_cost = self.prices
        control.absence_cost = control.absence_step = 0.0
        control.aiming_probability = 0.5
        control.is_short = control.unbuilt == 0 and self.is_far_off
        control.most_retried = tuning.SHORT_RETRIED if control.is_short else 2

    def heat(self, heat: float) -> None:
        """Sets the annealing's temperature: the last at 0, and the first at 1."""
        control, last = self.control, self.params.end_temperature
        first = (
            self.params.start_temperature + tuning.EXTRA_TEMPERATURE * control.diversify_probability
        )
        temperature = last + heat * (first - last)
        if self.plan.model.rules.rounds:
            temperature *= tuning.ROUNDS_TEMPERATURE
        control.temperature = temperature * control.typical_leg
        self.subsidise(min(heat, 1.0))

    def subsidise(self, share: float) -> None:
        """Raises subcontractors' prices by a share of what it takes to get a truck going."""
        if self.subcontracts:
            tariff, control = self.plan.model.tariff, self.control
            legs = tuning.SUBSIDISED_LEGS * control.typical_leg
            control.subsidy = share * (tariff.per_truck + tariff.per_outing + legs)
