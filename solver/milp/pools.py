"""Pools of like empties, of which a route need not say which one it takes or leaves at a depot.

So a load says only how many of a pool are aboard, and the network is several times smaller.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ttcrp.problem import Instance
from ttcrp.solver.bounds.depots import DEPOT_END, Sites
from ttcrp.solver.bounds.drives import Flags, Ints
from ttcrp.solver.bounds.links import links_of, on_a_trailer
from ttcrp.solver.bounds.tasks import Tasks


class Pools(NamedTuple):
    """By request: the first of its pool, whose `box` stands for all, and which end is `shared`.

    A request that is in no pool has its own box, and shares neither its pickup nor its delivery.
    """

    box: Ints
    shared: Flags

    @classmethod
    def none(cls, requests: int) -> "Pools":
        return cls(np.arange(requests), np.zeros((requests, 2), dtype=np.bool_))

    @classmethod
    def of(cls, instance: Instance, ends: Sequence[tuple[Sites, Sites]], tasks: Tasks) -> "Pools":
        is_free = tasks.servable & ~on_a_trailer(instance)
        is_free[np.concatenate(links_of(instance)[:2])] = False
        alike: dict[tuple[int, object], list[int]] = {}
        for n, request in enumerate(instance.requests):
            if is_free[n] and (end := DEPOT_END.get(request.kind)) is not None:
                box = request.size, request.line, request.weight_kg, request.alone
                stop = (
                    (request.pickup, request.known_from_s),
                    (request.delivery, request.drop_trailer),
                )[end]
                alike.setdefault((end, (box, stop, ends[n][end])), []).append(n)
        pools = cls.none(tasks.size)
        for (end, _), members in alike.items():
            pools.box[members], pools.shared[members, end] = members[0], len(members) > 1
        return pools

    def step_of(self, request: int, closing: int) -> int:
        return 2 * int(self.box[request] if self.shared[request, closing] else request) + closing

    def named(self, steps: Sequence[int]) -> list[int]:
        """A route's steps, with each shared one given to a request: first on, first off."""
        named, shared = list(steps), self.shared.ravel()
        turns: dict[tuple[int, bool], list[int]] = {}
        for n, step in enumerate(steps):
            if step < len(shared) and self.shared[step // 2].any():
                turns.setdefault((self.box[step // 2], shared[step]), []).append(n)
        for (box, is_shared), at in turns.items():
            for n, own in zip(at, turns[box, False], strict=True):
                named[n] = steps[own] ^ int(is_shared)
        return named
