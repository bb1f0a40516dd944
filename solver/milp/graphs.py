"""The network as the labelling searches see it: backwards for pricing, forwards for listing."""

from collections.abc import Sequence

import numpy as np

from ttcrp.problem import DrivingLimit
from ttcrp.problem.limits import MAX_DURATION_S
from ttcrp.solver.bounds.drives import NEVER_S, NO_ROAD_S, Flags, Ints, direct_drives_s
from ttcrp.solver.bounds.networks import followers
from ttcrp.solver.bounds.relaxing import sites_in_shifts
from ttcrp.solver.compiling.jit import Records
from ttcrp.solver.compiling.records import from_rows, zeros
from ttcrp.solver.milp.cuts import Cuts
from ttcrp.solver.milp.events import NO_TRAILER_LOAD, Network, Pairs
from ttcrp.solver.milp.labelling import WORD, Recall
from ttcrp.solver.milp.labels import (
    ANY_TRAILER,
    LEG,
    NODE,
    PERIOD,
    SAME_TRAILER,
    LabellingGraph,
)

_BITS_OF_BYTES = np.arange(256) >> np.arange(8)[:, None] & 1
_FEW_OF_ALL = 0.2
_MOST_SPANS = 1024
_MOST_CELLS_OF_REACH = 2**25


def forward_graph(network: Network) -> LabellingGraph:
    """Its routes keep every rule. A label's time is the end of its service."""
    pairs, events = network
    nodes = _nodes(network, backwards=False)
    nodes.opens_s, nodes.closes_s = (events.service_s + each for each in events[2:4])
    nodes = _linked(nodes, events.load_before, events.load_after)
    return LabellingGraph(nodes, np.arange(events.size), _legs(pairs, []), zeros(0, PERIOD), 0)


def backward_graph(network: Network) -> LabellingGraph:
    """A label's time is the start of its service, negated.

    Its routes may use a trailer or an empty twice, and keep the limits on driving only on average.
    All of this relaxes.
    """
    pairs, events = network
    nodes = _nodes(network, backwards=True)
    nodes.opens_s, nodes.closes_s = -events.latest_s, -events.earliest_s
    limits = _straining(pairs.instance.driving_limits)
    nodes.work_s = 0 if limits and limits[0].service_counts else events.service_s
    periods, first = [], [0]
    for site in sites_in_shifts(pairs.instance):
        if site.open_s is not None:
            periods += [(-last_s, -first_s) for first_s, last_s in reversed(site.open_s)]
            periods.append((NO_ROAD_S, NO_ROAD_S))
        first.append(len(periods))
    acts = events.step < 2 * pairs.first_truck
    nodes.first_period, nodes.past_period = (
        np.array(first)[events.site + n] * acts for n in (0, 1)
    )
    return LabellingGraph(
        _linked(nodes, events.load_after, events.load_before),
        np.arange(events.size),
        _legs(pairs, limits).T.copy(),
        from_rows(periods, PERIOD),
        limits[0].pause_s if limits else 0,
    )


def shortened(graph: LabellingGraph, arcs: Ints, always: Ints) -> LabellingGraph:
    """The same with only the nodes of some arcs, each given as tail * number of nodes + head.

    Where those are few of all, it can afford the nodes `always` too, and all arcs between them.
    """
    kept, (tail, head) = _renumbered(np.array(np.divmod(arcs, len(graph.nodes))))
    if len(kept) < _FEW_OF_ALL * len(graph.nodes):
        nodes = graph.nodes[kept := np.union1d(kept, always)]
        nodes.first_next, nodes.past_next = np.searchsorted(
            kept, [nodes.first_next, nodes.past_next]
        )
        head = np.arange(len(kept))
    else:
        nodes = graph.nodes[kept]
        nodes.first_next, count = followers(tail, np.arange(len(kept)))
        nodes.past_next = nodes.first_next + count
    shelves, nodes.shelf = _renumbered(nodes.shelf)
    nodes.first_peer = np.searchsorted(shelves, nodes.first_peer)
    nodes.past_peer = np.searchsorted(shelves, nodes.past_peer)
    return graph._replace(nodes=nodes, successors=head.copy())


def _renumbered(numbers: Ints) -> tuple[Ints, Ints]:
    distinct = np.unique(numbers)
    return distinct, np.searchsorted(distinct, numbers)


def with_leg_tolls(
    graph: LabellingGraph, tolls: Sequence[tuple[tuple[int, int], int]], *, backwards: bool
) -> LabellingGraph:
    legs = graph.legs.copy() if tolls else graph.legs
    for leg, toll in tolls:
        legs["toll"][leg[::-1] if backwards else leg] += toll
    return graph._replace(legs=legs)


