"""Sites and routes as GeoJSON, for QGIS and the like."""

import json
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any

from ttcrp.itinerary import Itinerary, Step
from ttcrp.problem import Clock, Site
from ttcrp.report.content import Content
from ttcrp.report.map.geography import Geography, Leg
from ttcrp.report.style import truck_colour
from ttcrp.validators import Bill

Json = dict[str, Any]


def geojson_bytes(content: Content, geography: Geography) -> bytes:
    """A point for each site, and a line for each route, or for the chosen truck's alone."""
    points = {site.id: (site.lon, site.lat) for site in geography.sites}

    def line(legs: Iterable[Leg]) -> Json | None:
        path = [at for leg in legs for at in geography.roads.get(leg) or map(points.get, leg)]
        return _geometry("LineString", [at for at, _ in groupby(path)])

    sites = [
        _feature(_geometry("Point", points.get(site.id)), _site(site))
        for site in content.instance.sites
    ]
    routes = [
        _feature(line(geography.routes[index].values()), _route(content, index, trip))
        for index, trip in enumerate(content.trips)
        if content.chosen_trip in (None, index)
    ]
    collection = {
        "type": "FeatureCollection",
        "name": content.instance.name,
        "description": f"{content.instance.comment or ''} {geography.region_credit}".strip(),
        **_stated({"bill": _bill(content.bill), "unserved": _unserved(content)}),
        "features": sites + routes,
    }
    return json.dumps(collection, ensure_ascii=False).encode("utf-8") + b"\n"


def _geometry(kind: str, coordinates: Any) -> Json | None:
    """None for a site without coordinates, and for a route that never leaves one place."""
    return {"type": kind, "coordinates": coordinates} if len(coordinates or ()) >= 2 else None


def _feature(geometry: Json | None, properties: Json) -> Json:
    return {"type": "Feature", "geometry": geometry, "properties": _stated(properties)}


def _site(site: Site) -> Json:
    own = {"site": site.id, "name": site.name, "kind": site.kind, "estimated": site.estimated}
    return own | {"zone": site.zone and site.zone.profile}


def _bill(bill: Bill) -> Json:
    """Empty without prices."""
    return {key: value for key, value in bill.to_dict().items() if bill and key != "by_truck"}


def _unserved(content: Content) -> list[Json]:
    return [
        _stated({"request": r.id, "reason": content.reasons[r.id], "cost": r.outsource_cost})
        for r in content.unserved
    ]


def _route(content: Content, index: int, trip: Itinerary) -> Json:
    bill = content.bill.by_truck.get(trip.truck, Bill())
    return {
        "kind": "route",
        "truck": trip.truck,
        "labels": dict(trip.labels),
        "requests": trip.requests,
        "distance_m": trip.distance_m,
        "drive_s": trip.drive_s,
        "cost": bill.cost if bill else None,
        "bill": _bill(bill),
        "violations": content.fault_counts[index],
        "stroke": truck_colour(index),
        "stops": [_stated(_stop(step, content.instance.clock)) for step in trip.steps],
    }


def _stop(step: Step, clock: Clock) -> Json:
    stop = step.stop
    moments_s = {"arrival": stop.arrival_s, "start": stop.start_s, "departure": stop.departure_s}
    return {
        "action": stop.action,
        "site": stop.site,
        "request": stop.request,
        "trailer": step.handled_trailer,
        **{name: clock.to_iso(at_s) for name, at_s in moments_s.items() if at_s is not None},
        "slack_s": step.slack_s,
        "late_s": step.late_s or None,
        "pauses": [list(map(clock.to_iso, pause)) for pause in stop.pauses_s],
        "labels": dict(step.request.labels) if step.request else None,
    }


def _stated(values: Mapping[str, Any]) -> Json:
    return {key: value for key, value in values.items() if value not in (None, [], {})}
