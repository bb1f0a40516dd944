"""The paths of all routes, kept in step where the two legs of an order are in different ones.

A first leg sets its hand-over: when the box is ready, and on which trailer. A route that is then
late asks for a sooner hand-over or for another trailer, and the first leg's route is found again.
"""

from bisect import bisect_left
from collections import defaultdict
from functools import partial

import numpy as np

from ttcrp.problem import InputError
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.solver.compiling.jit import Records, specialised
from ttcrp.solver.compiling.records import zeros
from ttcrp.solver.objective import Objective
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.completing.lists import Work
from ttcrp.solver.routing.completing.paths import (
    LAYERS_A_STEP,
    STEP,
    cheapest_path,
    new_network,
    trailer_bit,
)
from ttcrp.solver.routing.encoding import Encoding
from ttcrp.solver.routing.plan import IDLE_LENGTH, new_plan
from ttcrp.solver.routing.rng import new_rng

_SPARE_ROUNDS = 100


class Fleet:
    def __init__(
        self, encoding: Encoding, works: dict[int, Work], *, asks_for_trailers_first: bool
    ) -> None:
        self.encoding, self.works, self.lags_s = encoding, works, encoding.model.links.lag_s
        self.model = model = encoding.model._replace(links=encoding.model.links.copy())
        plan = new_plan(model, Objective(()), new_rng(0, 0), longest_route=IDLE_LENGTH)
        most_steps = max((len(work.steps) for work in works.values()), default=0)
        may_cut = bool(encoding.instance.features & WORKING_DAY_FEATURES)
        self.network = new_network(plan, most_steps, may_cut=may_cut)
        self.available, self.handovers = plan.candidate.available, plan.candidate.handovers
        self.find = specialised(cheapest_path, self.network, zeros(0, STEP), 0)
        self.paths: dict[int, Records] = {}
        self.stale = set(works)  # the routes that have to be found again
        self.steps_done = 0  # by the last path that was looked for
        self.requests = [self._ask_for_trailer, self._ask_for_time]
        self.requests = self.requests if asks_for_trailers_first else self.requests[::-1]
        self.causes: dict[int, InputError] = {}  # why a route has been asked for something
        # Each route's links, with the step of the first leg's delivery or the second leg's pickup.
        self.first_legs: dict[int, dict[int, int]] = defaultdict(dict)
        self.second_legs: dict[int, dict[int, int]] = defaultdict(dict)
        for route, work in works.items():
            tasks, work.steps.barred_trailers = model.tasks[work.steps.task], 0
            for step in np.flatnonzero((tasks.link != m.NONE) & (work.steps.task != m.NONE)):
                link, is_second = int(tasks.link[step]), m.is_pickup(tasks.kind[step])
                (self.second_legs if is_second else self.first_legs)[route][link] = int(step)
                self.handovers["second_route" if is_second else "first_route"][link] = route

    def settle(self) -> None:
        """Finds the stale routes again, and those that their hand-overs make stale."""
        for _ in range(len(self.handovers) + _SPARE_ROUNDS):
            for route in sorted(self.stale):
                self.reroute(route)
            if not self.stale:
                return
        route = min(self.stale)
        step = min((self.first_legs[route] | self.second_legs[route]).values())
        raise self.works[route].error(step, "the legs of some orders wait for each other in a ring")

    def reroute(self, route: int) -> None:
        self.stale.discard(route)
        if route in self.paths:
            self.lift(route)
        while (path := self._path_by_deadlines(route)) is None:
            step, error = self.steps_done, self.causes.get(route) or self._lateness(route)
            if not any(ask(route, step, error) for ask in self.requests):
                raise error
        before = {link: self.handovers[link].item() for link in self.first_legs[route]}
        path = self._hand_over(route, path)
        self.put(route, path)
        for link, old in before.items():
            if self.handovers[link].item() != old:
                self.stale.add(int(self.handovers.second_route[link]))

    def path(self, route: int) -> Records | None:
        self.steps_done, length = self.find(self.network, self.works[route].steps, route)
        return np.array(self.network.path[:length][::-1]) if length else None

    def lift(self, route: int) -> Records:
        """Takes a route's path away, and gives its draws back to their pools."""
        np.add.at(self.available, self.paths[route]["pool"], 1)
        return self.paths.pop(route)

    def put(self, route: int, path: Records) -> None:
        np.add.at(self.available, path["pool"], -1)
        self.paths[route] = path

    def dropped_trailers(self, route: int, path: Records) -> dict[int, int]:
        """For each first leg that leaves its trailer, that trailer's return task."""
        tasks = self.works[route].steps.task
        return {
            link: path["return_task"][np.argmax(path["task"] == tasks[step]) - 1]
            for link, step in self.first_legs[route].items()
            if self.model.tasks.kind[tasks[step]] == m.DROP
        }

    def draws(self, route: int) -> list[tuple[int, int, bool]]:
        """Each draw of a route's path: its pool, its step, and whether it is that step itself."""
        path, last = self.paths[route], LAYERS_A_STEP * len(self.works[route].steps)
        layers = [*(path["parent"][1:] // self.network.width).tolist(), last]
        return [
            (pool, (layer - 1) // LAYERS_A_STEP, layer % LAYERS_A_STEP == 0)
            for pool, layer in zip(path["pool"].tolist(), layers, strict=True)
            if pool != m.NO_POOL
        ]

    def _path_by_deadlines(self, route: int) -> Records | None:
        """With each first leg as late as its second can bear, as far as that is known."""
        for link in self.first_legs[route]:
            self._deliver_by(link, self.model.links.latest_s[link])
        return self.path(route)

    def _deliver_by(self, link: int, ready_s: int) -> None:
        """Moves a hand-over for its first leg alone."""
        self.model.links.lag_s[link] = self.lags_s[link] - (ready_s - self.handovers.at_s[link])

    def _hand_over(self, route: int, path: Records) -> Records:
        """Puts hand-overs off as far as a path needs. Gives one as cheap that keeps them."""
        handovers_s = {}
        for link, step in self.first_legs[route].items():
            task = self.works[route].steps.task[step]
            starts_s = path["departs_s"][path["task"] == task][0] - self.model.tasks.service_s[task]
            ready_s = max(starts_s + self.lags_s[link], self.handovers.at_s[link])
            if self.encoding.instance.driving_limits and self.model.rules.trials:
                # The driver who delivers soonest may lack the hours for the rest of the route.
                moments_s = range(ready_s, self.model.links.latest_s[link])
                can_keep = partial(self._can_keep, route, link, path["cost"][-1])
                ready_s += 0 if can_keep(ready_s) else bisect_left(moments_s, True, key=can_keep)
                self._deliver_by(link, ready_s)
                path = self.path(route)
            handovers_s[link] = ready_s
        for link, ready_s in handovers_s.items():
            self.handovers.at_s[link], self.model.links.lag_s[link] = ready_s, self.lags_s[link]
        for link, return_task in self.dropped_trailers(route, path).items():
            self.handovers.return_task[link] = return_task
        return path

    def _can_keep(self, route: int, link: int, cost: float, ready_s: int) -> bool:
        self._deliver_by(link, ready_s)
        path = self.path(route)
        return path is not None and bool(path["cost"][-1] <= cost + 1)

    def _ask_for_time(self, route: int, step: int, cause: InputError) -> bool:
        """For hand-overs that are just soon enough to get past a step. False if none are."""
        at_s, links = self.handovers.at_s, self.model.links
        old_s = {link: at_s[link] for link, at in self.second_legs[route].items() if at <= step}
        at_s[list(old_s)] = links.earliest_s[list(old_s)]
        is_helped = bool(old_s) and self._gets_past(route, step)
        for link, moment_s in old_s.items():
            is_late = partial(self._is_late_with, route, step, "at_s", link)
            if is_helped and is_late(moment_s):
                first_s = links.earliest_s[link]
                moment_s = first_s + bisect_left(range(first_s + 1, moment_s), True, key=is_late)
                links.latest_s[link] = moment_s
                self._tell_first_leg(link, cause)
            at_s[link] = moment_s
        return is_helped and self._gets_past(route, step)

    def _ask_for_trailer(self, route: int, step: int, cause: InputError) -> bool:
        """For one that goes back to where it leaves time for a step. False if none does."""
        returns = set(self.encoding.return_tasks.values())
        for link, at in reversed(self.second_legs[route].items()):
            first_route = self.handovers.first_route[link]
            drop = self.works[first_route].steps[self.first_legs[first_route][link]]
            if at > step or self.model.tasks.kind[drop.task] != m.DROP:
                continue
            old = self.handovers.return_task[link]
            late = {t for t in returns if self._is_late_with(route, step, "return_task", link, t)}
            barred = drop.barred_trailers | sum({trailer_bit(task) for task in late})
            fitting = [task for task in returns if not barred & trailer_bit(task)]
            self.handovers.return_task[link] = min(fitting, default=old)
            if fitting:
                drop.barred_trailers = barred
                self._tell_first_leg(link, cause)
                return True
        return False

    def _is_late_with(self, route: int, step: int, field: str, link: int, value: int) -> bool:
        self.handovers[field][link] = value
        return not self._gets_past(route, step)

    def _gets_past(self, route: int, step: int) -> bool:
        self._path_by_deadlines(route)
        return self.steps_done > step

    def _tell_first_leg(self, link: int, cause: InputError) -> None:
        route = int(self.handovers.first_route[link])
        self.stale.add(route)
        self.causes[route] = cause

    def _lateness(self, route: int) -> InputError:
        """Why the last path has got no further."""
        model, network, work, number = self.model, self.network, self.works[route], self.steps_done
        step, to_text = work.steps[number], self.encoding.instance.clock.to_text
        if step.task == m.NONE:
            return work.error(number, "the trailer cannot be returned there, or not in time")
        task = model.tasks[step.task]
        layers = range(LAYERS_A_STEP * number, LAYERS_A_STEP * (number + 1))
        nodes = np.hstack(
            [network.nodes[n * network.width : network.layers.end[n]] for n in layers]
        )
        is_bare = task.kind == m.TAKE or m.needs_no_trailer(task.kind)
        nodes = nodes[(nodes["cost"] < m.NEVER) & ((nodes["return_task"] == m.NONE) == is_bare)]
        if not len(nodes):
            fault = "its trailer cannot be returned" if is_bare else "no trailer can be fetched"
            return work.error(number, f"{fault} before it")
        if model.rules.equipment and not is_bare:
            trailers = model.trailers[nodes["return_task"]]
            if not any((trailers.units >= step.units) & (trailers.payload_kg >= step.weight_kg)):
                load = f"{step.units} units and {step.weight_kg:,} kg"
                return work.error(number, f"no trailer that it can have by then carries {load}")
        sites = model.options.site[task.first_option : task.end_option]
        drives_s = model.arcs.time_s[np.ix_(nodes["site"], sites if step.site < 0 else [step.site])]
        if drives_s.min() == m.NO_ROAD_S:
            return work.error(number, "there is no road to it")
        starts_s = int((np.maximum(nodes["departs_s"], task.release_s)[:, None] + drives_s).min())
        fault, is_linked = "the truck is there at {} at the soonest", task.link != m.NONE
        if is_linked and m.is_pickup(task.kind) and self.handovers.at_s[task.link] > starts_s:
            starts_s = int(self.handovers.at_s[task.link])
            fault = "its first leg has the box ready at {}"
        if starts_s > task.closes_s:
            deadline = "its shift ends" if task.kind == m.END else "the window closes"
            why = f"{deadline} at {to_text(int(task.closes_s))}"
        else:
            rules = ["the site's opening hours"] * model.rules.opening_hours
            rules += ["its shifts"] * bool(self.encoding.instance.trucks[route].shifts_s)
            rules += ["its park"] * bool(step.park != m.NONE)
            rules += ["the speeds at that hour"] * model.rules.traffic
            rules += ["the trailers' bookings"] * bool(
                task.kind == m.TAKE and model.rules.equipment
            )
            rules += ["the driving limits"] * bool(self.encoding.instance.driving_limits)
            rules += ["the windows of its second leg"] * bool(is_linked and task.kind >= m.DELIVERY)
            why = f"{' or '.join(rules)} then leave no time for it"
        return work.error(number, f"{fault.format(to_text(starts_s))}, and {why}")
