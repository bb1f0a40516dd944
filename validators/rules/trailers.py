"""Rules on trailers: `trailer`, `capacity`, `weight` and `drop`."""

from collections.abc import Iterator

from ttcrp.problem import Action, Request, Stop, Trailer
from ttcrp.problem.spelling import counted
from ttcrp.validators.catalogue import CARGO_ACTIONS
from ttcrp.validators.replay import Breach, Replay, Step, at


def trailer(replay: Replay) -> Iterator[Breach]:
    """A container moves only on a trailer, and a truck pulls one at most.

    A trailer is taken once in the whole plan, and ends empty at its return site, or dropped.
    One under a box comes with that box, to a truck that has none. No truck ends with a trailer.
    None is taken before it is available. Where it is taken and returned is a matter for `site`.
    """
    yield from _hitching(replay)
    for step in replay.doing(Action.PICKUP):
        if not step.hitched and not step.hitches:
            yield at(step, "the truck has no trailer for this container")
    for step in replay.doing(*CARGO_ACTIONS, Action.RETURN_TRAILER):
        if step.hitched and not step.hitches and step.stop.trailer != step.hitched.trailer:
            yield at(step, f"the truck pulls {_named(step.hitched)}, not {_named(step.stop)}")
    for step in replay.doing(Action.RETURN_TRAILER):
        if not step.hitched and not step.dropped:
            yield at(step, "the truck has no trailer to return")
        elif step.hitched and step.load_units:
            problem = (
                f"{_named(step.hitched)} is returned with {counted(step.load_units, 'unit')} on it"
            )
            yield at(step, problem, step.load_units)
    for *_, last in replay.routes:
        if last.hitched:
            yield at(last, f"the truck ends with {_named(last.hitched)}")


def _hitching(replay: Replay) -> Iterator[Breach]:
    first: dict[str, Step] = {}
    for step in (step for step in replay.steps if step.hitches):
        stop = step.stop
        if step.hitched:
            box = f", and {step.request.id} stands on one" if step.request else ""
            yield at(step, f"the truck already pulls {_named(step.hitched)}{box}")
        free_s = replay.catalogue.trailer_free_s(stop)
        if free_s is not None and (early_s := free_s - step.start_s) > 0:
            free = f"{_named(stop)} is available from {replay.catalogue.to_text(free_s)}"
            yield at(step, f"{early_s:,} s early: {free}", early_s)
        if step.request:
            if (under := _trailer_under(step.request, replay)) not in (None, stop.trailer):
                yield at(step, f"{step.request.id} stands on trailer {under}, not {_named(stop)}")
        elif stop.trailer is None:
            if stop.site is None or stop.site in replay.catalogue.trailer_depots:
                yield at(step, "no trailer is left here")
        elif request := replay.catalogue.boxes_on_trailers.get(stop.trailer):
            yield at(step, f"{_named(stop)} comes only with the pickup of {request.id}")
        elif (earlier := first.setdefault(stop.trailer, step)) is not step:
            yield at(step, f"{_named(stop)} is already taken at {earlier}")


def _trailer_under(request: Request, replay: Replay) -> str | None:
    if request.follows is None:
        return request.trailer
    delivery = replay.step_of(Action.DELIVERY, request.follows.request)
    return delivery.hitched.trailer if delivery and delivery.hitched else None


def capacity(replay: Replay) -> Iterator[Breach]:
    """The load never passes the trailer's room, and a box that is `alone` shares it with none."""
    instance = replay.catalogue.instance
    for step in replay.doing(Action.PICKUP):
        if (request := step.request) is None:
            continue
        pulled = _pulled(step, replay)
        room_units = instance.units_of(pulled) if pulled else instance.trailer_units
        load = f"{request.id} ({request.size}ft) joins a load of {counted(step.load_units, 'unit')}"
        if (excess := step.load_units + request.size.units - room_units) > 0:
            own = f", and trailer {pulled.id} holds {room_units}" if pulled and pulled.units else ""
            yield at(step, f"{counted(excess, 'unit')} too many: {load}{own}", excess)
        elif step.alone:
            yield at(step, f"{step.alone.id} must ride alone, but {load}", request.size.units)
        elif request.alone and step.load_units:
            yield at(step, f"{request.id} must ride alone, but {load}", step.load_units)


def weight(replay: Replay) -> Iterator[Breach]:
    """The weight aboard passes neither the trailer's payload nor the truck's."""
    known = replay.catalogue
    for step in replay.doing(Action.PICKUP):
        if not (box := step.request) or not step.load_kg + box.weight_kg:
            continue
        pulled, truck = _pulled(step, replay), known.trucks.get(step.truck)
        payloads = [(known.instance.payload_kg, "")]
        if pulled and pulled.payload_kg is not None:
            payloads = [(pulled.payload_kg, f"trailer {pulled.id} may carry")]
        payloads.append((truck.payload_kg if truck else None, "the truck may pull"))
        most_kg, whose = min((p for p in payloads if p[0] is not None), default=(None, ""))
        if most_kg is not None and (excess_kg := step.load_kg + box.weight_kg - most_kg) > 0:
            load = f"{box.id} ({box.weight_kg:,} kg) joins a load of {step.load_kg:,} kg"
            limit = whose and f", and {whose} {most_kg:,} kg"
            yield at(step, f"{excess_kg:,} kg too much: {load}{limit}", excess_kg)


def _pulled(pickup: Step, replay: Replay) -> Trailer | None:
    """The trailer that the box leaves on."""
    taking = pickup.stop if pickup.hitches else pickup.hitched
    return replay.catalogue.trailers.get(taking.trailer) if taking else None


def drop(replay: Replay) -> Iterator[Breach]:
    """A `drop_trailer` delivery leaves the trailer there, with that container alone on it.

    No other stop does. A dropped trailer is not used again, except by the box's second leg.
    """
    for step in replay.steps:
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
                yield at(
                    step,
                    f"the trailer is dropped with {counted(others, 'unit')} more on it",
                    others,
                )
    yield from _use_after_drop(replay)


def _use_after_drop(replay: Replay) -> Iterator[Breach]:
    for step in replay.doing(Action.PICKUP, Action.RETURN_TRAILER):
        returning = step.stop.action is Action.RETURN_TRAILER
        if step.hitches or not step.dropped:
            continue
        if returning or step.stop.trailer == step.dropped.trailer:
            yield at(step, f"{_named(step.dropped)} is used again after it was dropped")
    drops = {
        step.hitched.trailer: step
        for step in replay.doing(Action.DELIVERY)
        if step.stop.drop_trailer and step.hitched and step.hitched.trailer
    }
    for step in replay.doing(Action.TAKE_TRAILER):
        left = drops.get(step.stop.trailer or "")
        if left and left.hitched is not step.stop and left.departure_s <= step.start_s:
            yield at(step, f"{_named(step.stop)} is taken again after it was dropped at {left}")


def _named(stop: Stop) -> str:
    return "a trailer" if stop.trailer is None else f"trailer {stop.trailer}"
