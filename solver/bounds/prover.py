"""Joins all arguments into one table: the least unserved requests for each number of trucks."""

from collections.abc import Callable, Sequence

import numpy as np

from ttcrp.problem import ContainerStock, Instance
from ttcrp.solver.bounds import conflicts, supplies, windows, workload
from ttcrp.solver.bounds.drives import Flags, Ints
from ttcrp.solver.bounds.links import most_hitches
from ttcrp.solver.bounds.relaxing import can_be_bounded
from ttcrp.solver.bounds.tasks import Tasks
from ttcrp.solver.result import Bounds


class BoundProver:
    """The quick bounds that come with every solve. Its work has fixed budgets, and no clock."""

    def __init__(
        self, instance: Instance, container_stock: ContainerStock | str = ContainerStock.LIMITED
    ) -> None:
        out_of_reach, least = _prove(instance, ContainerStock(container_stock))
        self.out_of_reach = out_of_reach
        """For each request, whether no solution serves it, not even by way of short cuts."""
        self.least_unserved: tuple[int, ...] = tuple(least.tolist())
        """At position k, a bound for every solution with at most k trucks."""

    def bounds(self, unserved: int | None = None) -> Bounds:
        """`trucks` holds for solutions that leave at most `unserved`; by default, its bound."""
        return _bounds(self.least_unserved, unserved)


def lower_bounds(
    instance: Instance,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    *,
    unserved: int | None = None,
    trucks: int | None = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Bounds:
    """The quick bounds and the flow bounds together. They take seconds, so `solve` does less.

    The bound on trucks holds for solutions that leave at most `unserved`, by default its own bound.
    That on travel holds for those that also use at most `trucks`, by default all.
    """
    from ttcrp.solver.bounds import flow  # Loads numba and scipy, which the quick bounds spare.

    stock = ContainerStock(container_stock)
    least = np.array(BoundProver(instance, stock).least_unserved)
    if not can_be_bounded(instance):
        return _bounds(least.tolist(), unserved)
    relaxation, fleets = flow.FlowBounds(instance, stock, should_stop), np.arange(len(least))
    known = int(least[-1])
    allowed = known if unserved is None else max(unserved, known)
    if allowed > known:
        least = np.maximum(least, relaxation.least_unserved(fleets, unserved=allowed - 1))
    if trucks is None or _bounds(least.tolist(), allowed).trucks < trucks:
        least = np.maximum(least, relaxation.least_unserved(fleets, unserved=allowed))
    bounds = _bounds(least.tolist(), allowed)
    most_trucks = int(fleets[-1]) if trucks is None else trucks
    travel = relaxation.least_travel(unserved=max(allowed, bounds.unserved), trucks=most_trucks)
    return bounds._replace(travel=travel)


def _bounds(least_unserved: Sequence[int], unserved: int | None) -> Bounds:
    fewest = least_unserved[-1]
    allowed = fewest if unserved is None else max(unserved, fewest)
    trucks = next(k for k, least in enumerate(least_unserved) if least <= allowed)
    return Bounds(unserved=fewest, trucks=trucks)


def _prove(instance: Instance, stock: ContainerStock) -> tuple[Flags, Ints]:
    count = len(instance.requests)
    if not can_be_bounded(instance):
        return np.zeros(count, dtype=np.bool_), np.array([count, *(0 for _ in instance.trucks)])
    tasks = windows.relaxed_tasks(instance, stock)
    servable = tasks.servable
    fleets = np.arange(min(len(instance.trucks), most_hitches(instance), count) + 1)
    least = _for_lack_of_trucks(instance, tasks.select(servable), fleets)
    for unserved, short in supplies.shortages(instance, stock, servable):
        others = _for_lack_of_trucks(instance, tasks.select(servable & ~short), fleets)
        least = np.maximum(least, unserved + others)
    return ~servable, least + (~servable).sum()


def _for_lack_of_trucks(instance: Instance, tasks: Tasks, fleets: Ints) -> Ints:
    bounds = [np.where(fleets == 0, tasks.size, 0)]
    if tasks.size:
        bounds.append(conflicts.aboard_bound(tasks, fleets))
        bounds.append(conflicts.crowd_bound(tasks, fleets))
        bounds.append(conflicts.clique_bound(tasks, fleets))
        bounds.append(workload.workload_bound(tasks, instance.trucks, fleets))
    least: Ints = np.maximum.reduce(bounds)
    return least
