"""Starting from a solution, or from as much of it as still fits."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, permutations
from typing import Any, NamedTuple

import numpy as np

from ttcrp.problem import Action, InputError, Route, Solution, Stop
from ttcrp.solver.compiling.jit import entry_point
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.routing import index_set, model as m
from ttcrp.solver.routing.encoding import Encoding
from ttcrp.solver.routing.journal import commit, roll_back, touch
from ttcrp.solver.routing.links import pass_on_trailers
from ttcrp.solver.routing.plan import MOST_STOPS_ADDED, Plan, Routes, count_unserved, idle_routes
from ttcrp.solver.routing.schedule import reschedule
from ttcrp.solver.routing.stops import copy_choice
from ttcrp.solver.routing.timetable import fill_timetable
from ttcrp.solver.routing.trailers import repair_trailer_stops

_MOST_ORDERS_TRIED = 120


def load_solution(encoding: Encoding, plan: Plan, solution: Solution) -> None:
    """Loads what fits of a solution whose stops are named.

    It may have been made for another state of the instance. What the instance no longer has is
    passed over, and a route that is late gives up the requests that it has not begun.
    """
    _Loader(encoding, plan, solution).load()
    if encoding.model.rules.past:  # To do nothing may rank better, but would undo what is done.
        parts: Iterator[tuple[Any, Any]] = zip(plan.best, plan.accepted, strict=True)
        for best, loaded in parts:
            for key in loaded.dtype.names if loaded.ndim == 0 else [...]:
                best[key] = loaded[key]


class _Row(NamedTuple):
    task: int
    site: int
    pool: int


class _Loader:
    def __init__(self, encoding: Encoding, plan: Plan, solution: Solution) -> None:
        self.encoding, self.model, self.plan = encoding, encoding.model, plan
        model = encoding.model
        self.given = idle_routes(model, plan.candidate.stops.shape[1])
        self.available: list[int] = model.pools.count.tolist()
        # As lists, since Python reads a record array slowly.
        self.request_of: list[int] = model.tasks.request.tolist()
        self.tasks = model.tasks[["first_option", "end_option", "link"]].tolist()
        self.options = model.options.tolist()
        self.end_tasks: list[int] = model.trucks.end_task.tolist()
        self.stay_tasks: list[int] = model.requests.stay_task.tolist()
        self.is_begun: list[bool] = (model.requests.truck != m.NONE).tolist()
        self.fixed: list[int] = model.trucks.fixed_stops.tolist()
        self.other_leg: dict[int, int] = {}
        for first, second in model.links[["first", "second"]].tolist():
            self.other_leg[first], self.other_leg[second] = second, first
        has_trailers = (model.pools.return_task != m.NONE).tolist()
        self.pool_of = {
            (has_trailers[pool], member): pool
            for pool, members in enumerate(encoding.pool_members)
            for member in members
        }
        numbers = {truck.id: number for number, truck in enumerate(encoding.instance.trucks)}
        routes = {numbers[r.truck]: r for r in solution.routes if r.truck in numbers}
        # The past has the first claim on trailers and empties.
        self.rows = {n: self._rows(n, route, 1, self.fixed[n]) for n, route in routes.items()}
        for number, route in routes.items():
            self.rows[number] += self._rows(number, route, self.fixed[number], len(route.stops))
        self.changed = set(routes)
        self.routes_of = defaultdict(set)
        for number, rows in self.rows.items():
            for row in rows:
                self.routes_of[self.request_of[row.task]].add(number)

    def load(self) -> None:
        self._drop(self._incomplete())
        orders: dict[int, Iterator[list[_Row]]] = {}
        while (route := self._try()) != m.NONE:
            requests = {self.request_of[row.task] for row in self.rows.get(route, ())}
            if not self._drop(requests) and not self._drop_second_legs(route):
                order = next(orders.setdefault(route, self._orders(route)), None)
                if order is None:
                    raise self._stranded(route)
                self.rows[route] = order
                self.changed.add(route)

    def _rows(self, truck: int, route: Route, first: int, end: int) -> list[_Row]:
        """Of the parks, only those of the past are stops. The others are chosen anew."""
        rows: list[_Row] = []
        for stop in route.stops[first:end]:
            if stop.action is Action.PARK and first < self.fixed[truck]:
                has_trailer = bool(rows) and self.model.tasks.kind[rows[-1].task] < m.DROP
                site = self.encoding.instance.site_index[str(stop.site)]
                rows.append(_Row(m.park_task(self.model, has_trailer), site, m.NO_POOL))
            elif row := self._row(truck, stop):
                rows.append(row)
        return rows

    def _row(self, truck: int, stop: Stop) -> _Row | None:
        """The stop's own choice of site and pool if that is still open, and else any that is."""
        model, encoding = self.model, self.encoding
        number = {
            Action.TAKE_TRAILER: m.take_task(model),
            Action.RETURN_TRAILER: encoding.return_tasks.get(str(stop.trailer)),
            Action.END: self.end_tasks[truck],
        }.get(stop.action, encoding.request_tasks.get((str(stop.request), stop.action)))
        if number is None:
            return None
        (first, end, link), is_take = self.tasks[number], stop.action is Action.TAKE_TRAILER
        member = str(stop.trailer if is_take else stop.container)
        site = encoding.instance.site_index.get(str(stop.site))
        pool = self.pool_of.get((is_take, member), m.NO_POOL)
        options = [option for option in self.options[first:end] if self.available[option[1]] > 0]
        if not options:
            return None
        row = _Row(number, *min(options, key=lambda each: (each[0] != site, each[1] != pool)))
        self.available[row.pool] -= 1
        if link != m.NONE and stop.action is Action.PICKUP:
            handover = self.given.handovers[link]
            handover.at_s = handover.at_s if stop.start_s is None else stop.start_s
            handover.return_task = encoding.return_tasks.get(
                str(stop.trailer), handover.return_task
            )
        return row

    def _incomplete(self) -> set[int]:
        """The requests whose stops are not all there and in order, or whose other leg is not."""
        places = defaultdict(list)
        for route, rows in self.rows.items():
            for position, row in enumerate(rows):
                places[self.request_of[row.task]].append((row.task, route, position))
        places.pop(self.model.request_count, None)
        faulty = set()
        for request, found in places.items():
            tasks, routes, positions = zip(*found, strict=True)
            stay = self.stay_tasks[request]
            on_the_way = () if stay == m.NONE else (stay, stay + 1)
            is_whole = (
                tasks == (2 * request, *on_the_way, 2 * request + 1) and len(set(routes)) == 1
            )
            is_whole = is_whole and (stay == m.NONE or positions[1] + 1 == positions[2])
            if not is_whole and self.is_begun[request]:
                raise self._stranded(routes[0])
            if not is_whole or self.other_leg.get(request, request) not in places:
                faulty.add(request)
        return faulty

    def _drop(self, requests: set[int]) -> bool:
        """Leaves out requests, with their other legs, unless they have begun. False if none was."""
        requests = {r for r in requests - {self.model.request_count} if not self.is_begun[r]}
        requests |= {self.other_leg.get(request, request) for request in requests}
        requests = {request for request in requests if not self.is_begun[request]}
        routes = {route for request in requests for route in self.routes_of.pop(request, ())}
        for route in routes:
            rows = self.rows[route]
            self.rows[route] = [row for row in rows if self.request_of[row.task] not in requests]
        self.changed |= routes
        return bool(routes)

    def _drop_second_legs(self, route: int) -> bool:
        """Frees the deliveries of boxes aboard from the hand-overs that were planned for them."""
        tasks = [self.model.tasks[row.task] for row in self.rows[route][self.fixed[route] - 1 :]]
        links = [task.link for task in tasks if task.link != m.NONE]
        seconds = {int(self.model.links.second[link]) for link in links}
        links = [link for link in links if not self.is_begun[self.model.links.second[link]]]
        was_bound = any(self.given.handovers.at_s[links] < m.NEVER)
        self.given.handovers.at_s[links] = m.NEVER
        return self._drop(seconds) or was_bound

    def _orders(self, route: int) -> Iterator[list[_Row]]:
        """The route with the boxes aboard delivered in each order, and no trailer stop ahead."""
        rows, ahead = self.rows[route], self.fixed[route] - 1
        work = defaultdict(list)
        for row in rows[ahead:]:
            work[self.request_of[row.task]].append(row)
        work.pop(self.model.request_count, None)
        end = [row for row in rows[ahead:] if self.model.tasks.kind[row.task] == m.END]
        for order in islice(permutations(work.values()), _MOST_ORDERS_TRIED):
            yield [*rows[:ahead], *(row for box in order for row in box), *end]

    def _try(self) -> int:
        given, width = self.given, self.given.stops.shape[1] - MOST_STOPS_ADDED
        choices, lengths = np.asarray(given.stops)[["task", "site", "pool"]], given.routes.length
        for route in sorted(self.changed):
            rows = self.rows[route]
            end = self.end_tasks[route]
            if not rows or rows[-1].task != end:
                sites = [site for site, _ in self.options[slice(*self.tasks[end][:2])]]
                is_there = rows and rows[-1].site in sites
                rows.append(_Row(end, rows[-1].site if is_there else sites[0], m.NO_POOL))
            if len(rows) > width:
                return route
            choices[route, 1 : len(rows) + 1] = rows
            lengths[route] = len(rows) + 1
            self.changed.remove(route)
        return load_routes(self.plan, given, True)

    def _stranded(self, route: int) -> InputError:
        instance = self.encoding.instance
        ahead = {self.request_of[row.task] for row in self.rows[route][self.fixed[route] - 1 :]}
        boxes = [
            instance.requests[index].id
            for index in self.model.requests.index[sorted(ahead)]
            if index != m.NONE
        ]
        deliveries = f"deliver {', '.join(boxes)} and " if boxes else ""
        return InputError(
            f"after what has begun, it cannot {deliveries}reach its end in time",
            place=f"truck {instance.trucks[route].id}",
            mend="Widen those windows or the truck's shift, or correct the times of the past.",
        )


