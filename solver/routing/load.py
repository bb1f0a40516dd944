"""What is behind a truck: a trailer or none, the room that is left on it, and the spare weight."""

from ttcrp.problem import Size
from ttcrp.solver.compiling.jit import Record, inlined
from ttcrp.solver.routing.model import DROP, NEVER, Model
from ttcrp.solver.routing.plan import Plan

_UNITS_20FT, _UNITS_40FT = Size.FT20.units, Size.FT40.units


@inlined
def carry_on(model: Model, before: Record, task: Record, stop: Record) -> bool:
    """Gives a stop the load that its task leaves. False if that is too much."""
    stop.room = before.room + task.room_change
    if model.rules.payload:
        # Capped, so that the sum of two huge weights cannot wrap round.
        stop.spare_kg = max(before.spare_kg + task.spare_change_kg, -1)
        return bool(stop.room >= 0 and stop.spare_kg >= 0)
    return bool(stop.room >= 0)


@inlined
def fits(model: Model, stop: Record, pickup: Record) -> bool:
    """Whether a box could be aboard as well on leaving a stop."""
    is_too_heavy = model.rules.payload and stop.spare_kg + pickup.spare_change_kg < 0
    return bool(stop.room + pickup.room_change >= 0 and not is_too_heavy)


@inlined
def has_trailer(model: Model, stop: Record) -> bool:
    return bool(model.tasks[stop.task].kind < DROP)


@inlined
def has_empty_trailer(model: Model, stop: Record) -> bool:
    return bool(stop.room == model.trailer_units)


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
