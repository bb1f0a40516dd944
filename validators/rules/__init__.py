"""The rules, one function each, in the order of the table in docs/rules.md."""

from collections.abc import Callable, Collection, Iterable, Iterator

from ttcrp.validators.replay import Breach, Replay
from ttcrp.validators.rules import cargo, claims, driving, links, places, shifts, times, trailers
from ttcrp.validators.verdict import Rule, Violation

RULES: dict[Rule, Callable[[Replay], Iterable[Breach]]] = {
    Rule.UNKNOWN_ID: places.unknown_id,
    Rule.TRUCK: places.truck,
    Rule.SITE: places.site,
    Rule.ROAD: places.road,
    Rule.TRAVEL_TIME: times.travel_time,
    Rule.TIME_WINDOW: times.time_window,
    Rule.PAIRING: cargo.pairing,
    Rule.DUPLICATE: cargo.duplicate,
    Rule.TRAILER: trailers.trailer,
    Rule.CAPACITY: trailers.capacity,
    Rule.DROP: trailers.drop,
    Rule.CONTAINER_STOCK: cargo.container_stock,
    Rule.WEIGHT: trailers.weight,
    Rule.OPENING_HOURS: times.opening_hours,
    Rule.LINE: cargo.line,
    Rule.LINK: links.link,
    Rule.DRIVING_TIME: driving.driving_time,
    Rule.RELEASE: times.release,
    Rule.ASSIGNMENT: cargo.assignment,
    Rule.SHIFT: shifts.shift,
    Rule.CLAIM: claims.claim,
}


def violations(replay: Replay, rules: Collection[Rule] = RULES) -> Iterator[Violation]:
    for rule in rules:
        for breach in RULES[rule](replay):
            site = replay.catalogue.sites.get(breach.site)
            stop = None if breach.stop is None else f"stop {breach.stop}"
            place = f"{site.kind} {site.id}" if site else None
            where = ", ".join(filter(None, (breach.truck, stop, place)))
            yield Violation(
                rule=rule,
                message=f"{where}: {breach.problem}" if where else breach.problem,
                truck=breach.truck,
                stop=breach.stop,
                amount=breach.amount,
            )
