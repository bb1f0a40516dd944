"""Telling the planner what was read, assumed and left out, and what must be decided."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from ttcrp.formats.orders.findings import Choice, Findings, Level
from ttcrp.problem import InputError, Instance, Request, RequestKind
from ttcrp.problem.parts import PRICES
from ttcrp.problem.spelling import listed
from ttcrp.report.wording import driving_limit

if TYPE_CHECKING:
    from ttcrp.geodata import Traffic

_KINDS = {
    RequestKind.INBOUND_FULL: "IF, import",
    RequestKind.OUTBOUND_FULL: "OF, export",
    RequestKind.INBOUND_EMPTY: "IE, empty back",
    RequestKind.OUTBOUND_EMPTY: "OE, empty out",
}
_MOST_SITES = 30
_MOST_QUESTIONS = 200


class MustDecideError(InputError):
    """Orders that can be read in several ways. `faults` are their bad cells, if they have any."""

    def __init__(self, findings: Findings, faults: InputError | None = None) -> None:
        self.findings, self.faults = findings, faults
        super().__init__(self.told(lambda choice: f"{choice.in_python()} ({choice.in_shell()})"))

    def __reduce__(self) -> tuple[type[InputError], tuple[str]]:
        """Between processes it is its message, since rows hold open files."""
        return InputError, (self.problem,)

    def told(self, spelt: Callable[[Choice], str]) -> str:
        """All the questions, each with the options that answer it."""
        questions = [
            "\n    ".join((str(finding), *(f"{c.effect}: {spelt(c)}" for c in finding.choices)))
            for finding in self.findings.at(Level.MUST_DECIDE)
        ]
        count = f"{len(questions):,} thing{'s' * (len(questions) > 1)}"
        text = listed(questions, _MOST_QUESTIONS, separator="\n  ")
        besides = f"\nBesides, {self.faults}" if self.faults else ""
        return f"you must decide {count} before these orders are planned:\n  {text}{besides}"


def moments_of(requests: Iterable[Request]) -> Iterator[int]:
    """Every bound of the requests' windows."""
    for request in requests:
        for visit in (request.pickup, request.delivery):
            yield from (s for s in (visit.earliest_s, visit.latest_s, visit.due_s) if s is not None)


def facts(instance: Instance, rows: int, sources: Sequence[object]) -> Iterator[str]:
    """Counts and rules, which a planner can hold against what was meant."""
    requests, local = instance.requests, instance.clock.to_datetime
    second_legs = sum(request.follows is not None for request in requests)
    legs = f", {second_legs:,} of them with two legs" if second_legs else ""
    count = f"{rows:,} row{'s' * (rows > 1)}"
    yield f"Boxes: {len(requests) - second_legs:,} in {count} of {listed(sources)}{legs}"
    for kind, words in _KINDS.items():
        if sizes := Counter(request.size for request in requests if request.kind is kind):
            counts = ", ".join(f"{count:,} of {size}ft" for size, count in sorted(sizes.items()))
            yield f"  {words}: {counts}"
    if moments := sorted(moments_of(requests)):
        first, last = (f"{local(moments[at]):%a %d %b %Y %H:%M}" for at in (0, -1))
        yield f"Dates: {first} to {last}"
    counts_of_rules = {
        "a time window": sum(any(True for _ in moments_of([request])) for request in requests),
        "a weight": sum(request.weight_kg > 0 for request in requests),
        "a shipping line": sum(request.line is not None for request in requests),
        "a dropped trailer": sum(request.drop_trailer for request in requests),
        "a trailer under the box": sum(request.trailer is not None for request in requests),
        "named trucks": sum(request.trucks is not None for request in requests),
        "no other box aboard": sum(request.alone for request in requests),
        "a subcontractor's price": sum(r.outsource_cost is not None for r in requests),
    }
    having = (f"{count:,} with {rule}" for rule, count in counts_of_rules.items() if count)
    yield f"Requests, one for each leg: {'; '.join((f'{len(requests):,}', *having))}"
    if timed := [site for site in instance.sites if site.open_s]:
        last_s = max(site.open_s[-1][1] for site in timed if site.open_s)
        names = listed([site.name or site.id for site in timed], _MOST_SITES)
        yield f"Opening hours, until {local(last_s):%d %b %Y}: {names}"
    for name, payloads_kg in (
        ("trailer", map(instance.payload_kg_of, instance.trailers)),
        ("truck", (truck.payload_kg for truck in instance.trucks)),
    ):
        if stated_kg := [kg for kg in payloads_kg if kg is not None]:
            span = dict.fromkeys(f"{kg / 1000:g}" for kg in (min(stated_kg), max(stated_kg)))
            yield f"Payload of a {name}: {' to '.join(span)} t"
    if shifts := {truck.id: truck.shifts_s for truck in instance.trucks if truck.shifts_s}:
        last_s = max(its[-1][1] for its in shifts.values())
        yield f"Shifts, until {local(last_s):%d %b %Y}: {listed(shifts, _MOST_SITES)}"
    if costs := instance.costs:
        prices = (f"{getattr(costs, p):,} {p.replace('_', ' ')}" for p in PRICES)
        yield f"Prices{costs.currency and f', in {costs.currency}'}: {'; '.join(prices)}"
    limits = "; ".join(map(driving_limit, instance.driving_limits))
    yield f"Driving limits: {limits or 'none, so a truck may drive day and night'}"


def traffic_facts(traffic: "Traffic", instance: Instance) -> Iterator[str]:
    if not instance.speed_profiles:
        return
    if speeds := [f"{each.percent}% {each.hours}" for each in traffic.speeds if not each.roads]:
        yield f"Speeds: {listed(speeds, _MOST_SITES, separator='; ')}"
    if any(each.roads for each in traffic.speeds) and instance.profile_index:
        yield "Speeds differ by the class of road"
    zones: dict[str, list[str]] = {}
    for site in instance.sites:
        if site.zone:
            zones.setdefault(site.zone.profile, []).append(site.name or site.id)
    yield from (f"In the {zone}: {listed(sites, _MOST_SITES)}" for zone, sites in zones.items())
