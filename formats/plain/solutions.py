"""What the readers of solutions share, to take them as outsiders write them."""

import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import replace

from ttcrp.formats.fields import whole
from ttcrp.formats.notes import note
from ttcrp.problem import Action, Claims, InputError, Instance, Solution, Stop, TravelMeasure
from ttcrp.problem.solution import check_stops
from ttcrp.problem.spelling import folded, quoted

_CARGO = (Action.PICKUP, Action.DELIVERY)
_FIGURES = {
    "cost": "cost",
    "travel": "travel",
    **dict.fromkeys(("distance", "distancem"), "distance_m"),
    **dict.fromkeys(("trucks", "vehicles"), "trucks"),
    "travels": "travel_s",
    "unserved": "unserved",
}
_SECONDS = re.compile(r"\d{1,18}(?:\.\d*)?")
_NUMBERED_ID = re.compile(r"(.*?)(\d{1,9})")


def origin_s(instance: Instance) -> int:
    """The moment from which times in seconds count: when the first truck is available."""
    return min((truck.available_from_s for truck in instance.trucks), default=0)


def is_seconds(time: object) -> bool:
    return bool(_SECONDS.fullmatch(time)) if type(time) is str else isinstance(time, int | float)


def from_seconds(time: object, instance: Instance | None) -> int:
    """Seconds from the origin. A number of the origin's own size counts from 1970 instead."""
    if type(seconds := whole(time)) is not int:
        raise InputError(f"{quoted(time)} is not a whole number of seconds", mend="Round it up.")
    if instance is None:
        mend = "Read the solution together with its instance."
        raise InputError(f"{quoted(time)} counts seconds from an unknown origin", mend=mend)
    origin = origin_s(instance)
    return seconds if seconds > origin / 2 > 10**8 else origin + seconds


def figure_named(key: str) -> str | None:
    """The claim that a key such as "Total distance (m)" makes, or else "cost" or "travel"."""
    return _FIGURES.get(folded(key[:200]).removeprefix("total"))


def claim_for(figure: str, instance: Instance) -> str:
    """What a plain "cost" or "travel" claims. With no `costs`, the cost is the travel."""
    if figure == "cost" and instance.costs:
        return "cost"
    return "travel_s" if instance.travel_measure is TravelMeasure.TIME else "distance_m"


def with_figures(claims: Claims, stated: Mapping[str, object], instance: Instance | None) -> Claims:
    """The claims, and with them each figure in `stated`. Its other keys are remarks."""
    for key, value in stated.items():
        if not (name := figure_named(key)) or isinstance(value, list | dict | None):
            continue
        if type(figure := whole(value)) is not int:
            mend = "Give whole metres, seconds or units of money, as the instance does."
            raise InputError(f"{quoted(value)} is not a whole number", place=key, mend=mend)
        if name in ("cost", "travel"):
            if instance is None:
                note(f"the stated {key} is checked only if the solution is read with its instance")
                continue
            name = claim_for(name, instance)
        if (other := getattr(claims, name)) not in (None, figure):
            problem = f"{name} is stated as {other:,} and as {figure:,}"
            raise InputError(problem, place=key, mend="Keep one of them.")
        claims = replace(claims, **{name: figure})  # type: ignore[arg-type]
    return claims


def is_bare(solution: Solution, instance: Instance) -> bool:
    """Whether it has only pickups, deliveries and parks, and leaves trailers and times open."""
    routes = [[s for s in route.stops if s.action is not Action.PARK] for route in solution.routes]
    stops = [stop for route in routes for stop in route]
    if not all(s.action in _CARGO and s.request and s.start_s is None for s in stops):
        return False
    if any(stop.trailer for stop in stops):
        return False
    # A route needs no stop for a trailer if its first box brings one, and its last box keeps it.
    bringing = {request.id for request in instance.requests if request.trailer or request.follows}
    keeping = {request.id for request in instance.requests if request.drop_trailer}
    ends = ((route[0].request, route[-1].request) for route in routes if route)
    return any(first not in bringing or last not in keeping for first, last in ends)


def check_whole(
    solution: Solution, instance: Instance, paths: tuple[str, str] = ("INSTANCE", "LIST")
) -> Solution:
    """Refuses a bare list, which only solving can complete. `paths` are those of the two."""
    if is_bare(solution, instance):
        command = shlex.join(["ttcrp", "convert", *paths, "-o", "full.json"])
        raise InputError(
            "this is a bare list of requests, which takes no trailers",
            mend=f"To choose them, with the depots and times, run: {command}",
        )
    return solution


def on_instance(solution: Solution, instance: Instance | None) -> Solution:
    """A solution that was read, on its instance's clock. Refuses one whose ids are all amiss."""
    check_stops(len(solution.routes), instance, "routes")
    if instance is None:
        return solution
    stops = [stop for route in solution.routes for stop in route.stops if stop.request]
    if len(stops) > 2 and (fitting := _fitting(stops, instance)) < len(stops) and instance.requests:
        _check_numbering(stops, fitting, instance)
    return solution.on_clock(instance.clock)


def _check_numbering(stops: list[Stop], fitting: int, instance: Instance) -> None:
    first = quoted(instance.requests[0].id)
    named = {str(stop.request) for stop in stops}
    unknown = named - {request.id for request in instance.requests}
    if unknown == named and all(map(str.isdecimal, named)):
        counted = "counted from 0" if "0" in named else "counted from 1"
        raise InputError(
            f"the requests are given by their numbers, {counted}, but have ids such as {first}",
            mend="Write the instance's ids, or a .sol file, in which things are numbered from 1.",
        )
    # A single wrong id is an ordinary violation, even if its neighbour would fit.
    if 2 * fitting > len(stops) and sum(stop.request in unknown for stop in stops) < 2:
        return
    for offset, word in ((1, "low, as if counted from 0"), (-1, "high, as if counted from 1")):
        shifted = [replace(stop, request=_shifted(str(stop.request), offset)) for stop in stops]
        if _fitting(shifted, instance) == len(stops):
            old, new = quoted(stops[0].request), quoted(shifted[0].request)
            raise InputError(
                f"the requests' ids are off by one, too {word}: {old} stands for {new}",
                mend=f"Write the instance's own ids, which begin with {first}.",
            )


def _shifted(name: str, offset: int) -> str:
    if not (parts := _NUMBERED_ID.fullmatch(name[:200])):
        return ""
    return f"{parts[1]}{int(parts[2]) + offset:0{len(parts[2]) if parts[2][0] == '0' else 1}}"


def _fitting(stops: Iterable[Stop], instance: Instance) -> int:
    """How many of the stops name a request of the instance, at its site if they name one."""
    sites = {(r.id, Action.PICKUP): r.pickup.site for r in instance.requests}
    sites |= {(r.id, Action.DELIVERY): r.delivery.site for r in instance.requests}
    return sum(
        (key := (str(stop.request), stop.action)) in sites
        and (None in (stop.site, sites[key]) or stop.site == sites[key])
        for stop in stops
    )