@entry_point
def load_routes(whole_plan: Plan, whole_routes: Routes, repairs: bool) -> int:
    """Gives NONE, or else a route that is infeasible, and then changes nothing.

    With `repairs`, trailer stops that are missing or wrong are put right.
    """
    plan, given = by_reference(whole_plan), by_reference(whole_routes)
    model, candidate = plan.model, plan.candidate
    for link in range(len(given.handovers)):
        candidate.handovers[link] = given.handovers[link]
        candidate.handovers[link].first_route = candidate.handovers[link].second_route = m.NONE
    for pool in range(len(model.pools)):
        candidate.available[pool] = model.pools[pool].count
    score = candidate.score
    score.unserved = score.fees = score.unserved_legs = score.outsource_cost = 0
    for request in range(model.request_count):
        index_set.add(plan.pending, request)
        count_unserved(plan, request, 1)
    for route in range(len(given.routes)):
        touch(plan, route)
        candidate.routes[route].length = given.routes[route].length
        for position in range(1, given.routes[route].length):
            stop, task = (
                given.stops[route, position],
                model.tasks[given.stops[route, position].task],
            )
            copy_choice(stop, candidate.stops[route, position])
            candidate.available[stop.pool] -= 1
            if m.is_pickup(task.kind):
                index_set.add(plan.inserted, task.request)
                count_unserved(plan, task.request, -1)
    for route in range(len(given.routes)):
        if (repairs and not repair_trailer_stops(plan, route)) or not reschedule(plan, route):
            roll_back(plan)
            return route
    late = pass_on_trailers(plan) if repairs and model.rules.links else m.NONE
    if late != m.NONE:
        roll_back(plan)
        return late
    commit(plan)
    # An entry point of its own would have all of `reschedule` compiled once more.
    if len(plan.timetable.visits):
        fill_timetable(plan)
    return m.NONE
