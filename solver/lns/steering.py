"""The controls of one search, which its stages set between two batches of iterations."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.compiling.jit import specialised
from ttcrp.solver.job import Job
from ttcrp.solver.lns.iteration import iterate
from ttcrp.solver.lns.prices import prices_of, typical_leg
from ttcrp.solver.lns.state import new_search
from ttcrp.solver.objective import Score
from ttcrp.solver.routing.loading import load_routes
from ttcrp.solver.routing.model import NONE
from ttcrp.solver.routing.plan import Plan, Routes, items_of, score_of

Stage: TypeAlias = Iterator[None]
"""A part of the search. Each time that it yields, a batch of iterations is run."""

# In typical legs.
_FIRST_TEMPERATURE = 0.9
_EXTRA_HEAT = 20.0  # on tiny instances, which have iterations to spare and few ways between plans
_LAST_TEMPERATURE = 0.03
_SQUEEZING_TEMPERATURE = 0.25
_UNSERVED_COST = 15.0
_ABSENCE_COST = 0.05
_GENTLE_TEMPERATURE = 0.07
_GENTLE_UNSERVED_COST = 3.0
_GENTLE_ABSENCE_COST = 0.0003
_LOOSE_ABSENCE_COST = 0.003
_RATIONING_TEMPERATURE = 0.5
_RATIONING_UNSERVED_COST = 8.0


class Steering:
    def __init__(self, job: Job, plan: Plan) -> None:
        self.job, self.plan = job, plan
        model = plan.model
        self.hopeless = job.prover.out_of_reach[model.requests.index[:-1]]
        self.search = new_search(plan, self.hopeless)
        self.control = self.search.control
        self.control.typical_leg = typical_leg(model)
        self.prices = prices_of(job.objective, model)
        self.rng = np.random.default_rng(int(plan.rng.state))
        self.progress = 0.0  # the share of the budget that is spent
        self.annealing_began = 0.0  # at this progress
        self.iterations = 0
        self.iterate = specialised(iterate, self.search, 0)
        self._load_routes = specialised(load_routes, plan, plan.best, False)

    @property
    def accepted(self) -> Score:
        return score_of(self.plan.accepted)

    @property
    def best(self) -> Score:
        return score_of(self.plan.best)

    @property
    def cost(self) -> float:
        """Of the accepted plan, in units of travel."""
        unserved, trucks, travel = self.accepted
        return self.prices.unserved * unserved + self.prices.truck * trucks + travel

    @property
    def steered_cost(self) -> float:
        """The same, at the prices that the controls have now."""
        unserved, trucks, travel = self.accepted
        control = self.control
        return float(control.unserved_cost * unserved + control.truck_cost * trucks + travel)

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

    def squeeze(self, unserved: int, trucks: int) -> None:
        """Aims to leave no more than some requests unserved, with no more than some trucks.

        A request's penalty then grows while it is left out, so the plan keeps changing until the
        hard ones have found a place.
        """
        control, leg = self.control, self.control.typical_leg
        control.goal_unserved, control.fleet_limit = unserved, trucks
        control.unserved_cost, control.absence_cost = _UNSERVED_COST * leg, _ABSENCE_COST * leg
        control.truck_cost, control.temperature = 0.0, _SQUEEZING_TEMPERATURE * leg
        control.most_retried, control.aiming_probability = 6, 0.8

    def squeeze_gently(self) -> None:
        """Keeps the aim, with penalties so low that travel still counts.

        Where trucks are short of time rather than caught in a few windows, only less travel makes
        room for more requests.
        """
        control, leg = self.control, self.control.typical_leg
        control.unserved_cost = _GENTLE_UNSERVED_COST * leg
        control.absence_cost = _GENTLE_ABSENCE_COST * leg
        control.temperature = _GENTLE_TEMPERATURE * leg
        self.search.absences[:] = 0

    def ration(self, heat: float) -> None:
        """Weighs each request against its travel. The heat runs from 1 down to 0."""
        control, leg = self.control, self.control.typical_leg
        control.goal_unserved, control.unserved_cost = NONE, _RATIONING_UNSERVED_COST * leg
        control.temperature = (_LAST_TEMPERATURE + heat * _RATIONING_TEMPERATURE) * leg

    def loosen(self, price: float) -> None:
        """Keeps to the best plan's fleet. A request's price grows while it is left out."""
        control = self.control
        control.goal_unserved, control.fleet_limit = NONE, self.best.trucks
        control.unserved_cost = control.truck_cost = price
        control.absence_cost = _LOOSE_ABSENCE_COST * control.typical_leg
        control.most_retried, control.aiming_probability = 3, 0.5

    def follow_objective(self) -> None:
        control = self.control
        control.goal_unserved, control.fleet_limit = NONE, len(self.plan.model.trucks)
        control.unserved_cost, control.truck_cost = self.prices
        control.absence_cost, control.most_retried, control.aiming_probability = 0.0, 2, 0.5

    def heat(self, heat: float) -> None:
        """Sets the annealing's temperature: the last at 0, and the first at 1."""
        control = self.control
        first = _FIRST_TEMPERATURE + _EXTRA_HEAT * control.diversify_probability
        temperature = _LAST_TEMPERATURE + heat * (first - _LAST_TEMPERATURE)
        control.temperature = temperature * control.typical_leg
