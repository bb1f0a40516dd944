"""How a dispatcher answers a new order."""

from enum import StrEnum
from typing import Any, Protocol

from ttcrp.online.waiting import held_back
from ttcrp.problem import ContainerStock, Instance, Solution
from ttcrp.replanning.start import start_from
from ttcrp.solver.timing import Schedule
from ttcrp.solving import solve


class Policy(Protocol):
    """A function that `simulate` calls for a new plan whenever orders come in."""

    def __call__(self, known: Instance, plan: Solution | None, now_s: int | None, /) -> Solution:
        """A valid plan for the orders that are `known`, which keeps what `plan` has begun by now.

        At the outset, `plan` and `now_s` are None.
        """


class PolicyName(StrEnum):
    """Both search in full for the orders that are known from the outset."""

    REOPTIMISE = "reoptimise"
    INSERT = "insert"


def built_in(name: PolicyName, stock: ContainerStock, **search: Any) -> Policy:
    """`search` holds the arguments for each call of `solve`."""

    def decide(known: Instance, plan: Solution | None, now_s: int | None) -> Solution:
        options = dict(search)
        if plan is not None:
            options["initial"] = start_from(known, plan, stock, now_s)
            if name is PolicyName.INSERT:
                options["iterations"] = 0
        result = solve(known, container_stock=stock, schedule=Schedule.EARLIEST, **options)
        return held_back(known, result.solution, now_s, stock)

    return decide
