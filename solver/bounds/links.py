"""Two-leg orders, and the trailers that come with a box."""

from typing import NamedTuple

import numpy as np

from ttcrp.problem import Instance
from ttcrp.solver.bounds.drives import Flags, Ints


class Links(NamedTuple):
    """Columns: the positions of both legs among the requests, and the least wait between them."""

    first: Ints
    second: Ints
    wait_s: Ints


def links_of(instance: Instance) -> Links:
    position = {request.id: n for n, request in enumerate(instance.requests)}
    links = [
        (position[request.follows.request], n, request.follows.wait_s)
        for n, request in enumerate(instance.requests)
        if request.follows
    ]
    return Links(*np.array(links, dtype=np.int64).reshape(-1, 3).T)


def on_a_trailer(instance: Instance) -> Flags:
    """The boxes that stand on a trailer when they are picked up: their own, or a first leg's."""
    dropped = {request.id for request in instance.requests if request.drop_trailer}
    stands = [
        request.trailer is not None or bool(request.follows and request.follows.request in dropped)
        for request in instance.requests
    ]
    return np.array(stands, dtype=np.bool_)


def final_drops(instance: Instance) -> Flags:
    """The requests that put a trailer out of use for good, since no second leg fetches it."""
    drops = np.array([request.drop_trailer for request in instance.requests], dtype=np.bool_)
    drops[links_of(instance).first] = False
    return drops


def most_hitches(instance: Instance) -> int:
    """How often trucks can get a trailer in one plan: each once, and again after a first leg."""
    drops = sum(request.drop_trailer for request in instance.requests)
    return len(instance.trailers) + drops - int(final_drops(instance).sum())
