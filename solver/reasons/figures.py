"""The figures that go with a reason: which site, how far, how heavy, how late."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ttcrp.problem import Action, ContainerStock, Instance, Request, Solution
from ttcrp.problem.spelling import listed
from ttcrp.solver.hours import OFF_DUTY, visit_at
from ttcrp.solver.reasons.attempts import Attempt, Attempts
from ttcrp.solver.reasons.equipment import most_kg_of_trailers, most_kg_of_trucks, most_units
from ttcrp.solver.result import UnservedReason as Why

_OF_TIME = {
    *(Why.WINDOWS, Why.TOO_LATE, Why.SHIFT, Why.OPENING_HOURS, Why.DRIVING_LIMITS, Why.TRAFFIC),
    *(Why.LINE_TOO_FAR, Why.NAMED_DEPOT_TOO_FAR, Why.LEGS_CLASH),
    *(Why.NO_ADMITTED_TRUCK, Why.TRAILERS_BOOKED),
}
_OF_EMPTIES = {
    *(Why.NO_EMPTY, Why.NO_EMPTY_OF_LINE, Why.NO_EMPTY_AT_DEPOT),
    *(Why.NO_RETURN_DEPOT, Why.NO_RETURN_DEPOT_FOR_LINE),
}


def explained(
    instance: Instance,
    solution: Solution,
    reasons: Mapping[str, Why],
    container_stock: ContainerStock | str,
    now_s: int | None = None,
) -> Mapping[str, str]:
    """Each reason as a sentence with its figures, by the id of its request."""
    return _Sentences(instance, solution, reasons, ContainerStock(container_stock), now_s)


@dataclass(frozen=True, eq=False, repr=False)
class _Sentences(Mapping[str, str]):
    """They are worked out when the first is read, which a solve against the clock never does."""

    instance: Instance
    solution: Solution
    reasons: Mapping[str, Why]
    stock: ContainerStock
    now_s: int | None

    @cached_property
    def _all(self) -> dict[str, str]:
        figures = _Figures(Attempts(self.instance, self.stock, self.now_s), self.solution)
        return {name: figures.sentence(name, reason) for name, reason in self.reasons.items()}

    def __getitem__(self, name: str) -> str:
        return self._all[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.reasons)

    def __len__(self) -> int:
        return len(self.reasons)

    def __repr__(self) -> str:
        return repr(dict(self))


class _Figures:
    def __init__(self, attempts: Attempts, solution: Solution) -> None:
        self.attempts, self.solution, self.instance = attempts, solution, attempts.instance

    def at(self, moment_s: int) -> str:
        return self.instance.clock.to_text(moment_s)[:-3]

    def sentence(self, name: str, reason: Why) -> str:
        request = self.attempts.requests[name]
        figures = list(self._of(request, reason))
        if request.outsource_cost is not None:
            legs = self.attempts.legs(request)
            asked = sum(leg.outsource_cost or 0 for leg in legs)
            currency = self.instance.costs.currency if self.instance.costs else ""
            figures.append(f"a subcontractor asks {asked:,} {currency}".rstrip())
            figures[-1] += " for both legs" * (len(legs) > 1)
        return f"{reason}: {'; '.join(figures)}" if figures else str(reason)

    def _of(self, request: Request, reason: Why) -> Iterator[str]:
        instance, attempts = self.instance, self.attempts
        if reason in _OF_TIME and (attempt := attempts.alone(request)) and attempt.worst:
            yield from self._causes(request, reason, attempt.worst)
            yield f"{attempt.truck.id} {self._miss(attempt.worst)}"
        elif (
            reason is Why.FLEET and (fit := attempts.inserted(request, self.solution)) and fit.worst
        ):
            yield f"{_duration(fit.late_s)} more would do"
            yield f"with it, {fit.truck.id} {self._miss(fit.worst)}"
        elif reason is Why.OUTSOURCED and (attempt := attempts.alone(request)):
            yield f"a truck of its own would drive {_km(attempt.distance_m)}"
        elif reason is Why.TOO_LONG:
            yield f"it takes {request.size.units} units, of {most_units(instance, request)} at most"
        elif reason in (Why.TOO_HEAVY, Why.TOO_HEAVY_FOR_TRUCKS):
            most = most_kg_of_trailers if reason is Why.TOO_HEAVY else most_kg_of_trucks
            yield f"it weighs {request.weight_kg:,} kg, of {most(instance, request):,} at most"
        elif reason in _OF_EMPTIES:
            line = f" of {request.line}" if request.line else ""
            depot = f" at {self._site(request.named_depot)}" if request.named_depot else ""
            yield f"it is a {request.size}ft box{line}{depot}"
        elif reason is Why.OTHER_LEG:
            yield from (f"see {leg.id}" for leg in attempts.legs(request) if leg is not request)
        elif reason is Why.NO_TRAILER:
            yield f"the fleet has {len(instance.trailers):,}, and each is taken once at most"
        else:
            yield self._trip(request)

    def _causes(self, request: Request, reason: Why, worst: Attempt) -> Iterator[str]:
        chain = worst.chain()
        if reason is Why.NO_ADMITTED_TRUCK:
            legs = self.attempts.legs(request)
            yield f"it admits {listed(dict.fromkeys(t for leg in legs for t in leg.trucks or ()))}"
        elif reason is Why.TRAILERS_BOOKED and (name := chain[1].stop.trailer):
            free_s = self.attempts.trailers[name].available_from_s or 0
            yield f"{name} is free from {self.at(free_s)}"
        elif reason in (Why.DRIVING_LIMITS, Why.TRAFFIC) and worst.paused_s:
            yield f"the truck has to stand for {_duration(worst.paused_s)}"
        elif reason is Why.OPENING_HOURS and (shut := max(chain, key=_closed_s)).closed_s:
            yield f"{self._site(shut.stop.site)} is closed until {self.at(shut.start_s)}"
        if request.named_depot or reason is Why.LINE_TOO_FAR:
            visits = {Action.PICKUP: request.pickup, Action.DELIVERY: request.delivery}
            ends = [a.stop for a in chain if a.stop.request == request.id]
            sites = [stop.site for stop in ends] + [v.site for v in visits.values()][len(ends) :]
            if all(sites):
                yield self._between(*sites)

    def _miss(self, worst: Attempt) -> str:
        stop, closes_s = worst.stop, worst.start_s - worst.late_s
        closes = f"its shift ends at {self.at(closes_s)}"
        if stop.action not in OFF_DUTY:
            visit = visit_at(stop, self.instance, self.attempts.requests)
            closes = f"{'the window' if visit.latest_s == closes_s else 'the site'} closes at "
            if visit.latest_s == closes_s and visit.earliest_s is not None:
                closes = f"the window from {self.at(visit.earliest_s)} to "
            closes += self.at(closes_s)
        what = f" for the {stop.action} of {stop.request}" if stop.request else ""
        way = f", {_km(worst.distance_m)} on," * (worst.chain()[0].stop.start_s is None)
        there = f"would be at {self._site(stop.site)}{what}{way}"
        return f"{there} at {self.at(worst.start_s + 59)}, {_duration(worst.late_s)} after {closes}"

    def _trip(self, request: Request) -> str:
        ends = request.pickup, request.delivery
        trip = "from {} to {}".format(*(self._site(v.site) if v.site else "a depot" for v in ends))
        deadlines_s = [each.latest_s for each in ends if each.latest_s is not None]
        return f"it goes {trip}" + (f", by {self.at(deadlines_s[-1])}" if deadlines_s else "")

    def _between(self, *sites: str | None) -> str:
        row, column = (self.instance.site_index[str(site)] for site in sites)
        first, second = map(self._site, sites)
        return f"{first} is {_km(self.instance.distance_m[row][column])} from {second}"

    def _site(self, site: str | None) -> str:
        name = self.instance.sites[self.instance.site_index[str(site)]].name
        return f"{name} ({site})" if name and name != site else str(site)


def _closed_s(attempt: Attempt) -> int:
    return attempt.closed_s


def _km(distance_m: int) -> str:
    return f"{distance_m / 1000:,.{0 if distance_m >= 10_000 else 1}f} km"


def _duration(length_s: int) -> str:
    """Rounded up, so that it is enough."""
    hours, minutes = divmod(-(-length_s // 60), 60)
    if length_s < 60:
        return f"{length_s} s"
    return f"{hours:,} h {minutes:02} min" if hours else f"{minutes} min"
