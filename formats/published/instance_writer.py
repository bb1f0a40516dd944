"""Writing the published instance format, or saying what it cannot hold."""

from collections.abc import Iterable, Iterator
from typing import Any

from ttcrp.formats.documents import json_bytes
from ttcrp.formats.fields import moment_text, stated
from ttcrp.formats.published.instance import MAX_SITES
from ttcrp.formats.published.requests import (
    KEYS,
    SERVICE_KEYS,
    positional_id,
    request_entry,
)
from ttcrp.problem import Feature, Instance, SiteKind, Size, TravelMeasure, Truck
from ttcrp.problem.errors import InputError
from ttcrp.problem.features import require_support
from ttcrp.problem.spelling import quoted

SUPPORTED_FEATURES = frozenset({Feature.WEIGHTS, Feature.LABELS})
"""The format holds neither of them, but may leave them out as it does the names of sites."""


def encode(instance: Instance, *, omit_labels: bool) -> bytes:
    mend = "Write the instance as JSON or CSV."
    require_support(instance.features, SUPPORTED_FEATURES, by="the published format", mend=mend)
    _refuse_losses(instance, omit_labels)
    if len(instance.sites) > MAX_SITES:
        problem = (
            f"the published format, with a record for each pair, holds up to {MAX_SITES:,} sites"
        )
        raise InputError(problem, mend=mend)
    document: dict[str, Any] = {}
    for kind, keys in KEYS.items():
        requests = [request for request in instance.requests if request.kind is kind]
        document[keys.requests] = [
            request_entry(request, with_id=request.id != positional_id(kind, position))
            for position, request in enumerate(requests)
        ]
    trucks, trailers = instance.trucks, instance.trailers
    document |= {
        "depotContainers": _places(depot.site for depot in instance.return_depots),
        "depotMoocs": _places(site for t in trailers for site in (t.depot, *t.return_sites)),
        "depotTrucks": _places(site for t in trucks for site in (t.start_site, *t.end_sites)),
        "warehouses": _places(_listed_as(SiteKind.WAREHOUSE, "wareHouseCode", instance)),
        "ports": _places(_listed_as(SiteKind.PORT, "portCode", instance)),
        "trucks": [truck_entry(truck) for truck in trucks],
        "moocs": [
            {"id": 0, "code": t.id, **_home("depotMooc", t.depot, t.return_sites)} for t in trailers
        ],
        "containers": [
            {"code": c.id, "containerType": str(c.size.value), "depotContainerCode": c.depot}
            for c in instance.containers
        ],
        "distance": list(_legs(instance)),
        "params": {
            "cutMoocDuration": 0,
            "linkMoocDuration": instance.trailer_pickup_s,
            **{key: next(iter(times), 0) for key, times in _services_s(instance).items()},
        },
    }
    return json_bytes(document)


def truck_entry(truck: Truck) -> dict[str, Any]:
    return stated(
        id=0,
        code=truck.id,
        **_home("depotTruck", truck.start_site, truck.end_sites),
        startWorkingTime=moment_text(truck.available_from_s, separator=" "),
        endWorkingTime=moment_text(truck.available_until_s, separator=" "),
    )


def _home(prefix: str, site: str, return_sites: tuple[str, ...]) -> dict[str, Any]:
    return {f"{prefix}Code": site, f"{prefix}LocationCode": site, "returnDepotCodes": return_sites}


def _places(sites: Iterable[str]) -> list[dict[str, str]]:
    return [{"code": site, "locationCode": site} for site in dict.fromkeys(sites)]


def _listed_as(kind: SiteKind, key: str, instance: Instance) -> Iterator[str]:
    """The sites of a kind, and any other that a request names under `key`."""
    yield from (site.id for site in instance.sites if site.kind is kind)
    for request in instance.requests:
        keys = KEYS[request.kind]
        for end, visit in ((keys.pickup, request.pickup), (keys.delivery, request.delivery)):
            if end.site == key and visit.site:
                yield visit.site


def _legs(instance: Instance) -> Iterator[dict[str, Any]]:
    for origin, row in instance.site_index.items():
        for destination, column in instance.site_index.items():
            yield {
                "srcCode": origin,
                "destCode": destination,
                "distance": float(instance.distance_m[row][column]),
                "travelTime": float(instance.duration_s[row][column]),
            }


def _services_s(instance: Instance) -> dict[str, dict[int, str]]:
    """Under each key of `params`, the service times that it stands for, each with a request."""
    services: dict[str, dict[int, str]] = {key: {} for key in SERVICE_KEYS}
    for request in instance.requests:
        keys = KEYS[request.kind]
        services[keys.pickup.service].setdefault(request.pickup.service_s, request.id)
        services[keys.delivery.service].setdefault(request.delivery.service_s, request.id)
    return services


def lost_labels(instance: Instance) -> tuple[str, ...]:
    """What the format would leave out without changing any verdict or figure."""
    kinds = dict.fromkeys(
        _listed_as(SiteKind.WAREHOUSE, "wareHouseCode", instance), SiteKind.WAREHOUSE
    )
    kinds |= dict.fromkeys(_listed_as(SiteKind.PORT, "portCode", instance), SiteKind.PORT)
    sites = instance.sites
    labels = {
        "the comment": instance.comment is not None,
        "site names": any(site.name is not None for site in sites),
        "site coordinates": any(site.lat is not None for site in sites),
        "which sites' distances are estimated": any(site.estimated for site in sites),
        "weights": Feature.WEIGHTS in instance.features,
        "labels": Feature.LABELS in instance.features,
        "the kinds of some sites": any(kinds.get(s.id, s.kind) is not s.kind for s in sites),
    }
    return tuple(label for label, is_lost in labels.items() if is_lost)


def _lost_facts(instance: Instance) -> Iterator[str]:
    if instance.trailer_return_s:
        yield f"a time to return a trailer ({instance.trailer_return_s} s)"
    for times in _services_s(instance).values():
        if len(times) > 1:
            examples = [f"{quoted(name)} {seconds} s" for seconds, name in times.items()][:2]
            yield f"service times that differ between requests ({', '.join(examples)})"
            break
    if choosy := [depot.site for depot in instance.return_depots if set(depot.sizes) != set(Size)]:
        yield f"a return depot for one size only ({quoted(choosy[0])})"
    if len(instance.container_depots) > len(instance.return_depots):
        returning = {depot.site for depot in instance.return_depots}
        depot = next(site for site in instance.container_depots if site not in returning)
        yield f"a depot that holds empties but takes none back ({quoted(depot)})"


def _refuse_losses(instance: Instance, omit_labels: bool) -> None:
    facts, options = list(_lost_facts(instance)), {}
    if instance.travel_measure is not TravelMeasure.TIME:
        options["--travel-measure time"] = "distance as the measure of travel"
    if not omit_labels and (labels := lost_labels(instance)):
        options["--omit-labels"] = ", ".join(labels)
    if facts or options:
        raise InputError(
            f"the published format cannot hold {'; '.join([*facts, *options.values()])}",
            mend="Write the instance as JSON or CSV."
            if facts
            else f"To write it all the same, give {' and '.join(options)}.",
        )
