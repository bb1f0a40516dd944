"""Joins all arguments into one table: the least unserved requests for each number of trucks."""

import numpy as np

from ttcrp.problem import ContainerStock, Instance
from ttcrp.solver.bounds.conflicts import aboard_bound, clique_bound, crowd_bound
from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.bounds.supplies import shortages
from ttcrp.solver.bounds.tasks import Tasks, relaxed_tasks
from ttcrp.solver.bounds.workload import workload_bound
from ttcrp.solver.result import Bounds


class BoundProver:
    """Does the work once, within fixed budgets and with no clock. Queries then cost nothing."""

    def __init__(
        self, instance: Instance, container_stock: ContainerStock | str = ContainerStock.LIMITED
    ) -> None:
        stock = ContainerStock(container_stock)
        tasks = relaxed_tasks(instance, stock)
        servable = tasks.servable
        self.out_of_reach = ~servable
        """For each request, whether no solution serves it, not even by way of short cuts."""
        # Every truck that serves a request uses up a trailer.
        fleets = np.arange(min(len(instance.trucks), len(instance.trailers), tasks.size) + 1)
        least = _for_lack_of_trucks(instance, tasks.select(servable), fleets)
        for unserved, short in shortages(instance, stock, servable):
            others = _for_lack_of_trucks(instance, tasks.select(servable & ~short), fleets)
            least = np.maximum(least, unserved + others)
        self.least_unserved: tuple[int, ...] = tuple((least + (~servable).sum()).tolist())
        """At position k, a bound for every solution with at most k trucks."""

    def bounds(self, unserved: int | None = None) -> Bounds:
        """`trucks` holds for solutions that leave at most `unserved`; by default, its bound."""
        fewest = self.least_unserved[-1]
        allowed = fewest if unserved is None else max(unserved, fewest)
        trucks = next(k for k, least in enumerate(self.least_unserved) if least <= allowed)
        return Bounds(unserved=fewest, trucks=trucks)


def lower_bounds(
    instance: Instance,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    *,
    unserved: int | None = None,
) -> Bounds:
    """Bounds the unserved requests, and the trucks of any solution that leaves at most `unserved`.

    `unserved` defaults to its own bound.
    """
    return BoundProver(instance, container_stock).bounds(unserved)


def _for_lack_of_trucks(instance: Instance, tasks: Tasks, fleets: Ints) -> Ints:
    if not tasks.size:
        return np.zeros_like(fleets)
    least: Ints = np.maximum.reduce(
        [
            aboard_bound(tasks, fleets),
            crowd_bound(tasks, fleets),
            clique_bound(tasks, fleets),
            workload_bound(tasks, instance.trucks, fleets),
        ]
    )
    least[0] = tasks.size
    return least
