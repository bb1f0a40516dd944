"""The rule on parks and working hours: `shift`."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ttcrp.problem import Action, Period, Stop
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
    for route in replay.routes:
        for number, problem, saved in shortcuts([step.stop for step in route], known):
            why = "on an instance like the paper's, a park may not be a shortcut"
            yield at(route[number], f"{problem}: {why}", saved)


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


def shortcuts(stops: Sequence[Stop], known: Catalogue) -> Iterator[tuple[int, str, int | None]]:
    """The number of each park that is one, and what it saves, in words and as an amount.

    The paper's problem has no parks, so there they must not better its optima.
    """
    instance = known.instance
    if instance.features & WORKING_DAY_FEATURES:
        return
    for first, last in pairwise(n for n, s in enumerate(stops) if s.action is not Action.PARK):
        if last == first + 1:
            continue
        origin, destination = stops[first].site, stops[last].site
        legs = list(pairwise(stop.site for stop in stops[first : last + 1]))
        if not all(a in known.sites and b in known.sites and known.has_road(a, b) for a, b in legs):
            continue
        if not known.has_road(origin, destination):
            yield first + 1, f"there is no road from {origin} to {destination}", None
            continue
        for matrix, unit in ((instance.distance_m, "m"), (instance.duration_s, "s")):
            direct = known.entry(matrix, origin, destination)
            if (saved := direct - sum(known.entry(matrix, *leg) for leg in legs)) > 0:
                problem = f"this saves {saved:,} {unit} from {origin} to {destination}"
                yield first + 1, problem, saved
                break
