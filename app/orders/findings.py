"""Telling the planner what was read, assumed and left out, and what must be decided."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from ttcrp.formats.orders.findings import Choice, Findings, Level
from ttcrp.problem import DrivingLimit, InputError, Instance, Request, RequestKind
from ttcrp.problem.spelling import listed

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
            yield from (s for s in (visit.earliest_s, visit.latest_s) if s is not None)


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
    }
    having = (f"{count:,} with {rule}" for rule, count in counts_of_rules.items() if count)
    yield f"Requests, one for each leg: {'; '.join((f'{len(requests):,}', *having))}"
    if timed := [site for site in instance.sites if site.open_s]:
        last_s = max(site.open_s[-1][1] for site in timed if site.open_s)
        names = listed([site.name or site.id for site in timed], _MOST_SITES)
        yield f"Opening hours, until {local(last_s):%d %b %Y}: {names}"
    if instance.payload_kg is not None:
        yield f"Payload of a trailer: {instance.payload_kg / 1000:g} t"
    limits = "; ".join(map(_limit, instance.driving_limits))
    yield f"Driving limits: {limits or 'none, so a truck may drive day and night'}"


def _limit(limit: DrivingLimit) -> str:
    if limit.per:
        return f"{_hours(limit.drive_s)} a {limit.per}"
    within = f" within {_hours(limit.duty_s)}" if limit.duty_s else ""
    return f"{_hours(limit.drive_s)}{within} then {_hours(limit.pause_s)} off"


def _hours(duration_s: int) -> str:
    return f"{duration_s / 3600:g} h" if duration_s >= 3600 else f"{duration_s / 60:g} min"
