"""What the page's search box can find: requests, trucks and trailers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ttcrp.itinerary import Step, orders_of
from ttcrp.problem import Action, Request
from ttcrp.report.content import Content
from ttcrp.report.flags import Spot


def search_data(content: Content) -> list[dict[str, Any]]:
    """Each is found by its `words`, and is at `spots` of the plan, or else at its own `sites`."""
    stops_of: defaultdict[str | None, list[tuple[Spot, Step]]] = defaultdict(list)
    hitches_of: defaultdict[str, list[Spot]] = defaultdict(list)
    for index, trip in enumerate(content.trips):
        for number, step in enumerate(trip.steps):
            stops_of[step.stop.request].append((Spot(index, number), step))
            if step.handled_trailer:
                hitches_of[step.handled_trailer].append(Spot(index, number))
    orders = orders_of(content.instance)
    entries = [
        _request(content, request, orders[request.id], stops_of[request.id])
        for request in content.instance.requests
    ]
    entries += [
        _entry(f"Truck {trip.truck}", [trip.truck, *trip.labels.values()], [Spot(index, 0)])
        for index, trip in enumerate(content.trips)
    ]
    return entries + [_entry(f"Trailer {id}", [id], spots) for id, spots in hitches_of.items()]


def _request(
    content: Content, request: Request, order: str, stops: Sequence[tuple[Spot, Step]]
) -> dict[str, Any]:
    words = [request.id, order, *request.labels.values(), *(step.container for _, step in stops)]
    text = ", ".join([request.id, *_whereabouts(content, request, stops)])
    sites = [] if stops else [request.pickup.site, request.delivery.site]
    return _entry(text, words, [spot for spot, _ in stops]) | {
        "request": request.id,
        "sites": sites,
    }


def _whereabouts(
    content: Content, request: Request, stops: Sequence[tuple[Spot, Step]]
) -> Iterator[str]:
    if reason := content.reasons.get(request.id):
        yield f"{'unserved' if request.outsource_cost is None else 'subcontracted'}: {reason}"
    elif stops:
        yield f"on {content.trips[stops[0][0].trip].truck}"
        for _, step in stops[:2]:
            way = "from" if step.stop.action is Action.PICKUP else "to"
            yield f"{way} {step.place} ({content.times.moment(step.stop.start_s)})"


def _entry(text: str, words: Iterable[str | None], spots: Sequence[Spot]) -> dict[str, Any]:
    return {"text": text, "words": list(dict.fromkeys(filter(None, words))), "spots": spots}
