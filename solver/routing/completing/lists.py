"""A solution's routes as steps of work, and the faults in their order that no choice can mend."""

from dataclasses import dataclass, field

from ttcrp.problem import Action, InputError, Route, Solution, Stop
from ttcrp.problem.spelling import quoted
from ttcrp.solver.compiling.jit import Records
from ttcrp.solver.compiling.records import from_rows
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.completing.paths import STEP
from ttcrp.solver.routing.encoding import Encoding

_MEND = "Change the order of the stops, or leave that request out."


@dataclass(eq=False)
class Work:
    """One truck's steps, which are its stops from the one after its start to its end."""

    truck: str
    stops: list[tuple[int, Stop]]  # with their numbers in the route as it was given
    steps: Records = None
    members: dict[int, str] = field(default_factory=dict)  # the trailer or empty that a step names

    def error(self, step: int, fault: str, mend: str = _MEND) -> InputError:
        number, stop = self.stops[step]
        what = stop.action.replace("_", " ") + (f" of {stop.request}" if stop.request else "")
        return InputError(fault, place=f"truck {self.truck}, stop {number} ({what})", mend=mend)


def listed_work(encoding: Encoding, solution: Solution) -> dict[int, Work]:
    """By the number of each truck that has a request to serve."""
    numbers = {truck.id: number for number, truck in enumerate(encoding.instance.trucks)}
    reader, works = _Reader(encoding), {}
    for route in solution.routes:
        if not any(stop.action in (Action.PICKUP, Action.DELIVERY) for stop in route.stops):
            continue
        if route.truck not in numbers or numbers[route.truck] in works:
            fault = "it has two routes" if route.truck in numbers else "the instance has none such"
            mend = "Give each of the instance's trucks one route at most."
            raise InputError(fault, place=f"truck {route.truck}", mend=mend)
        works[numbers[route.truck]] = reader.work(route, numbers[route.truck])
    reader.check_legs()
    return works


class _Reader:
    def __init__(self, encoding: Encoding) -> None:
        self.encoding, self.instance, self.model = encoding, encoding.instance, encoding.model
        self.requests = {request.id: request for request in self.instance.requests}
        self.tasks = self.model.tasks[["kind", "first_option", "end_option"]].tolist()
        self.options = self.model.options.tolist()
        has_trailers = (self.model.pools.return_task != m.NONE).tolist()
        self.pools = {
            (has_trailers[pool], member): pool
            for pool, members in enumerate(encoding.pool_members)
            for member in members
        }
        self.taken: set[tuple[bool, str]] = set()
        self.pickups: dict[str, tuple[Work, int]] = {}

    def work(self, route: Route, truck: int) -> Work:
        stops = [each for each in enumerate(route.stops, 1) if each[1].action is not Action.START]
        if stops[-1][1].action is not Action.END:
            stops.append((len(route.stops) + 1, Stop(action=Action.END)))
        work, rows = Work(route.truck, stops), []
        aboard: dict[str, int] = {}
        is_free = all(stop.action is not Action.TAKE_TRAILER for stop in route.stops)
        for step in range(len(stops)):
            task = self._task(work, step, truck)
            kind = m.RETURN if task == m.NONE else self.tasks[task][0]
            may_change = is_free and not aboard and kind in (m.PICKUP, m.HITCH, m.END)
            self._carry(work, step, kind, aboard)
            rows.append((task, *self._choice(work, step, task), may_change, 0))
        work.steps = from_rows(rows, STEP)
        return work

    def check_legs(self) -> None:
        for request in self.instance.requests:
            legs = (request.id, request.follows.request) if request.follows else ()
            for leg, other in zip(legs, legs[::-1], strict=True):
                if leg in self.pickups and other not in self.pickups:
                    work, step = self.pickups[leg]
                    fault = f"its other leg, {other}, is in no route"
                    raise work.error(step, fault, "Serve both legs, or neither.")

    def _task(self, work: Work, step: int, truck: int) -> int:
        stop = work.stops[step][1]
        if stop.action is Action.END and step < len(work.stops) - 1:
            raise work.error(step, "further stops follow it", "Put it last.")
        task = {
            Action.TAKE_TRAILER: m.take_task(self.model),
            Action.RETURN_TRAILER: m.NONE,
            Action.END: int(self.model.trucks.end_task[truck]),
        }.get(stop.action, self.encoding.request_tasks.get((str(stop.request), stop.action)))
        if task is None:
            raise work.error(step, "it names no request of the instance", "Name one.")
        return task

    def _carry(self, work: Work, step: int, kind: int, aboard: dict[str, int]) -> None:
        """Changes what is aboard, which maps each request to the step of its pickup."""
        stop, instance = work.stops[step][1], self.instance
        name = str(stop.request)
        if kind == m.END and aboard:
            raise work.error(min(aboard.values()), "this truck never delivers it")
        if stop.action is Action.DELIVERY and aboard.pop(name, None) is None:
            raise work.error(step, "the box is not aboard")
        if aboard and kind in (m.HITCH, m.DROP, m.TAKE, m.RETURN):
            raise work.error(step, f"the trailer is left, with {next(iter(aboard))} still on it")
        if stop.action is not Action.PICKUP:
            return
        if self.pickups.setdefault(name, (work, step)) != (work, step):
            raise work.error(step, "the request is served twice", "Serve it once.")
        link, before = self.requests[name].follows, work.stops[step - 1][1]
        if (
            link
            and link.stay
            and (before.request, before.action) != (link.request, Action.DELIVERY)
        ):
            raise work.error(step, f"it must come straight after the delivery of {link.request}")
        aboard[name] = step
        units = sum(self.requests[each].size.units for each in aboard)
        weight_kg = sum(self.requests[each].weight_kg for each in aboard)
        if units > instance.trailer_units:
            raise work.error(step, f"the load would be {units} units, of {instance.trailer_units}")
        if instance.payload_kg is not None and weight_kg > instance.payload_kg:
            raise work.error(
                step, f"the load would be {weight_kg:,} kg, of {instance.payload_kg:,}"
            )

    def _choice(self, work: Work, step: int, task: int) -> tuple[int, int]:
        """The site and the pool that a stop states."""
        stop, site, pool = work.stops[step][1], m.NONE, m.NONE
        mend, is_take = "Name another, or none.", stop.action is Action.TAKE_TRAILER
        if stop.site is not None:
            if stop.site not in self.instance.site_index:
                raise work.error(step, f"the instance has no site {quoted(stop.site)}", mend)
            site = self.instance.site_index[stop.site]
        if task == m.NONE:
            return site, pool
        options = self.options[slice(*self.tasks[task][1:])]
        if not options:
            raise work.error(step, "no depot has or takes such a box or trailer")
        name = stop.trailer if is_take else stop.container
        if name is not None and options[0][1] != m.NO_POOL:
            if (is_take, name) in self.taken or (is_take, name) not in self.pools:
                raise work.error(step, f"{quoted(name)} is not in stock, or is taken already", mend)
            self.taken.add((is_take, name))
            pool, work.members[step] = self.pools[is_take, name], name
        if not any(site in (m.NONE, at) and pool in (m.NONE, of) for at, of in options):
            stated = " at ".join(quoted(each) for each in (name, stop.site) if each)
            raise work.error(step, f"it cannot use {stated}", mend)
        return site, pool
