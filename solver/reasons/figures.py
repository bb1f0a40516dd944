"""The figures that go with a reason: which site, how far, how heavy, how late."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ttcrp.formats.vocabulary import Language, section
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
    language: Language = Language.ENGLISH,
) -> Mapping[str, str]:
    """Each reason as a sentence with its figures, by the id of its request."""
    stock = ContainerStock(container_stock)
    return _Sentences(instance, solution, reasons, stock, now_s, language)


@dataclass(frozen=True, eq=False, repr=False)
class _Sentences(Mapping[str, str]):
    """They are worked out when the first is read, which a solve against the clock never does."""

    instance: Instance
    solution: Solution
    reasons: Mapping[str, Why]
    stock: ContainerStock
    now_s: int | None
    language: Language

    @cached_property
    def _all(self) -> dict[str, str]:
        attempts = Attempts(self.instance, self.stock, self.now_s)
        figures = _Figures(attempts, self.solution, self.language)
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
    def __init__(self, attempts: Attempts, solution: Solution, language: Language) -> None:
        self.attempts, self.solution, self.instance = attempts, solution, attempts.instance
        self.language = language

    def say(self, name: str, **values: object) -> str:
        return str(section("figures", self.language)[name]).format(**values)

    def at(self, moment_s: int) -> str:
        return self.instance.clock.to_text(moment_s)[:-3]

    def length(self, length_s: int) -> str:
        """Rounded up, so that it is enough."""
        hours, minutes = divmod(-(-length_s // 60), 60)
        name = "seconds" if length_s < 60 else "hours" if hours else "minutes"
        return self.say(name, hours=hours, minutes=minutes, seconds=length_s)

    def sentence(self, name: str, reason: Why) -> str:
        request = self.attempts.requests[name]
        figures = list(self._of(request, reason))
        if request.outsource_cost is not None:
            legs = self.attempts.legs(request)
            asked = sum(leg.outsource_cost or 0 for leg in legs)
            currency = self.instance.costs.currency if self.instance.costs else ""
            price = f"{asked:,} {currency}".rstrip()
            figures.append(self.say("asks_for_both" if len(legs) > 1 else "asks", price=price))
        words = str(section("reasons", self.language).get(reason.name, reason))
        return f"{words}: {'; '.join(figures)}" if figures else words

    def _of(self, request: Request, reason: Why) -> Iterator[str]:
        instance, attempts, say = self.instance, self.attempts, self.say
        if reason in _OF_TIME and (attempt := attempts.alone(request)) and attempt.worst:
            yield from self._causes(request, reason, attempt.worst)
            yield self._miss(attempt.truck.id, attempt.worst)
        elif (
            reason is Why.FLEET and (fit := attempts.inserted(request, self.solution)) and fit.worst
        ):
            yield say("more_would_do", length=self.length(fit.late_s))
            yield say("with_it", miss=self._miss(fit.truck.id, fit.worst))
        elif reason is Why.OUTSOURCED and (attempt := attempts.alone(request)):
            yield say("own_truck", km=_km(attempt.distance_m))
        elif reason is Why.TOO_LONG:
            yield say("units", units=request.size.units, most=most_units(instance, request))
        elif reason in (Why.TOO_HEAVY, Why.TOO_HEAVY_FOR_TRUCKS):
            most = most_kg_of_trailers if reason is Why.TOO_HEAVY else most_kg_of_trucks
            yield say("weight", kg=request.weight_kg, most=most(instance, request))
        elif reason in _OF_EMPTIES:
            line = say("of_line", line=request.line) if request.line else ""
            depot = request.named_depot and say("at_depot", site=self._site(request.named_depot))
            yield say("box", size=request.size) + line + (depot or "")
        elif reason is Why.OTHER_LEG:
            others = (leg for leg in attempts.legs(request) if leg is not request)
            yield from (say("see", request=leg.id) for leg in others)
        elif reason is Why.NO_TRAILER:
            yield say("trailers", count=len(instance.trailers))
        else:
            yield self._trip(request)

    def _causes(self, request: Request, reason: Why, worst: Attempt) -> Iterator[str]:
        chain, say = worst.chain(), self.say
        if reason is Why.NO_ADMITTED_TRUCK:
            trucks = (truck for leg in self.attempts.legs(request) for truck in leg.trucks or ())
            yield say("admits", trucks=listed(dict.fromkeys(trucks)))
        elif reason is Why.TRAILERS_BOOKED and (name := chain[1].stop.trailer):
            free_s = self.attempts.trailers[name].available_from_s or 0
            yield say("free_from", trailer=name, at=self.at(free_s))
        elif reason in (Why.DRIVING_LIMITS, Why.TRAFFIC) and worst.paused_s:
            yield say("stands", length=self.length(worst.paused_s))
        elif reason is Why.OPENING_HOURS and (shut := max(chain, key=_closed_s)).closed_s:
            yield say("closed", site=self._site(shut.stop.site), at=self.at(shut.start_s))
        if request.named_depot or reason is Why.LINE_TOO_FAR:
            visits = {Action.PICKUP: request.pickup, Action.DELIVERY: request.delivery}
            ends = [a.stop for a in chain if a.stop.request == request.id]
            sites = [stop.site for stop in ends] + [v.site for v in visits.values()][len(ends) :]
            if all(sites):
                yield self._between(*sites)

    def _miss(self, truck: str, worst: Attempt) -> str:
        stop, closes_s, say = worst.stop, worst.start_s - worst.late_s, self.say
        limit, opens = "shift_ends", ""
        if stop.action not in OFF_DUTY:
            visit = visit_at(stop, self.instance, self.attempts.requests)
            limit = "window_closes" if visit.latest_s == closes_s else "site_closes"
            if visit.latest_s == closes_s and visit.earliest_s is not None:
                limit, opens = "window", self.at(visit.earliest_s)
        return say(
            "miss",
            truck=truck,
            site=self._site(stop.site),
            what=say(f"for_{stop.action}", request=stop.request) if stop.request else "",
            way=say("way", km=_km(worst.distance_m)) * (worst.chain()[0].stop.start_s is None),
            at=self.at(worst.start_s + 59),
            length=self.length(worst.late_s),
            limit=say(limit, opens=opens, closes=self.at(closes_s)),
        )

    def _trip(self, request: Request) -> str:
        ends = request.pickup, request.delivery
        first, second = (self._site(v.site) if v.site else self.say("any_depot") for v in ends)
        deadlines_s = [each.latest_s for each in ends if each.latest_s is not None]
        deadline = self.say("by", at=self.at(deadlines_s[-1])) if deadlines_s else ""
        return self.say("trip", first=first, second=second) + deadline

    def _between(self, *sites: str | None) -> str:
        row, column = (self.instance.site_index[str(site)] for site in sites)
        first, second = map(self._site, sites)
        km = _km(self.instance.distance_m[row][column])
        return self.say("apart", first=first, km=km, second=second)

    def _site(self, site: str | None) -> str:
        name = self.instance.sites[self.instance.site_index[str(site)]].name
        return f"{name} ({site})" if name and name != site else str(site)


def _closed_s(attempt: Attempt) -> int:
    return attempt.closed_s


def _km(distance_m: int) -> str:
    return f"{distance_m / 1000:,.{0 if distance_m >= 10_000 else 1}f} km"
