"""What is behind a truck: a trailer or none, the room that is left on it, and the spare weight."""

from ttcrp.problem import Size
from ttcrp.solver.compiling.jit import Record, Records, behind, inlined, switched
from ttcrp.solver.routing.model import (
    DROP,
    NEVER,
    NO_TRAILER,
    NONE,
    RELOAD,
    RETURN,
    TAKE,
    Model,
    brings_trailer,
    is_pickup,
    needs_no_trailer,
)
from ttcrp.solver.routing.plan import Plan

_UNITS_20FT, _UNITS_40FT = Size.FT20.units, Size.FT40.units


@inlined
def carry_on(plan: Plan, route: int, before: Record, task: Record, stop: Record) -> bool:
    """Gives a stop the load that its task leaves. False if that is too much."""
    model = plan.model
    if model.rules.equipment:
        return _carry_on_any_trailer(plan, route, before, task, stop)
    stop.room = before.room + task.room_change
    if model.rules.payload:
        # Capped, so that the sum of two huge weights cannot wrap round.
        stop.spare_kg = max(before.spare_kg + task.spare_change_kg, -1)
        return bool(stop.room >= 0 and stop.spare_kg >= 0)
    return bool(stop.room >= 0)


@behind("equipment")
def _carry_on_any_trailer(
    plan: Plan, route: int, before: Record, task: Record, stop: Record
) -> bool:
    """A task's change of room counts the largest trailer. A box that rides alone leaves none."""
    model, kind, trailer = plan.model, task.kind, int(before.trailer)
    room, spare_kg = int(before.room), int(before.spare_kg)
    is_loaded = is_pickup(kind) or kind == RELOAD
    if brings_trailer(kind):
        trailer = return_task_of(plan, stop)
        room = model.trailers[trailer].units - model.trailer_units
        spare_kg = min(model.trailers[trailer].payload_kg, model.trucks[route].payload_kg)
    units = model.trailers[trailer].units
    if task.lone_units and not is_loaded:
        room = units - task.lone_units
    room += task.room_change
    if task.lone_units and is_loaded:
        room = 0 if 0 <= room == units - task.lone_units else -1
    if kind == DROP and not may_leave(model, trailer, task):
        return False
    if DROP <= kind <= RETURN:
        room, trailer = room + model.trailer_units - units, NO_TRAILER
    stop.room, stop.spare_kg, stop.trailer = room, max(spare_kg + task.spare_change_kg, -1), trailer
    return bool(room >= 0 and stop.spare_kg >= 0)


@inlined
def return_task_of(plan: Plan, stop: Record) -> int:
    """The task of returning the trailer that a TAKE or a HITCH brings."""
    model, task = plan.model, plan.model.tasks[stop.task]
    if not model.rules.hitches or task.kind == TAKE:
        return int(model.pools[stop.pool].return_task)
    if task.link == NONE:
        return int(model.requests[task.request].return_task)
    return int(plan.candidate.handovers[task.link].return_task)


@switched
def may_leave(model: Model, trailer: int, drop: Record) -> bool:
    """Whether a trailer that is dropped can carry the box's second leg, if it has one."""
    if drop.link == NONE:
        return True
    second = model.tasks[2 * model.links[drop.link].second]
    return bool(model.trailers[trailer].payload_kg + second.spare_change_kg >= 0)


@behind("equipment")
def can_carry(model: Model, trailer: int, stops: Records, position: int) -> bool:
    """Whether a kind of trailer, empty before a position, would do for the rest of that trip."""
    room, spare_kg = model.trailers[trailer].units, model.trailers[trailer].payload_kg
    while room >= 0 and spare_kg >= 0:
        task = model.tasks[stops[position].task]
        if task.kind >= DROP or needs_no_trailer(task.kind):
            return task.kind != DROP or may_leave(model, trailer, task)
        room += task.room_change * (task.kind != TAKE)
        spare_kg, position = spare_kg + task.spare_change_kg, position + 1
    return False


@switched
def suits(model: Model, kind: int, request: int) -> bool:
    """Whether a kind of trailer is large and strong enough for a request."""
    pickup, trailer = model.tasks[2 * request], model.trailers[kind]
    stay, delivery = model.requests[request].stay_task, model.tasks[2 * request + 1]
    change_kg = min(pickup.spare_change_kg, model.tasks[stay + 1].spare_change_kg * (stay != NONE))
    will_do = min(trailer.units + pickup.room_change, trailer.payload_kg + change_kg) >= 0
    return bool(will_do and (delivery.kind != DROP or may_leave(model, kind, delivery)))


@inlined
def needs_other_trailer(model: Model, stop: Record, request: int) -> bool:
    """For a request that does not bring its own. The one after the stop has to be empty."""
    return has_empty_trailer(model, stop) and not suits(model, stop.trailer, request)


@inlined
def fits(model: Model, stop: Record, pickup: Record) -> bool:
    """Whether a box could be aboard as well on leaving a stop."""
    if model.rules.equipment and pickup.lone_units and not has_empty_trailer(model, stop):
        return False
    is_too_heavy = model.rules.payload and stop.spare_kg + pickup.spare_change_kg < 0
    return bool(stop.room + pickup.room_change >= 0 and not is_too_heavy)


@inlined
def has_trailer(model: Model, stop: Record) -> bool:
    return bool(model.tasks[stop.task].kind < DROP)


@inlined
def has_empty_trailer(model: Model, stop: Record) -> bool:
    units = model.trailers[stop.trailer].units if model.rules.equipment else model.trailer_units
    return bool(stop.room == units)


@inlined
def is_unloaded(model: Model, stop: Record) -> bool:
    """Whether nothing is aboard after a stop, with a trailer or without."""
    return has_empty_trailer(model, stop) or not has_trailer(model, stop)


@inlined
def is_cut(model: Model, stop: Record) -> bool:
    """Whether work after a stop is worth trying on another truck as it is."""
    return is_unloaded(model, stop) if model.rules.hitches else has_empty_trailer(model, stop)


@inlined
def unloaded_position(plan: Plan, route: int, position: int) -> int:
    """The last position, up to this one, after which nothing is aboard."""
    while not is_unloaded(plan.model, plan.candidate.stops[route, position]):
        position -= 1
    return position


@inlined
def note_room(stop: Record, until_20ft_s: int, until_40ft_s: int) -> tuple[int, int]:
    """Notes until when a further box could stay aboard, and gives that for the stop before."""
    fits_20ft, fits_40ft = stop.room >= _UNITS_20FT, stop.room >= _UNITS_40FT
    stop.room_20ft_until_s = until_20ft_s if fits_20ft else -NEVER
    stop.room_40ft_until_s = until_40ft_s if fits_40ft else -NEVER
    return (
        until_20ft_s if fits_20ft else stop.latest_s,
        until_40ft_s if fits_40ft else stop.latest_s,
    )


@inlined
def room_until_s(stop: Record, pickup: Record) -> int:
    """When a box that is loaded after a stop must be off again."""
    is_40ft = pickup.room_change == -_UNITS_40FT
    return int(stop.room_40ft_until_s if is_40ft else stop.room_20ft_until_s)
