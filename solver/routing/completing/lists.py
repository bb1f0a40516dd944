"""A solution's routes as steps of work, and the faults in their order that no choice can mend."""

from dataclasses import dataclass, field

from ttcrp.problem import Action, InputError, Request, Route, Solution, Stop, Truck
from ttcrp.problem.spelling import listed, quoted
from ttcrp.solver.compiling.jit import Records
from ttcrp.solver.compiling.records import from_rows
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.completing.paths import ANY_YARD, STEP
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
        self.seconds = {r.follows.request: r for r in self.instance.requests if r.follows}
        self.most_kg = int(self.model.trailers.payload_kg.max())
        self.taken: set[tuple[bool, str]] = set()
        self.pickups: dict[str, tuple[Work, int]] = {}

    def work(self, route: Route, truck: int) -> Work:
        lorry, stops, parks = (
            self.instance.trucks[truck],
            list[tuple[int, Stop]](),
            dict[int, int](),
        )
        for number, stop in enumerate(route.stops, 1):
            if stop.action is Action.PARK:
                parks[len(stops)] = self._yard(lorry, number, stop, is_second=len(stops) in parks)
            elif stop.action is not Action.START:
                stops.append((number, stop))
        if stops[-1][1].action is not Action.END:
            stops.append((len(route.stops) + 1, Stop(action=Action.END)))
        work, rows = Work(route.truck, stops), []
        aboard: dict[str, int] = {}
        is_free = all(stop.action is not Action.TAKE_TRAILER for stop in route.stops)
        for step in range(len(stops)):
            task = self._task(work, step, truck)
            kind = m.RETURN if task == m.NONE else self.tasks[task][0]
            may_change = is_free and not aboard and kind in (m.PICKUP, m.HITCH, m.END)
            load = list(aboard)
            self._carry(work, step, kind, aboard)
            needs = self._needs(work, step, lorry, [self.requests[r] for r in aboard.keys() | load])
            if kind == m.RELOAD and step in parks:
                raise work.error(step, "the truck has to stay for it, and cannot park")
            choice = self._choice(work, step, task)
            rows.append((task, *choice, may_change, 0, *needs, parks.get(step, m.NONE)))
        work.steps = from_rows(rows, STEP)
        return work

    def _yard(self, truck: Truck, number: int, park: Stop, *, is_second: bool) -> int:
        place, yards = (
            f"truck {truck.id}, stop {number} (park)",
            {truck.start_site, *truck.end_sites},
        )
        if is_second:
            raise InputError("it follows another park", place=place, mend="Keep one of them.")
        if park.site is not None and park.site not in yards:
            mend = f"Name one of {listed(sorted(yards))}, or none."
            raise InputError(
                f"{quoted(park.site)} is no yard of this truck", place=place, mend=mend
            )
        return ANY_YARD if park.site is None else self.instance.site_index[park.site]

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
        stop = work.stops[step][1]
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

    def _needs(self, work: Work, step: int, truck: Truck, load: list[Request]) -> tuple[int, int]:
        """The room and the payload that the trailer must have at a step, with that load."""
        stop, model = work.stops[step][1], self.model
        units, weight_kg = sum(r.size.units for r in load), sum(r.weight_kg for r in load)
        request = self.requests.get(stop.request or "")
        if request and truck.id not in (request.trucks or [truck.id]):
            raise work.error(step, f"only {listed(request.trucks or ())} may serve it")
        if len(load) > 1 and (lone := next((each for each in load if each.alone), None)):
            raise work.error(step, f"{lone.id} has to ride alone")
        if units > model.trailer_units:
            raise work.error(step, f"the load would be {units} units, of {model.trailer_units}")
        most_kg = min(self.most_kg, weight_kg if truck.payload_kg is None else truck.payload_kg)
        if weight_kg > most_kg:
            raise work.error(step, f"the load would be {weight_kg:,} kg, of {most_kg:,}")
        if request and request.drop_trailer and (second := self.seconds.get(request.id)):
            weight_kg = max(weight_kg, second.weight_kg)
        return units, weight_kg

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
