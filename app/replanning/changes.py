"""What a new plan changes for each truck, in words for its dispatcher."""

from collections.abc import Iterator, Mapping, Sequence

from ttcrp.problem import Action, Solution, Stop
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.replanning.breakdowns import is_stand_in


def changes(before: Solution, after: Solution) -> dict[str, str]:
    """For each truck that drives in either plan. One whose stops and times stay is left out."""
    old, new = ({route.truck: route.stops for route in plan.routes} for plan in (before, after))
    old_trucks, new_trucks = _trucks_by_request(before), _trucks_by_request(after)
    clock = after.clock or WALL_CLOCK
    said = {
        truck: "; ".join(
            _of_truck(truck, old.get(truck, ()), new.get(truck, ()), old_trucks, new_trucks, clock)
        )
        for truck in old | new
    }
    return {truck: words for truck, words in said.items() if words}


def _of_truck(
    truck: str,
    old: Sequence[Stop],
    new: Sequence[Stop],
    old_trucks: Mapping[str, str],
    new_trucks: Mapping[str, str],
    clock: Clock,
) -> Iterator[str]:
    had, has = _requests(old), [name for name in _requests(new) if not is_stand_in(name, truck)]
    had = [name for name in had if not is_stand_in(name, truck)]
    if not (old and new):
        yield "is now used" if new else "is no longer used"
    if gained := [name for name in has if name not in had]:
        yield "gains " + _with_trucks(gained, old_trucks, "from", "new to the plan")
    if lost := [name for name in had if name not in has]:
        yield "loses " + _with_trucks(lost, new_trucks, "to", "out of the plan")
    for number, (was, now) in enumerate(zip(old, new, strict=False)):
        if _work(was) != _work(now):
            yield f"its stops differ from stop {number} on"
            return
    for number, (was, now) in enumerate(zip(old, new, strict=False)):
        if now.start_s is not None and was.start_s != now.start_s:
            when = clock.to_text(now.start_s)
            yield f"same stops, with new times from stop {number} on, at {when}"
            return


def _with_trucks(names: list[str], trucks: Mapping[str, str], word: str, otherwise: str) -> str:
    return ", ".join(
        f"{name} ({word} {trucks[name]})" if name in trucks else f"{name} ({otherwise})"
        for name in names
    )


def _work(stop: Stop) -> tuple[object, ...]:
    trailer = stop.trailer if stop.action is Action.TAKE_TRAILER else None
    return stop.action, stop.site, stop.request, stop.container, trailer


def _requests(stops: Sequence[Stop]) -> list[str]:
    return [stop.request for stop in stops if stop.request and stop.action is Action.PICKUP]


def _trucks_by_request(plan: Solution) -> dict[str, str]:
    return {name: route.truck for route in plan.routes for name in _requests(route.stops)}
