"""A solution as a line of text for each truck, in which things go by their numbers from 1.

docs/text-formats.md describes the tokens.
"""

import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

from ttcrp.formats.plain import pdptw
from ttcrp.formats.plain.solutions import claim_for, origin_s, with_figures
from ttcrp.problem import (
    Action,
    Claims,
    InputError,
    Instance,
    Period,
    Route,
    Solution,
    Stop,
)
from ttcrp.problem.solution import check_stops, most_stops
from ttcrp.problem.spelling import folded, quoted

_MAX_LINE_BYTES = 2**25
_MARK = re.compile(rb"(?im)^\s*(?:route\s*#?\s*\d+\s*:|cost[ \t:=]+\d|solution\s*$)")
_TABLE_MARK = re.compile(rb'(?im)(?:^|[,;\t|])"?(?:action|activity|operation)"?(?:[,;\t|]|$)')
_ROUTE = re.compile(r"route\s*#?\s*(\d{1,9})\s*:(.*)", re.IGNORECASE)
_LIKE_A_ROUTE = re.compile(r"route\b|[stery]?\d+(?:[\sdc@]|$)", re.IGNORECASE)
_REMARK = re.compile(r"([^\d:=]*)[:=]?\s*(.*)")
_PAUSE = re.compile(r"p(-?\d{1,12})/(-?\d{1,12})")
_STOP = re.compile(
    r"(?P<letter>[stery]|(?=\d))(?P<number>\d{0,9})(?:d(?P<site>\d{1,9}))?(?:c(?P<box>\d{1,9}))?"
    r"(?:@(?P<start>-?\d{1,12})?(?:/(?P<departure>-?\d{1,12}))?)?"
)
_ACTIONS = {
    "s": Action.START,
    "t": Action.TAKE_TRAILER,
    "r": Action.RETURN_TRAILER,
    "y": Action.PARK,
    "e": Action.END,
}
_LETTERS = {action: letter for letter, action in _ACTIONS.items()}

_Line = tuple[str, int, list[str]]
"""A route's place in the file, its truck's number, and its tokens."""


def recognises(text: bytes) -> bool:
    return bool(_MARK.search(text[:4096])) and not _TABLE_MARK.search(text[:4096])


def parse(text: bytes, instance: Instance | None) -> Solution:
    lines: list[_Line] = []
    remarks: dict[str, str] = {}
    stream, count = io.BytesIO(text), 0
    for number, data in enumerate(iter(lambda: stream.readline(_MAX_LINE_BYTES), b""), start=1):
        line, place = data.decode(errors="replace").strip(), f"line {number}"
        if route := _ROUTE.fullmatch(line):
            tokens = route[2].replace(",", " ").split(maxsplit=most_stops(instance))
            lines.append((place, int(route[1]), tokens))
            count += len(tokens)
        elif _LIKE_A_ROUTE.match(line):
            mend = "Give each truck one line, like Route #1: 3 3 5 5."
            raise InputError(f"{quoted(line)} is not a route", place=place, mend=mend)
        elif folded(line[:11]) == "fingerprint":
            remarks["fingerprint"] = line[11:].strip(" \t:=")
        elif remark := _REMARK.fullmatch(line[:200]):
            remarks[remark[1].strip()] = remark[2]
        check_stops(count, instance)
        check_stops(number, instance, "lines")
    routes = _routes(lines, instance)
    figures = {key: value for key, value in remarks.items() if value[:1].isdigit()}
    if instance and _are_tours(lines, instance):
        figures = pdptw.in_our_units(figures, routes, instance)
    return Solution(
        routes=routes,
        claims=with_figures(Claims(), figures, instance),
        instance_fingerprint=remarks.get("fingerprint"),
    )


def listed_routes(lists: Sequence[Any], instance: Instance | None) -> tuple[Route, ...]:
    """The routes of JSON that has a list of tokens for each truck."""
    if not all(isinstance(tokens, list) for tokens in lists):
        raise InputError("some routes are lists and some are not", mend="Write all one way.")
    check_stops(sum(map(len, lists)), instance)
    lines = [(f"routes[{n}]", n + 1, list(map(str, tokens))) for n, tokens in enumerate(lists)]
    return _routes(lines, instance)


def _are_tours(lines: Sequence[_Line], instance: Instance) -> bool:
    """Our tokens name each request twice, and Li and Lim's tours each node once."""
    tokens = [token for _, _, its in lines for token in its]
    return (
        pdptw.is_pdptw(instance)
        and all(token.isdecimal() and len(token) < 10 for token in tokens)
        and 3 * len(set(tokens)) > 2 * len(tokens)
    )


def _routes(lines: Sequence[_Line], instance: Instance | None) -> tuple[Route, ...]:
    if instance is None:
        mend = "Read the solution together with its instance."
        raise InputError("the numbers in this solution mean nothing by themselves", mend=mend)
    if _are_tours(lines, instance):
        return pdptw.to_routes(
            instance, [list(map(int, tokens)) for _, _, tokens in lines if tokens]
        )
    routes, origin = [], origin_s(instance)
    for place, truck, tokens in lines:
        try:
            if stops := tuple(_stops(tokens, instance, origin)):
                routes.append(Route(truck=_id(instance.trucks, str(truck)) or "", stops=stops))
        except InputError as error:
            raise error.at(place) from None
    return tuple(routes)


