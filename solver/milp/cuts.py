"""Subset-row cuts (Jepsen et al. 2008): of three requests, only one route can serve two.

As Pecin et al. (2017) proposed, a route forgets a first request once it finishes one that is not in
the cut's memory. That only weakens the cut, and spares the pricing most of its cost.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Flags, Floats, Ints
from ttcrp.solver.bounds.networks import NO_REQUEST
from ttcrp.solver.milp.events import Network
from ttcrp.solver.milp.paths import Path

MOST_CUTS = 256

_LEAST_EXCESS = 0.05
_REACH = 4
_FEW_CUTS = 10
_NEW_CUTS = 40
_NEW_CUTS_PER_REQUEST = 2


class Cuts(NamedTuple):
    """Rows of flags by cut and request."""

    members: Flags
    memory: Flags

    @classmethod
    def of(cls, requests: int, listed: Sequence[Sequence[int]] = ()) -> "Cuts":
        """Each is listed as its three requests, and then the rest of its memory."""
        members, memory = np.zeros((2, min(len(listed), MOST_CUTS), requests), dtype=np.bool_)
        for n, cut in enumerate(listed[:MOST_CUTS]):
            members[n], memory[n] = (np.isin(range(requests), each) for each in (cut[:3], cut))
        return cls(members, memory)

    def listed(self) -> list[list[int]]:
        return [
            [*np.flatnonzero(members).tolist(), *np.flatnonzero(memory & ~members).tolist()]
            for members, memory in zip(*self, strict=True)
        ]

    def select(self, which: Ints | Flags) -> "Cuts":
        return Cuts(self.members[which], self.memory[which])

    def counts(self, network: Network, paths: Sequence[Path]) -> Ints:
        """By route and cut, the pairs of its requests that the route serves without forgetting."""
        counts = np.zeros((len(paths), len(self.members)), dtype=np.int64)
        if counts.size:
            blank = np.zeros((1, len(self.members)), dtype=np.bool_)
            members, memory = (np.vstack([each.T, blank]) for each in self)
            is_odd = np.zeros(counts.shape, dtype=np.bool_)
            for delivered in _deliveries(network, paths).T:
                counts += is_odd & members[delivered]
                is_odd = is_odd & memory[delivered] ^ members[delivered]
        return counts


def broken_cuts(network: Network, used: Mapping[Path, float], known: Cuts) -> Cuts:
    """Those that some amounts of routes break most, with short memories if there are enough."""
    cuts = _broken_cuts(network, used, known, _REACH)
    if len(cuts.members) < _FEW_CUTS:
        return _broken_cuts(network, used, known, network.pairs.first_trailer)
    return cuts


def _broken_cuts(network: Network, used: Mapping[Path, float], known: Cuts, reach: int) -> Cuts:
    """Each has the least memory that shows it."""
    requests, amounts = network.pairs.first_trailer, np.array([*used.values()])
    deliveries = _deliveries(network, [*used])
    serves = np.zeros((len(used), requests + 1))
    serves[np.arange(len(used))[:, None], deliveries] = 1
    found: list[list[int]] = []
    times_in = np.zeros(requests, dtype=np.int64)
    for triple in _broken_triples(serves[:, :-1], amounts, deliveries, reach):
        if len(found) < _NEW_CUTS and times_in[triple].max() < _NEW_CUTS_PER_REQUEST:
            times_in[triple] += 1
            memory = triple.tolist()
            for route in deliveries[serves[:, triple].sum(axis=1) > 1]:
                at = np.flatnonzero(np.isin(route, triple))
                nearest = np.diff(at).argmin()
                memory += route[at[nearest] : at[nearest + 1]].tolist()
            found.append(memory)
    cuts, old = Cuts.of(requests, found), known.listed()
    is_broken = amounts @ cuts.counts(network, [*used]) > 1 + _LEAST_EXCESS
    return cuts.select(is_broken & np.array([cut not in old for cut in cuts.listed()], np.bool_))


def _broken_triples(serves: Floats, amounts: Floats, deliveries: Ints, reach: int) -> Ints:
    """The most broken first. Only deliveries within `reach` of each other count as a pair."""
    requests = serves.shape[1]
    both = np.zeros((requests + 1, requests + 1))
    for gap in range(1, min(reach + 1, deliveries.shape[1])):
        np.add.at(both, (deliveries[:, gap:], deliveries[:, :-gap]), amounts[:, None])
    both = (both + both.T)[:-1, :-1]
    np.fill_diagonal(both, 0)
    triples, excesses = [np.zeros((0, 3), dtype=np.int64)], [np.zeros(0)]
    for first in range(requests):
        others = first + 1 + np.flatnonzero(both[first, first + 1 :])
        pairs = both[first, others] + both[first, others, None] + both[np.ix_(others, others)]
        all_three = (serves[:, others].T * (amounts * serves[:, first])) @ serves[:, others]
        excess = np.triu(pairs - 2 * all_three - 1, 1)
        second, third = np.nonzero(excess > _LEAST_EXCESS)
        triples.append(
            np.column_stack([np.full_like(second, first), others[second], others[third]])
        )
        excesses.append(excess[second, third])
    ranked: Ints = np.concatenate(triples)[np.argsort(-np.concatenate(excesses), kind="stable")]
    return ranked


def _deliveries(network: Network, paths: Sequence[Path]) -> Ints:
    """A row for each route: the requests that it finishes, filled up with their number."""
    requests = network.pairs.first_trailer
    finished = [network.pairs.finishes[network.events.step[list(path)]] for path in paths]
    served = [each[each != NO_REQUEST] for each in finished]
    deliveries = np.full((len(paths), max(map(len, served), default=0)), requests)
    for row, own in zip(deliveries, served, strict=True):
        row[: len(own)] = own
    return deliveries
