"""Completing lists of stops: their order stays, and trailers, depots, empties and times are chosen.

Each route is a cheapest path of its own. Routes that want more of a pool than it has bid for it:
its price rises until enough of them go elsewhere. A second leg waits for its first in the same way,
as the hand-over moves later round by round.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.solver.compiling.jit import Records, specialised
from ttcrp.solver.compiling.records import zeros
from ttcrp.solver.objective import Objective
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.completing.lists import Work, listed_work
from ttcrp.solver.routing.completing.paths import LAYERS_A_STEP, STEP, cheapest_path, new_network
from ttcrp.solver.routing.decoding import to_solution
from ttcrp.solver.routing.encoding import Encoding, encode
from ttcrp.solver.routing.initial import load_routes
from ttcrp.solver.routing.plan import IDLE_LENGTH, idle_routes, new_plan
from ttcrp.solver.routing.rng import new_rng

_ROUNDS = 300
_FIRST_BID = 0.002  # times the mean leg
_BID_GROWTH = 1.06
_PROHIBITIVE = 1e13
_POLISHING_ROUNDS = 3
# What a second of a first leg's delivery costs. Each is tried if those before leave a leg late.
_URGENCIES = 0.0, 10.0, 10_000.0
_DAY_S = 24 * 3600


def complete(
    instance: Instance,
    solution: Solution,
    container_stock: ContainerStock = ContainerStock.LIMITED,
) -> Solution:
    """Gives the routes all that they do not state, and their earliest times under every rule.

    Stated sites, trailers and empties are kept, and stated times are not. InputError names a stop
    that cannot be had.
    """
    encoding = encode(instance, container_stock)
    works = listed_work(encoding, solution)
    for urgency in _URGENCIES[:-1] if len(encoding.model.links) else ():
        try:
            return _Completion(encoding, works, urgency).solution()
        except InputError:
            continue
    return _Completion(encoding, works, _URGENCIES[-1]).solution()


class _Completion:
    def __init__(self, encoding: Encoding, works: dict[int, Work], urgency: float) -> None:
        self.encoding, self.works, model = encoding, works, encoding.model
        self.model = model = model._replace(links=model.links.copy())
        self.lags_s = encoding.model.links.lag_s
        plan = new_plan(model, Objective(()), new_rng(0, 0), longest_route=IDLE_LENGTH)
        self.network = new_network(plan, max((len(w.steps) for w in works.values()), default=0))
        self.available, self.handovers = plan.candidate.available, plan.candidate.handovers
        self.find = specialised(cheapest_path, self.network, zeros(0, STEP), 0)
        self.paths: dict[int, Records] = {}
        self.first_legs: dict[int, list[tuple[int, int]]] = {}  # each one's step and link
        self.second_routes: dict[int, int] = {}
        for route, work in works.items():
            tasks, self.first_legs[route] = model.tasks[work.steps.task], []
            for step in np.flatnonzero((tasks.link != m.NONE) & (work.steps.task != m.NONE)):
                if m.is_pickup(tasks.kind[step]):
                    self.second_routes[tasks.link[step]] = route
                else:
                    self.first_legs[route].append((step, tasks.link[step]))
                    work.steps.cost_a_second[step] = urgency
        self.stale = set(works)  # the routes that have to be found again

    def solution(self) -> Solution:
        self._settle()
        self._bid()
        self._polish()
        model, longest = self.encoding.model, max(map(len, self.paths.values()), default=1) + 1
        routes = idle_routes(model, longest)
        routes.handovers[:] = self.handovers
        for route, path in self.paths.items():
            routes.routes.length[route] = len(path) + 1
            for field in ("task", "site", "pool"):
                routes.stops[field][route, 1 : len(path) + 1] = path[field]
        plan = new_plan(model, Objective(()), new_rng(0, 0), longest_route=longest)
        if load_routes(plan, routes, False) != m.NONE:
            raise AssertionError("a completed route cannot be scheduled")
        return to_solution(replace(self.encoding, pool_members=self._members()), plan.accepted)

    def _settle(self) -> None:
        """Finds the stale routes again, and those that their hand-overs make stale."""
        for _ in range(len(self.handovers) + _ROUNDS):
            for route in sorted(self.stale):
                self.stale.remove(route)
                self._route(route)
            if not self.stale:
                return
        route = min(self.stale)
        links = self.model.tasks.link[self.works[route].steps.task]
        fault = "this route and those with its other legs wait for each other without end"
        raise self.works[route].error(int(np.argmax(links != m.NONE)), fault)

    def _bid(self) -> None:
        """Raises the price of each pool that is overdrawn, until none is."""
        prices, legs = self.network.prices, sum(map(len, self.paths.values()))
        bid = _FIRST_BID * max(sum(map(self._travel, self.paths)) / max(legs, 1), 1)
        for _ in range(_ROUNDS):
            if self.available.min() >= 0:
                return
            prices[self.available < 0] += bid
            self.network.penalties[:], bid = bid, bid * _BID_GROWTH
            for route, path in self.paths.items():
                if self.available[path["pool"]].min() < 0:
                    self._route(route)
            self._settle()
        if self.available.min() < 0:
            raise self._shortage()

    def _polish(self) -> None:
        """Lets each route have, free of charge, what the others have left."""
        self.network.prices[:], self.network.penalties[:] = 0.0, _PROHIBITIVE
        for _ in range(_POLISHING_ROUNDS):
            for route, old in self.paths.items():
                travel = self._travel(route)
                self._put(route, None)
                path = self._path(route)
                self._put(route, old if path is None else path)
                is_dearer = self.available.min() < 0 or self._travel(route) >= travel
                if is_dearer or self._trailers_passed_on(route) != self._trailers_passed_on(
                    route, old
                ):
                    self._put(route, old)

    def _route(self, route: int) -> None:
        """Finds a route's path, and moves the hand-overs of its first legs to suit it."""
        self._put(route, None)
        links = [link for _, link in self.first_legs[route]]
        before = self.handovers[links].tolist() if links else []
        path = self._path_with_later_handovers(route) if links else self._path(route)
        if path is None:
            raise self._lateness(route)
        self._put(route, path)
        for link, return_task in self._trailers_passed_on(route).items():
            self.handovers.return_task[link] = return_task
        for link, old in zip(links, before, strict=True):
            if self.handovers[link].item() != old:
                self.stale.add(self.second_routes[link])

    def _path_with_later_handovers(self, route: int) -> Records | None:
        """The cheapest that the second legs' windows allow, with hand-overs as early as it can."""
        model, at_s, legs = self.model, self.handovers.at_s, self.first_legs[route]
        for _, link in legs:
            self._allow(link, model.links.latest_s[link] - at_s[link])
        path = self._path(route)
        if path is None:
            return None
        for step, link in legs:
            task, most_s = (
                self.works[route].steps.task[step],
                model.links.latest_s[link] - at_s[link],
            )
            starts_s = path["departs_s"][path["task"] == task][0] - model.tasks.service_s[task]
            delay_s = max(starts_s + self.lags_s[link] - at_s[link], 0)
            if self.encoding.instance.driving_limits:
                delay_s, path = self._least_delay_s(route, link, path, delay_s, most_s)
            at_s[link] += delay_s
            self._allow(link, 0)
        return path

    def _least_delay_s(
        self, route: int, link: int, path: Records, least_s: int, most_s: int
    ) -> tuple[int, Records]:
        """Bisects, since the driver who delivers soonest may lack the hours for the rest."""
        delay_s = least_s
        while least_s < most_s:
            self._allow(link, delay_s)
            found = self._path(route)
            if found is not None and found["cost"][-1] <= path["cost"][-1] + 1:
                most_s, path = delay_s, found
            else:
                least_s = delay_s + 1
            delay_s = min((least_s + most_s) // 2, 2 * least_s + _DAY_S)
        return most_s, path

    def _allow(self, link: int, delay_s: int) -> None:
        """Lets a first leg be so late for its hand-over, by which the second leg still goes."""
        self.model.links.lag_s[link] = self.lags_s[link] - delay_s

    def _path(self, route: int) -> Records | None:
        length = self.find(self.network, self.works[route].steps, route)
        self.failed_step = -1 - length
        return np.array(self.network.path[:length][::-1]) if length > 0 else None

    def _put(self, route: int, path: Records | None) -> None:
        """Gives the route's draws back to their pools, and makes those of its new path."""
        if (old := self.paths.get(route)) is not None:
            np.add.at(self.available, old["pool"], 1)
        if path is not None:
            np.add.at(self.available, path["pool"], -1)
        self.paths[route] = path

    def _travel(self, route: int) -> int:
        model = self.model
        sites = [model.tasks.site[model.trucks.start_task[route]], *self.paths[route]["site"]]
        return int(model.arcs.cost[sites[:-1], sites[1:]].sum())

    def _trailers_passed_on(self, route: int, path: Records | None = None) -> dict[int, int]:
        """For each first leg's link, the return task of the trailer that brings the box."""
        path, tasks = self.paths[route] if path is None else path, self.works[route].steps.task
        return {
            link: path["return_task"][np.argmax(path["task"] == tasks[step]) - 1]
            for step, link in self.first_legs[route]
            if self.model.tasks.kind[tasks[step]] == m.DROP
        }

    def _draws(self, route: int) -> list[tuple[int, int, bool]]:
        """Each draw of a route's path: its pool, its step, and whether it is that step itself."""
        path, width = self.paths[route], self.network.width
        layers = np.append(
            path["parent"][1:] // width, LAYERS_A_STEP * len(self.works[route].steps)
        )
        return [
            (pool, (layer - 1) // LAYERS_A_STEP, layer % LAYERS_A_STEP == 0)
            for pool, layer in zip(path["pool"].tolist(), layers.tolist(), strict=True)
            if pool != m.NO_POOL
        ]

    def _members(self) -> list[list[str]]:
        """Each pool's trailers or empties in the order in which they are taken."""
        stated = Counter(
            (int(work.steps.pool[step]), name)
            for work in self.works.values()
            for step, name in work.members.items()
        )
        free = [
            iter([name for name in names if (pool, name) not in stated])
            for pool, names in enumerate(self.encoding.pool_members)
        ]
        members: list[list[str]] = [[] for _ in free]
        for route in sorted(self.paths):
            for pool, step, is_step in self._draws(route):
                name = self.works[route].members.get(step) if is_step else None
                members[pool].append(name or next(free[pool]))
        return members

    def _shortage(self) -> InputError:
        route, pool, step = max(
            (route, pool, step)
            for route in self.paths
            for pool, step, _ in self._draws(route)
            if self.available[pool] < 0
        )
        thing = "empty" if self.model.pools.return_task[pool] == m.NONE else "trailer"
        return self.works[route].error(step, f"other stops need every {thing} that it could have")

    def _lateness(self, route: int) -> InputError:
        """Why no node reached the step at which the last path failed."""
        model, network, clock = self.model, self.network, self.encoding.instance.clock
        work, number = self.works[route], self.failed_step
        step, layers = (
            work.steps[number],
            range(LAYERS_A_STEP * number, LAYERS_A_STEP * (number + 1)),
        )
        nodes = np.concatenate(
            [network.nodes[n * network.width : network.layers.end[n]] for n in layers]
        )
        if step.task == m.NONE:
            return work.error(number, "the trailer cannot be returned there, or not in time")
        task = model.tasks[step.task]
        is_bare = task.kind == m.TAKE or m.needs_no_trailer(task.kind)
        nodes = nodes[(nodes["cost"] < m.NEVER) & ((nodes["return_task"] == m.NONE) == is_bare)]
        sites = model.options.site[task.first_option : task.end_option]
        sites = sites if step.site == m.NONE else [step.site]
        if not len(nodes):
            fault = "its trailer cannot be returned" if is_bare else "no trailer can be fetched"
            return work.error(number, f"{fault} before it")
        drives_s = model.arcs.time_s[np.ix_(nodes["site"], sites)]
        if drives_s.min() == m.NO_ROAD_S:
            return work.error(number, "there is no road to it")
        starts_s = int((np.maximum(nodes["departs_s"], task.release_s)[:, None] + drives_s).min())
        fault = "the truck is there at {} at the soonest"
        if (
            task.link != m.NONE
            and m.is_pickup(task.kind)
            and self.handovers.at_s[task.link] > starts_s
        ):
            starts_s, fault = (
                int(self.handovers.at_s[task.link]),
                "its first leg has the box ready at {}",
            )
        fault = fault.format(clock.to_text(starts_s))
        if starts_s > task.closes_s:
            deadline = "its shift ends" if task.kind == m.END else "the window closes"
            fault += f", and {deadline} at {clock.to_text(int(task.closes_s))}"
        else:
            rules = ["the site's opening hours"] * model.rules.opening_hours
            rules += ["the driving limits"] * bool(self.encoding.instance.driving_limits)
            fault += f", and then {' or '.join(rules)} make it too late"
        return work.error(number, fault)
