"""Rules on trailers: `trailer`, `capacity` and `drop`."""

from collections.abc import Iterator

from ttcrp.problem import TRAILER_UNITS, Action, Stop
from ttcrp.validators.catalogue import CARGO_ACTIONS
from ttcrp.validators.plan import Plan, Step
from ttcrp.validators.rules.breach import Breach, at


def trailer(plan: Plan) -> Iterator[Breach]:
    """A container moves only on a trailer, and a truck pulls one at most.

    A trailer is taken once in the whole plan, and ends empty at its return site, or dropped.
    No truck ends with one. Where it is taken and returned is a matter for `site`.
    """
    yield from _taking(plan)
    for step in plan.doing(Action.PICKUP):
        if not step.hitched:
            yield at(step, "the truck has no trailer for this container")
    for step in plan.doing(*CARGO_ACTIONS, Action.RETURN_TRAILER):
        if step.hitched and step.stop.trailer != step.hitched.trailer:
            yield at(step, f"the truck pulls {_named(step.hitched)}, not {_named(step.stop)}")
    for step in plan.doing(Action.RETURN_TRAILER):
        if not step.hitched and not step.dropped:
            yield at(step, "the truck has no trailer to return")
        elif step.hitched and step.load_units:
            problem = f"{_named(step.hitched)} is returned with {_units(step.load_units)} on it"
            yield at(step, problem, step.load_units)
    for *_, last in plan.routes:
        if last.hitched:
            yield at(last, f"the truck ends with {_named(last.hitched)}")


def _taking(plan: Plan) -> Iterator[Breach]:
    first: dict[str, Step] = {}
    for step in plan.doing(Action.TAKE_TRAILER):
        stop = step.stop
        if step.hitched:
            yield at(step, f"the truck already pulls {_named(step.hitched)}")
        if stop.trailer is None:
            if stop.site is None or stop.site in plan.catalogue.trailer_depots:
                yield at(step, "no trailer is left here")
        elif (earlier := first.setdefault(stop.trailer, step)) is not step:
            yield at(step, f"{_named(stop)} is already taken at {earlier}")


def capacity(plan: Plan) -> Iterator[Breach]:
    """The load never passes 2 units."""
    for step in plan.doing(Action.PICKUP):
        if request := step.request:
            excess = step.load_units + request.size.units - TRAILER_UNITS
            if excess > 0:
                load = f"{request.id} ({request.size}ft) joins a load of {_units(step.load_units)}"
                yield at(step, f"{_units(excess)} too many: {load}", excess)


def drop(plan: Plan) -> Iterator[Breach]:
    """A `drop_trailer` delivery leaves the trailer there, with that container alone on it.

    No other stop does. A dropped trailer is not used again.
    """
    for step in plan.steps:
        stop = step.stop
        if stop.action is not Action.DELIVERY:
            if stop.drop_trailer:
                yield at(step, f"only a delivery can drop a trailer, and this is a {stop.action}")
        elif request := step.request:
            others = step.load_units - request.size.units
            if request.drop_trailer and not stop.drop_trailer:
                yield at(step, f"the trailer must be dropped with {request.id}")
            elif stop.drop_trailer and not request.drop_trailer:
                yield at(step, f"the trailer may not be dropped with {request.id}")
            elif stop.drop_trailer and step.partner and others:
                yield at(step, f"the trailer is dropped with {_units(others)} more on it", others)
    yield from _use_after_drop(plan)


def _use_after_drop(plan: Plan) -> Iterator[Breach]:
    for step in plan.doing(Action.PICKUP, Action.RETURN_TRAILER):
        returning = step.stop.action is Action.RETURN_TRAILER
        if step.dropped and (returning or step.stop.trailer == step.dropped.trailer):
            yield at(step, f"{_named(step.dropped)} is used again after it was dropped")
    drops = {
        step.hitched.trailer: step
        for step in plan.doing(Action.DELIVERY)
        if step.stop.drop_trailer and step.hitched and step.hitched.trailer
    }
    for step in plan.doing(Action.TAKE_TRAILER):
        left = drops.get(step.stop.trailer or "")
        if left and left.hitched is not step.stop and left.departure_s <= step.start_s:
            yield at(step, f"{_named(step.stop)} is taken again after it was dropped at {left}")


def _named(stop: Stop) -> str:
    return "a trailer" if stop.trailer is None else f"trailer {stop.trailer}"


def _units(count: int) -> str:
    return "1 unit" if count == 1 else f"{count:,} units"