def _id(things: Sequence[Any], digits: str | None) -> str | None:
    """A number that the instance lacks gets an id that it lacks, for the validator to name."""
    if not digits:
        return None
    if (number := int(digits)) == 0:
        mend = "Add 1 to each number if you count from 0, and list no depot."
        raise InputError("there is a number 0, but things are numbered from 1", mend=mend)
    return things[number - 1].id if number <= len(things) else f"#{number}"


def _is_timed_by_arrival(action: Action, instance: Instance) -> bool:
    """An outing is paid until its arrival, which may be later than the drive needs."""
    return action in (Action.PARK, Action.END) and instance.costs is not None


def _stops(tokens: Sequence[str], instance: Instance, origin: int) -> Iterator[Stop]:
    aboard: set[str | None] = set()
    pauses: list[Period] = []
    for token in tokens:
        if pause := _PAUSE.fullmatch(token):
            pauses.append((origin + int(pause[1]), origin + int(pause[2])))
            continue
        if not (parts := _STOP.fullmatch(token)):
            mend = "Give a request's number, or a token such as t4, 15d50, 15c3, r52, y or 15@3600."
            raise InputError(f"{quoted(token)} is not a stop", mend=mend)
        letter, number, site, box, start, departure = parts.groups()
        request = None if letter else _id(instance.requests, number)
        aboard ^= {request}
        action = _ACTIONS.get(letter) or (Action.PICKUP if request in aboard else Action.DELIVERY)
        start_s = origin + int(start) if start else None
        yield Stop(
            action=action,
            site=_id(instance.sites, site or (number if letter in ("s", "r", "y", "e") else None)),
            request=request,
            trailer=_id(instance.trailers, number) if letter == "t" else None,
            container=_id(instance.containers, box),
            arrival_s=start_s if _is_timed_by_arrival(action, instance) else None,
            start_s=start_s,
            departure_s=origin + int(departure) if departure else None,
            pauses_s=tuple(pauses),
        )
        pauses.clear()
    if pauses:
        raise InputError("the route ends in a pause", mend="Put the token e after it.")


def encode(solution: Solution, instance: Instance) -> bytes:
    if pdptw.is_pdptw(instance):
        return pdptw.solution_text(instance.name, pdptw.to_tours(solution)).encode()
    writer = _Writer(instance)
    lines = [writer.line(route) for route in solution.routes] or ["Route #1:"]
    if (cost := getattr(solution.claims, claim_for("cost", instance))) is not None:
        lines.append(f"Cost {cost}")
    return "\n".join([*lines, f"Fingerprint {solution.instance_fingerprint}", ""]).encode()


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._origin = instance, origin_s(instance)
        self._numbers = {
            kind: {thing.id: n for n, thing in enumerate(getattr(instance, f"{kind}s"), start=1)}
            for kind in ("site", "truck", "trailer", "container", "request")
        }

    def line(self, route: Route) -> str:
        aboard: set[str | None] = set()
        tokens: list[str] = []
        for stop in route.stops:
            tokens += (f"p{a - self._origin}/{b - self._origin}" for a, b in stop.pauses_s)
            if stop.action in _LETTERS:
                tokens.append(self._equipment(stop) + self._times(stop))
                continue
            aboard ^= {stop.request}
            if stop.request is None or (stop.request in aboard) != (stop.action is Action.PICKUP):
                raise _not_held(f"a stop of {quoted(route.truck)} that is unnamed or out of turn")
            tokens.append(self._cargo(stop) + self._times(stop))
        return " ".join([f"Route #{self._number('truck', route.truck)}:", *tokens])

    def _equipment(self, stop: Stop) -> str:
        if stop.action is not Action.TAKE_TRAILER:
            return _LETTERS[stop.action] + self._number("site", stop.site)
        number = self._number("trailer", stop.trailer)
        depot = self._instance.trailers[int(number) - 1].depot if number else None
        return f"t{number}{self._site(stop, depot)}"

    def _cargo(self, stop: Stop) -> str:
        number = self._number("request", stop.request)
        request = self._instance.requests[int(number) - 1]
        if stop.action is Action.PICKUP:
            box = self._number("container", stop.container)
            return number + self._site(stop, request.pickup.site) + (box and f"c{box}")
        if stop.drop_trailer not in (None, request.drop_trailer):
            raise _not_held(f"a drop_trailer that is not that of request {quoted(request.id)}")
        return number + self._site(stop, request.delivery.site)

    def _site(self, stop: Stop, implied: str | None) -> str:
        return "" if stop.site in (None, implied) else f"d{self._number('site', stop.site)}"

    def _times(self, stop: Stop) -> str:
        is_arrival = _is_timed_by_arrival(stop.action, self._instance) and stop.arrival_s
        times_s = stop.arrival_s if is_arrival else stop.start_s, stop.departure_s
        start, end = ("" if s is None else s - self._origin for s in times_s)
        return f"@{start}/{end}".removesuffix("/").removesuffix("@")

    def _number(self, kind: str, name: str | None) -> str:
        if name is not None and name not in self._numbers[kind]:
            raise _not_held(f"{kind} {quoted(name)}, which the instance lacks")
        return "" if name is None else str(self._numbers[kind][name])


def _not_held(what: str) -> InputError:
    return InputError(f"a .sol file cannot hold {what}", mend="Write the solution as JSON.")