def full_recall(pairs: Pairs, cuts: Cuts) -> Recall:
    """That of a backward search which forgets a request only once it is too early to serve it.

    Its cuts take no toll.
    """
    tasks, sites = pairs.tasks, len(pairs.instance.sites)
    reach_by_s = np.empty((sites, tasks.size), dtype=np.int64)
    _, last = pairs.own_visits
    for n, ends in enumerate(pairs.conditions.ends):
        last_sites = list(ends[not pairs.pools.shared[n, 1]])
        drives_s = pairs.quickest.elapsed_s[last_sites].min(axis=0, initial=NO_ROAD_S)
        reach_by_s[:, n] = -last.earliest_s[n] - last.service_s[n] - drives_s
    finite_s = reach_by_s[np.abs(reach_by_s) < NEVER_S // 2]
    from_s, until_s = (int(finite_s.min()), int(finite_s.max())) if len(finite_s) else (0, 0)
    spans = min(max(_MOST_CELLS_OF_REACH // max(reach_by_s.size, 1), 2), _MOST_SPANS)
    span_bits = ((until_s - from_s) // (spans - 1)).bit_length()
    begins_s = from_s + (np.arange(spans) << span_bits)
    begins_s[0] = -2 * NO_ROAD_S

    def in_reach(by_s: Ints) -> Ints:
        return as_bits((begins_s[:, None, None] <= by_s).reshape(spans * sites, by_s.shape[1]))

    everything = as_bits(np.ones((tasks.size, tasks.size), dtype=np.bool_))
    reach, counts, keeps = in_reach(reach_by_s), everything, everything
    if len(cuts.members):
        by_s = [reach_by_s[:, own].max(axis=1, initial=-NO_ROAD_S) for own in cuts.members]
        reach = np.hstack([reach, in_reach(np.column_stack(by_s))])
        counts, keeps = (np.hstack([everything, as_bits(each.T)]) for each in cuts)
    tolls = np.zeros((8 * reach.shape[1], 256), dtype=np.int64)
    first_cut_word = everything.shape[1]
    return Recall(
        everything, reach, from_s, span_bits, spans, sites, first_cut_word, counts, keeps, tolls
    )


def with_tolls(recall: Recall, of_cut: Ints) -> Recall:
    """A cut that costs nothing is not counted."""
    tolls = np.zeros(WORD * recall.counts.shape[1], dtype=np.int64)
    tolls[WORD * recall.first_cut_word :][: len(of_cut)] = of_cut
    counts = recall.counts & as_bits(tolls[None] > 0)
    return recall._replace(counts=counts, tolls=tolls.reshape(-1, 8) @ _BITS_OF_BYTES)


def as_bits(flags: Flags) -> Ints:
    """Each row in as many words as it needs, and one at least."""
    packed = np.packbits(flags, axis=1, bitorder="little")
    words = np.zeros((len(flags), 8 * max(-(-flags.shape[1] // WORD), 1)), dtype=np.uint8)
    words[:, : packed.shape[1]] = packed
    return words.view("<i8").astype(np.int64)


def _nodes(network: Network, *, backwards: bool) -> Records:
    pairs, events = network
    nodes = zeros(events.size, NODE)
    nodes.event, nodes.step, nodes.site = np.arange(events.size), events.step, events.site
    nodes.service_s, nodes.stay_s = events.service_s, events.stay_s
    pair, met_first = events.step // 2, events.step % 2 == backwards
    is_request = pair < pairs.first_trailer
    is_trailer = ~is_request & (pair < pairs.first_truck)
    in_turn = pairs.begins[events.step], pairs.finishes[events.step]
    nodes.claims, nodes.completes = in_turn[::-1] if backwards else in_turn
    trailer = pair - pairs.first_trailer + 1
    nodes.trailer_needed = np.where(is_trailer & ~met_first, trailer, ANY_TRAILER)
    nodes.trailer_after = np.where(is_trailer, trailer * met_first, SAME_TRAILER)
    leaves = events.load_before if backwards else events.load_after
    nodes.trailer_after[leaves == NO_TRAILER_LOAD] = ANY_TRAILER
    # What may come before a return or an end depends on which it is.
    is_alone = ~is_request & (events.step % 2 == 1)
    load = np.where(
        is_alone, events.load_before.min(initial=0) - 1 - nodes.event, events.load_before
    )
    sites = len(pairs.instance.sites)
    states, nodes.shelf = np.unique(load * sites + events.site, return_inverse=True)
    nodes.first_peer, peers = followers(states // sites, load)
    nodes.past_peer = nodes.first_peer + peers
    return nodes


def _linked(nodes: Records, needs: Ints, leaves: Ints) -> Records:
    order = np.lexsort((-nodes.closes_s, needs))
    nodes.first_next, count = followers(needs[order], leaves)
    nodes.past_next = nodes.first_next + count
    return nodes[order]


def _straining(limits: Sequence[DrivingLimit]) -> list[DrivingLimit]:
    """The limit whose rests take most time, and then those whose shorter pauses come on top."""
    pausing = sorted((x for x in limits if not x.per), key=lambda x: -x.pause_s)
    if not pausing:
        return []
    main = max(pausing, key=lambda x: x.pause_s / x.drive_s)
    # A pause that may lie in a service adds nothing to a time that has the service in it.
    return [x for x in pausing[pausing.index(main) :] if x.service_counts <= main.service_counts]


def _legs(pairs: Pairs, limits: Sequence[DrivingLimit]) -> Records:
    drives_s = direct_drives_s(pairs.instance)
    legs, has_road = zeros(drives_s.shape, LEG), drives_s < NO_ROAD_S
    legs.drive_s = legs.strain_s = drives_s
    legs.travel = pairs.travel * has_road
    # A long pause also counts for the next limit, so only its excess over that one's is added.
    for limit, shorter_s in zip(limits, [*(x.pause_s for x in limits[1:]), 0], strict=False):
        driven_s = (drives_s * has_road).clip(max=MAX_DURATION_S)
        legs.strain_s += (driven_s * (limit.pause_s - shorter_s) // limit.drive_s).clip(max=NEVER_S)
    return legs
