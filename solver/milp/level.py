"""One level of the objective while it is being solved."""

import math
from dataclasses import dataclass

import highspy

from ttcrp.solver.milp.network import Network
from ttcrp.solver.milp.plans import Plan, arcs_of
from ttcrp.solver.milp.shared_rows import Block, Cost
from ttcrp.solver.milp.watch import Watch

_ROUNDING = 1e-3
_RELATIVE_ROUNDING = 1e-12
_MAX_SEED = 2**31 - 1


@dataclass(kw_only=True)
class Level:
    """Minimise `cost` subject to `blocks`. `plan` is the best so far, and `bound` is proved."""

    network: Network
    cost: Cost
    blocks: list[Block]
    most_trucks: int
    plan: Plan
    bound: int
    watch: Watch
    seed: int

    @property
    def value(self) -> int:
        return self.value_of(self.plan)

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.value

    @property
    def is_open(self) -> bool:
        return not (self.is_proved or self.watch.is_over())

    def value_of(self, plan: Plan) -> int:
        return self.cost.constant + int(self.cost.of_arc[arcs_of(plan)].sum())

    def offer(self, plan: Plan) -> None:
        """Keeps a legal plan if it is better and, in exact arithmetic, meets the shared rows."""
        if self.value_of(plan) < self.value and all(b.holds(arcs_of(plan)) for b in self.blocks):
            self.plan = plan

    def raise_bound(self, bound: float) -> None:
        """Costs are whole numbers, so a bound rounds up once rounding noise is taken off."""
        if bound >= self.value:
            self.bound = self.value
        elif bound > self.bound:
            noise = _ROUNDING + _RELATIVE_ROUNDING * abs(bound)
            self.bound = max(self.bound, math.ceil(bound - noise))

    def run(self, highs: highspy.Highs) -> float:
        """Solves a model of this level to a zero gap, or until stopped, and returns its bound.

        The model holds the plan in hand, so a claim that it has no solution would prove nothing.
        """
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", 0.0)
        highs.setOptionValue("random_seed", self.seed % _MAX_SEED)
        highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
        self.watch.run(highs)
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == highspy.HighsModelStatus.kOptimal:
            # HiGHS ends once its bound is within one unit of a whole-numbered objective.
            return float(round(info.objective_function_value))
        stopped = highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt
        return float(info.mip_dual_bound) if status in stopped else -math.inf
