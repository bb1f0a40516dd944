"""The compact model: a binary for each arc between events. docs/exact.md states it in full."""

import highspy
import numpy as np

from ttcrp.problem.integer_program import IntegerProgram
from ttcrp.solver.bounds.drives import Flags, Ints
from ttcrp.solver.milp.arc_network import ArcNetwork
from ttcrp.solver.milp.shared_rows import Block, Cost

# Time is rescaled so that the horizon is this long, whatever the instance.
_HORIZON = 100.0
# A cycle of arcs shorter than this could hide inside the solver's tolerances.
_INSTANT = 1e-2


def arc_model(
    network: ArcNetwork, blocks: list[Block], cost: Cost, *, named: bool = False
) -> highspy.Highs:
    """The model's first columns are the arcs, in their order."""
    program = IntegerProgram()
    costs = network.of_arcs(cost.of_event, cost.travel_weight)
    used = program.add_columns("arc", network.arcs.size, upper=1, whole=True, cost=costs)
    for name, row, weight, lower, upper, travel_weight in blocks:
        term = row[network.arcs.tail], used, network.of_arcs(weight, travel_weight)
        program.add_rows(name, len(upper), term, lower=lower, upper=upper)
    _add_flow(program, network, used)
    _add_times(program, network, used)
    _add_order(program, network, used)
    _add_same_truck(program, network, used)
    _add_same_trailer(program, network, used)
    # Gurobi would read a bare constant in an LP file as a variable's name.
    program.add_columns("one", 1, lower=1, upper=1, cost=cost.constant)
    return program.to_highs(named=named)


def _add_flow(program: IntegerProgram, network: ArcNetwork, used: Ints) -> None:
    """Flow through events that carry the load settles pairing, capacity and drops."""
    pairs, events, arcs = network
    on_the_way = events.step < 2 * pairs.first_truck
    row = _numbered(on_the_way)
    terms = (row[arcs.head], used, 1), (row[arcs.tail], used, -1)
    program.add_rows("flow", int(on_the_way.sum()), *terms, lower=0, upper=0)
    # Integer solutions meet these already. They tighten the relaxation.
    opened = np.where(network.tail_step % 2 == 0, network.tail_step // 2, -1)
    closed = np.where(network.head_step % 2 == 1, network.head_step // 2, -1)
    may_be_dropped = any(request.drop_trailer for request in pairs.instance.requests)
    trailers = np.arange(pairs.count).clip(pairs.first_trailer, pairs.first_truck - 1)
    upper = (trailers == np.arange(pairs.count)) & may_be_dropped
    terms = (opened, used, 1), (closed, used, -1)
    program.add_rows("closed", pairs.count, *terms, lower=0, upper=upper)


def _add_times(program: IntegerProgram, network: ArcNetwork, used: Ints) -> None:
    """Time flows along the route, so no constant needs to be big.

    A link is all arcs from one step to another. When one of them is used, its head starts at that
    arc's soonest time plus the link's delay. Each step must be left no sooner than it starts.
    """
    pairs, events, arcs = network
    ready_s = events.earliest_s[arcs.tail] + arcs.gap_s
    soonest_s = np.maximum(ready_s, events.earliest_s[arcs.head])
    last_s = np.minimum(events.latest_s[arcs.tail] + arcs.gap_s, events.latest_s[arcs.head])
    room_s = (last_s - soonest_s).clip(min=0)
    tail_start_s = np.minimum(soonest_s - arcs.gap_s, events.latest_s[arcs.tail])
    origin_s, unit_s = events.earliest_s.min(), _unit_s(network)

    tail_step, head_step, link = _links(network.tail_step, network.head_step)
    links = np.arange(len(tail_step))
    delay = program.add_columns("delay", len(links), upper=np.inf)
    program.add_rows("room", len(links), (links, delay, 1), (link, used, -room_s / unit_s), upper=0)
    row = _numbered(np.arange(2 * pairs.count) < 2 * pairs.first_truck)
    program.add_rows(
        "time",
        2 * pairs.first_truck,
        (row[network.head_step], used, (soonest_s - origin_s) / unit_s),
        (row[head_step], delay, 1),
        (row[network.tail_step], used, (origin_s - tail_start_s) / unit_s),
        (row[tail_step], delay, -1),
        upper=0,
    )


def _add_order(program: IntegerProgram, network: ArcNetwork, used: Ints) -> None:
    """Time cannot forbid a cycle that takes none, so such arcs must also go up in rank."""
    instant = np.flatnonzero(network.arcs.gap_s < _INSTANT * _unit_s(network))
    tail_step, head_step, link = _links(network.tail_step[instant], network.head_step[instant])
    steps, links = 2 * network.pairs.count, np.arange(len(tail_step))
    if len(links):
        rank = program.add_columns("rank", steps, upper=steps - 1)
        terms = (links, rank[tail_step], 1), (links, rank[head_step], -1)
        program.add_rows("order", len(links), *terms, (link, used[instant], steps), upper=steps - 1)


def _add_same_truck(program: IntegerProgram, network: ArcNetwork, used: Ints) -> None:
    """A route ends as the kind of truck that it started as."""
    pairs = network.pairs
    passes_on = (network.head_step % 2 == 0) | (network.head_step >= 2 * pairs.first_truck)
    _add_labels(program, "truck", network, used, passes_on, range(pairs.first_truck, pairs.count))


def _add_same_trailer(program: IntegerProgram, network: ArcNetwork, used: Ints) -> None:
    """The trailer that is returned is the one that was taken."""
    pairs, trailers = network.pairs, range(network.pairs.first_trailer, network.pairs.first_truck)
    returns = (network.head_step % 2 == 1) & np.isin(network.head_step // 2, trailers)
    loaded = network.tail_step < 2 * pairs.first_trailer
    _add_labels(program, "trailer", network, used, network.pickups | (returns & loaded), trailers)


def _add_labels(
    program: IntegerProgram,
    name: str,
    network: ArcNetwork,
    used: Ints,
    passes_on: Flags,
    owners: range,
) -> None:
    """Each pair bears the number of one of `owners`, equal at both ends of a used arc."""
    spread = len(owners) - 1
    if spread < 1:
        return
    lower, upper = np.zeros(owners.stop), np.full(owners.stop, spread)
    lower[owners.start :] = upper[owners.start :] = range(len(owners))
    label = program.add_columns(f"{name}_of", owners.stop, lower=lower, upper=upper)
    tail_pair, head_step = network.tail_step[passes_on] // 2, network.head_step[passes_on]
    # Two pairs cannot each open right after the other, so both directions share a row.
    low, high = np.sort([tail_pair, head_step // 2], axis=0)
    low, high_and_kind, link = _links(low, 2 * high + head_step % 2)
    links = np.arange(len(low))
    for side, sign in (("up", 1), ("down", -1)):
        terms = (links, label[low], sign), (links, label[high_and_kind // 2], -sign)
        joined = link, used[passes_on], spread
        program.add_rows(f"same_{name}_{side}", len(links), *terms, joined, upper=spread)


def _links(tails: Ints, heads: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct pairs as two columns, and the number of each given pair among them."""
    base = heads.max(initial=0) + 1
    pairs, link = np.unique(tails * base + heads, return_inverse=True)
    return pairs // base, pairs % base, link


def _numbered(chosen: Flags) -> Ints:
    return np.where(chosen, np.cumsum(chosen) - 1, -1)


def _unit_s(network: ArcNetwork) -> float:
    events = network.events
    return max(int(events.latest_s.max() - events.earliest_s.min()), 1) / _HORIZON
