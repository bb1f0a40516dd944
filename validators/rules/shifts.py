"""The rule on parks and working hours: `shift`."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ttcrp.problem import Action, Period
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.problem.spelling import listed
from ttcrp.validators.catalogue import Catalogue, yards_of
from ttcrp.validators.replay import Breach, Replay, Step, at


def shift(replay: Replay) -> Iterator[Breach]:
    """A truck parks at one of its yards, and each outing lies within one of its shifts."""
    known = replay.catalogue
    for step in replay.doing(Action.PARK):
        truck = known.trucks.get(step.truck)
        if truck and step.stop.site in known.sites and step.stop.site not in yards_of(truck):
            yield at(step, f"the truck may park at {listed(yards_of(truck), separator=' or ')}")
    for first, last in replay.outing_ends:
        if (truck := known.trucks.get(first.truck)) and truck.shifts_s:
            yield from _off_shift(first, last, truck.shifts_s, known)
    if not known.instance.features & WORKING_DAY_FEATURES:
        for route in replay.routes:
            yield from _shortcuts(route, known)


def _off_shift(
    first: Step, last: Step, shifts_s: Sequence[Period], known: Catalogue
) -> Iterator[Breach]:
    """By the shift that the outing sticks out of the least."""
    early_s, late_s = min(
        (
            (max(from_s - first.departure_s, 0), max(last.arrival_s - to_s, 0))
            for from_s, to_s in shifts_s
        ),
        key=sum,
    )
    if early_s:
        begins = known.to_text(first.departure_s + early_s)
        yield at(first, f"the truck leaves {early_s:,} s before its shift at {begins}", early_s)
    if late_s:
        ends = known.to_text(last.arrival_s - late_s)
        yield at(last, f"the truck is back {late_s:,} s after its shift ends at {ends}", late_s)


def _shortcuts(route: Sequence[Step], known: Catalogue) -> Iterator[Breach]:
    """The paper's problem has no parks, so there they must not better its optima."""
    instance = known.instance
    for before, after in pairwise(step for step in route if step.stop.action is not Action.PARK):
        if after.number == before.number + 1:
            continue
        origin, destination = before.stop.site, after.stop.site
        park, way = route[before.number + 1], route[before.number : after.number + 1]
        legs = list(pairwise(step.stop.site for step in way))
        if not all(a in known.sites and b in known.sites and known.has_road(a, b) for a, b in legs):
            continue
        why = "on an instance like the paper's, a park may not be a shortcut"
        if not known.has_road(origin, destination):
            yield at(park, f"there is no road from {origin} to {destination}: {why}")
            continue
        for matrix, unit in ((instance.distance_m, "m"), (instance.duration_s, "s")):
            direct = known.entry(matrix, origin, destination)
            if (saved := direct - sum(known.entry(matrix, *leg) for leg in legs)) > 0:
                problem = f"this saves {saved:,} {unit} from {origin} to {destination}"
                yield at(park, f"{problem}: {why}", saved)
                break
