"""The rule on what a solution says about itself: `claim`."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ttcrp.problem.spelling import listed, quoted
from ttcrp.validators.replay import Breach, Replay

_FILLED_IN = " at the times that were filled in: state those that the cost was worked out for"


def claim(replay: Replay) -> Iterator[Breach]:
    """The figures and the unserved list that a solution states are the recomputed ones."""
    stated, claims, instance = replay.stated, replay.stated.claims, replay.catalogue.instance
    if stated.instance_fingerprint not in (None, instance.fingerprint):
        name = f"{quoted(stated.instance_name)}, " if stated.instance_name else ""
        yield Breach(
            f"the solution was made for another instance ({name}fingerprint "
            f"{quoted(stated.instance_fingerprint)}), not for this one "
            f"({quoted(instance.name)}, fingerprint {quoted(instance.fingerprint)})"
        )
    if claims.requests not in (None, len(instance.requests)):
        yield Breach(
            f"the solution was made for another instance, of {claims.requests:,} requests: "
            f"this one has {len(instance.requests):,}"
        )
    figures = [
        ("unserved", claims.unserved, len(replay.unserved_requests)),
        ("trucks", claims.trucks, replay.trucks),
    ]
    if not replay.roadless_legs:  # or else there is no true total to compare with
        figures.append(("distance_m", claims.distance_m, replay.distance_m))
        figures.append(("travel_s", claims.travel_s, replay.travel_s))
        figures.append(("cost", claims.cost, replay.bill.cost))
    for figure, claimed, found in figures:
        if claimed is not None and claimed != found:
            why = _FILLED_IN if figure == "cost" and _leaves_out_times(replay) else ""
            problem = f"{figure} is stated as {claimed:,}, but is {found:,}{why}"
            yield Breach(problem, abs(claimed - found))
    if claims.unserved_requests is not None:
        yield from _unserved_list(claims.unserved_requests, replay)


def _leaves_out_times(replay: Replay) -> bool:
    """Whether it does so on a bill that depends on them."""
    bill, routes = replay.bill, replay.stated_routes
    stops = (stop for route in routes for stop in route.stops[:-1])
    is_timed = bool(bill and bill["time"].amount + bill["lateness"].amount)
    return is_timed and any(stop.departure_s is None for stop in stops)


def _unserved_list(claimed: Sequence[str], replay: Replay) -> Iterator[Breach]:
    counts, unserved = Counter(claimed), set(replay.unserved_requests)
    known = replay.catalogue.requests
    for fault, names in (
        ("lacks", [name for name in replay.unserved_requests if name not in counts]),
        ("has served requests:", [n for n in counts if n in known and n not in unserved]),
        ("has requests that the instance lacks:", [name for name in counts if name not in known]),
        ("repeats", [name for name, count in counts.items() if count > 1]),
    ):
        if names:
            yield Breach(f"the list of unserved requests {fault} {listed(names)}", len(names))
