"""The course of one search: construct, serve more, drive fewer trucks, then anneal."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Self

import numpy as np

from ttcrp.solver.bounds import servable_alone
from ttcrp.solver.job import Job
from ttcrp.solver.lns.iteration import iterate
from ttcrp.solver.lns.prices import prices_of
from ttcrp.solver.lns.state import new_search
from ttcrp.solver.routing.jit import specialised
from ttcrp.solver.routing.model import NONE
from ttcrp.solver.routing.plan import Plan, Routes, score_of
from ttcrp.solver.routing.transfer import adopt

P: dict[str, float] = {
    "p0": 0.2,
    "p1": 1,
    "p2": 10,
    "p3": 4,
    "p4": 0,
    "p5": 0,
    "p6": 0.01,
    "p7": 0.1,
    "p26": 0,
    "p8": 1,
    "p9": 2,
    "p10": 0,
    "p11": 2,
    "p12": 2,
    "p13": 20000,
    "p14": 0.5,
    "p15": 1,
    "p16": 0.5,
    "p17": 0.5,
    "p18": 0.1,
    "p19": 1,
    "p20": 2,
    "p21": 0.03,
    "p22": 0.02,
    "p23": 0.05,
    "p24": 0.05,
    "p25": 0.5,
    "fp10": 3,
    "fp20": 4,
    "ftc": 5,
    "fU": 10,
    "fA": 1,
    "fT": 1,
    "freset": 0,
    "U": 100,
    "A": 0,
    "T0": 0.6,
    "T1": 0.02,
    "adapt": 0,
    "share": 0.5,
    "fade": 0,
    "decay": 1,
    "regrow": 10,
    "fleet_share": 0.6,
    "patience": 0.1,
    "far": 0.4,
    "follow": 0.3,
    "p28": 0.1,
    "p27": 0,
    "p29": 4,
    "p30": 0.5,
    "p31": 0,
    "p32": 0,
    "p33": 0,
    "p34": 0,
}

_BATCH_ITERATIONS = 400
_LEAST_BATCHES = 200


class _Stage(Enum):
    BUILDING = auto()
    SERVING = auto()
    SHRINKING = auto()
    ANNEALING = auto()


class Worker:
    def __init__(self, job: Job, plan: Plan) -> None:
        self.job, self.plan = job, plan
        self.search = new_search(
            plan, ~np.array(servable_alone(job.instance, job.container_stock), bool)
        )
        self.control = self.search.control
        self.iterate = specialised(iterate, self.search, 0)
        self.adopt = specialised(adopt, plan, plan.best.stops, plan.best.routes)
        costs = plan.model.arcs.cost
        sites = np.unique(plan.model.options.site)
        self.typical_leg = (
            max(float(costs[np.ix_(sites, sites)].mean()), 1.0) if sites.size else 1.0
        )
        self.prices = prices_of(job.objective, int(costs.max()), plan.model.request_count)
        self.batch = _BATCH_ITERATIONS
        if job.iterations is not None:
            self.batch = min(self.batch, 1 + job.iterations // _LEAST_BATCHES)
        self.control.slack = self.typical_leg
        if len(plan.model.trucks):
            self.control.regrow_chance = min(
                0.3, P["regrow"] / max(plan.model.request_count, 1) ** 2
            )
        self._enter(_Stage.BUILDING, 0.0)

    @property
    def is_built(self) -> bool:
        return self.stage is not _Stage.BUILDING

    def advance(self, most_iterations: int, progress: float) -> int:
        if self.stage is _Stage.BUILDING:
            self.iterate(self.search, min(self.control.unbuilt, _BATCH_ITERATIONS))
            if self.control.unbuilt == 0:
                self._next_goal(progress)
            return 0
        if self.stage is _Stage.ANNEALING:
            cooled = (progress - self.since) / max(1 - self.since, 1e-9)
            self.control.temperature = self.typical_leg * P["T0"] * (P["T1"] / P["T0"]) ** cooled
        elif self.plan.accepted.score.unserved <= self.control.goal_unserved:
            self._next_goal(progress)
        elif progress > min(self.since + self._patience(), P["fleet_share"]):
            self._give_up(progress)
        done: int = self.iterate(self.search, min(most_iterations, self.batch))
        self.closest = min(
            self.closest, self.plan.accepted.score.unserved - self.control.goal_unserved
        )
        return done

    def meet(self, crew: Sequence[Self], progress: float) -> None:
        key = self.job.objective.key
        leader = min(crew, key=lambda worker: key(score_of(worker.plan.best)))
        mine, theirs = score_of(self.plan.best), score_of(leader.plan.best)
        if mine[:2] != theirs[:2] and key(theirs) < key(mine):
            self._take(leader.plan.best)
            if self.stage in (_Stage.SERVING, _Stage.SHRINKING):
                self._next_goal(progress)
        elif leader is not self and self.stage is _Stage.ANNEALING and progress >= P["follow"]:
            self._take(leader.plan.best)

    def _patience(self) -> float:
        return P["patience"] * (1 if self.closest <= 1 else P["far"])

    def _next_goal(self, progress: float) -> None:
        """Serves one more request if the bounds allow it, and else tries with a truck less."""
        best = score_of(self.plan.best)
        could_serve_more = best.unserved > self.job.prover.bounds().unserved
        if (
            could_serve_more
            and self.stage is not _Stage.SHRINKING
            and self.prices.unserved > self.prices.truck > 0
            and self.prices.unserved > 1
        ):
            self._enter(_Stage.SERVING, progress)
            self.control.goal_unserved = best.unserved - 1
        else:
            self._shrink(progress)

    def _give_up(self, progress: float) -> None:
        self._take(self.plan.best)
        if self.stage is _Stage.SERVING:
            self._shrink(progress)
        else:
            self._enter(_Stage.ANNEALING, progress)

    def _shrink(self, progress: float) -> None:
        best = score_of(self.plan.best)
        could_shrink = best.trucks > self.job.prover.bounds(best.unserved).trucks
        if not could_shrink or self.prices.truck < self.typical_leg or progress > P["fleet_share"]:
            self._enter(_Stage.ANNEALING, progress)
            return
        if score_of(self.plan.accepted)[:2] != best[:2]:
            self._take(self.plan.best)
        self._enter(_Stage.SHRINKING, progress)
        routes = self.plan.accepted.routes
        self.control.route_to_empty = np.where(routes.drives, routes.length, np.inf).argmin()
        self.control.fleet_limit, self.control.goal_unserved = best.trucks - 1, best.unserved
        self.iterate(self.search, 0)

    def _enter(self, stage: _Stage, progress: float) -> None:
        self.stage, self.since, self.closest = stage, progress, self.plan.model.request_count
        control = self.control
        control.fleet_limit, control.goal_unserved = len(self.plan.model.trucks), NONE
        is_fleet = stage in (_Stage.SERVING, _Stage.SHRINKING)
        for k, v in {
            **P,
            **({k[1:]: v for k, v in P.items() if k[:2] == "fp"} if is_fleet else {}),
        }.items():
            if k[0] == "p" and k[1:].isdigit():
                self.search.p[int(k[1:])] = v
        if is_fleet:
            control.truck_cost = 0.0
            control.unserved_cost = P["fU"] * self.typical_leg
            control.absence_cost = P["fA"] * self.typical_leg
            control.temperature = P["fT"] * self.typical_leg
        else:
            control.unserved_cost, control.truck_cost = self.prices
            control.absence_cost = 0.0
            control.temperature = P["T0"] * self.typical_leg

    def _take(self, routes: Routes) -> None:
        self.adopt(self.plan, routes.stops, routes.routes)
