"""Small instances and plans, written concisely. Times are seconds from the clock's zero."""

from dataclasses import replace

import numpy as np

from ttcrp import Model
from ttcrp.problem import (
    Action,
    EmptyContainer,
    Request,
    RequestKind,
    Route,
    SiteKind,
    Size,
    Solution,
    Stop,
    Trailer,
    Truck,
    Visit,
)

SITE_KINDS = {"D": SiteKind.DEPOT, "P": SiteKind.PORT, "W": SiteKind.WAREHOUSE}
USUAL_SITES = {"IF": ("P1", "W1"), "OF": ("W1", "P1"), "IE": ("W1", None), "OE": (None, "W1")}


def request(
    id, kind="IF", sites=None, *, size=20, pickup=(None, None), delivery=(None, None), **options
):
    """`pickup` and `delivery` are windows. Options: `service_s` (10), `drop`, and any field."""
    service_s, drop = options.pop("service_s", 10), options.pop("drop", False)
    first, second = (
        Visit(site=site, earliest_s=window[0], latest_s=window[1], service_s=service_s)
        for site, window in zip(sites or USUAL_SITES[kind], (pickup, delivery), strict=True)
    )
    return Request(
        id=id,
        kind=RequestKind(kind),
        size=Size(size),
        pickup=first,
        delivery=second,
        drop_trailer=drop,
        **options,
    )


def truck(id, start="D1", ends=None, *, since=0, until=None):
    return Truck(
        id=id,
        start_site=start,
        end_sites=tuple(ends or [start]),
        available_from_s=since,
        available_until_s=until,
    )


def trailer(id, depot="D1", returns=None):
    return Trailer(id=id, depot=depot, return_sites=tuple(returns or [depot]))


def empty(id, depot="D1", size=20, line=None):
    return EmptyContainer(id=id, depot=depot, size=Size(size), line=line)


def instance(*requests, sites="D1 D2 P1 P2 W1 W2", drives_s=None, open_s=None, **fields):
    """Trucks T1 and T2, trailers M1 and M2, empty C1 and the return depot are all at D1.

    A drive takes 100 s unless `drives_s` has its (from, to), and covers 10 m a second.
    `open_s` maps a site to its periods. `fields` replace those of the Instance.
    """
    ids = sites.split()
    model = Model("small")
    for id in ids:
        model.add_site(id, SITE_KINDS[id[0]], open=(open_s or {}).get(id))
    duration_s = np.array(
        [[(drives_s or {}).get((a, b), 100 * (a != b)) for b in ids] for a in ids]
    )
    model.set_matrices(10 * duration_s, duration_s)
    if "D1" in ids:
        for number in (1, 2):
            model.add_truck(f"T{number}", "D1", available_from=0)
            model.add_trailer(f"M{number}", "D1")
        model.add_empty("C1", "D1")
        model.add_return_depot("D1")
    return replace(model.instance(), **{"requests": requests} | fields)


def stop(text):
    """Reads "ACTION [ID] [@SITE] [field=value ...]"; ID is a trailer at `take` and `return`.

    Pauses are written "pauses_s=10-20+50-60".
    """
    verb, *words = text.split()
    action = Action({"take": "take_trailer", "return": "return_trailer"}.get(verb, verb))
    fields = {}
    for word in words:
        if word.startswith("@"):
            fields["site"] = word[1:]
        elif "=" not in word:
            fields["trailer" if verb in ("take", "return") else "request"] = word
        elif word.startswith("pauses_s="):
            periods = word.removeprefix("pauses_s=").split("+")
            fields["pauses_s"] = tuple(tuple(map(int, period.split("-"))) for period in periods)
        else:
            name, value = word.split("=")
            read = {"request_kind": RequestKind, "drop_trailer": "yes".__eq__}.get(name, str)
            fields[name] = int(value) if name.endswith("_s") else read(value)
    return Stop(action=action, **fields)


def plan(*routes, **fields):
    """Reads routes such as "T1: take M1, pickup R1, delivery R1 start_s=300, return"."""
    parts = (route.split(":") for route in routes)
    return Solution(
        routes=tuple(
            Route(truck=name, stops=tuple(map(stop, stops.split(",")))) for name, stops in parts
        ),
        **fields,
    )
