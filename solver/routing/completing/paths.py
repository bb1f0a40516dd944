"""The cheapest way to do a truck's work in a given order: a shortest path with time windows.

The nodes lie in layers, five for each step of the work. Before the step a trailer may be returned
and another taken, twice over, since a depot may lie on a short cut. The fifth layer has the ways to
do the step. A node stays unless another of its layer has the same site and trailer, costs no more
and is ready no later. Under driving limits it has a row of labels, as a stop does. The way to a
node may lead through a park, where the list has one, or for a later shift or a short cut.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.compiling.jit import Record, Records, entry_point, inlined, kernel, switched
from ttcrp.solver.compiling.records import record_type, single, zeros
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.driver import dominates
from ttcrp.solver.routing.driving import extend
from ttcrp.solver.routing.labels import FIRST_STOP_ROW, new_labels
from ttcrp.solver.routing.load import return_task_of
from ttcrp.solver.routing.model import NEVER, NO_POOL, NONE
from ttcrp.solver.routing.plan import STOP, Plan
from ttcrp.solver.routing.time_windows import MISSED, booked_departure_s, period_at
from ttcrp.solver.routing.traffic import arrival_s
from ttcrp.solver.routing.trials import earliest_label

LAYERS_A_STEP = 5
_LEAST_WIDTH, _MOST_WIDTH = 8, 256
_MOST_NODES = 2**21
_LAYERS_IN_USE = LAYERS_A_STEP + 1
ANY_YARD = -2
_MOST_SHIFTS_TRIED = 4
_TRAILER_STOP_COST = 1e-3  # so that a change of trailers that saves nothing is not made

# NONE is any site, any pool, and as a task the return of whichever trailer the truck has.
STEP = record_type(
    task=np.int64,
    site=np.int64,
    pool=np.int64,
    may_change=np.bool_,  # whether it may have trailer stops before it that it does not need
    barred_trailers=np.int64,  # the `trailer_bit` of each that it cannot be done with
    units=np.int64,  # that its trailer must have room for
    weight_kg=np.int64,
    park=np.int64,  # where the truck has to park since the step before, or NONE
)
NODE = record_type(
    task=np.int64,
    site=np.int64,
    pool=np.int64,
    return_task=np.int64,  # of the trailer that it leaves with, or NONE
    departs_s=np.int64,
    cost=np.float64,  # NEVER if its place is free
    fare=np.float64,  # the cost without the prices of pools
    shift_ends_s=np.int64,
    park=np.int64,  # on the way to it, or NONE
    is_listed=np.bool_,  # that park
    has_parked=np.bool_,  # as the coming step asks
    parent=np.int64,
    last_draw=np.int64,  # the last node up to this one that draws on a pool
)
# The last leg to the stop being tried.
LEG = record_type(route=np.int64, park=np.int64, leaves_s=np.int64, shift_ends_s=np.int64)
LAYER = record_type(end=np.int64, free=np.int64)


class Network(NamedTuple):
    plan: Plan
    nodes: Records
    layers: Records
    width: int  # of a layer
    prices: NDArray[np.float64]  # of each draw on a pool
    penalties: NDArray[np.float64]  # added for each draw beyond `plan.candidate.available`
    stop: Record  # the one being tried
    leg: Record
    path: Records
    may_cut: bool  # whether a park may be a short cut


def new_network(plan: Plan, most_steps: int, *, may_cut: bool) -> Network:
    layers, pools = LAYERS_A_STEP * most_steps + 1, len(plan.model.pools)
    width = min(max(_MOST_NODES // layers, _LEAST_WIDTH), _MOST_WIDTH)
    return Network(
        plan=plan._replace(labels=new_labels(plan.model, _LAYERS_IN_USE * width)),
        nodes=zeros(layers * width, NODE),
        layers=zeros(layers, LAYER),
        width=width,
        prices=np.zeros(pools),
        penalties=np.zeros(pools),
        stop=single(STOP),
        leg=single(LEG),
        path=zeros(layers, NODE),
        may_cut=may_cut,
    )


@entry_point
def cheapest_path(whole_network: Network, steps: Records, route: int) -> tuple[int, int]:
    """Gives how many of the steps can be done and, if all can, the length of the path.

    That is left in `network.path`, from its end back and without its start.
    """
    network = by_reference(whole_network)
    model, nodes = network.plan.model, network.nodes
    _start(network, route)
    for number in range(len(steps)):
        step, here = steps[number], LAYERS_A_STEP * number
        done, take = here + LAYERS_A_STEP, m.take_task(model)
        for layer in range(here + 1, done + 1):
            network.layers[layer].end = network.layers[layer].free = layer * network.width
        kind = m.RETURN if step.task == NONE else model.tasks[step.task].kind
        needs_trailer = kind != m.TAKE and not m.needs_no_trailer(kind)
        if step.may_change or not needs_trailer:
            _expand(network, here, here + 1, True, NONE, step)
        if step.may_change or needs_trailer:
            _expand(network, here, here + 2, False, take, step)
        if step.may_change:
            _expand(network, here + 2, here + 3, True, NONE, step)
        if step.may_change and needs_trailer:
            _expand(network, here + 3, here + 4, False, take, step)
        _expand(network, here, done, needs_trailer, step.task, step)
        if network.layers[done].end == done * network.width:
            return number, 0
    last = LAYERS_A_STEP * len(steps)
    index, length = last * network.width, 0
    for other in range(index, network.layers[last].end):
        index = other if nodes[other].cost < nodes[index].cost else index
    while index > 0:
        network.path[length] = nodes[index]
        index, length = nodes[index].parent, length + 1
    return len(steps), length


@inlined
def trailer_bit(return_task: int) -> int:
    return 1 << return_task % 62


@inlined
def _start(network: Network, route: int) -> None:
    model, node = network.plan.model, network.nodes[0]
    truck = model.trucks[route]
    node.site, node.departs_s = model.tasks[truck.start_task].site, truck.ready_s
    node.return_task, node.last_draw, network.layers[0].end = NONE, NONE, 1
    node.shift_ends_s, network.leg.route = model.shifts[truck.first_shift].closes_s, route
    if model.rules.trials:
        states = network.plan.labels.states[FIRST_STOP_ROW]
        states[0], network.plan.labels.rows[FIRST_STOP_ROW].count = model.drivers[route], 1


@kernel
def _expand(
    network: Network, first: int, layer: int, has_trailer: bool, task: int, step: Record
) -> None:
    """Fills a layer from the nodes with a trailer, or without, of those from `first` up to it."""
    model, stop, is_step = network.plan.model, network.stop, layer % LAYERS_A_STEP == 0
    for source in range(first, layer):
        for parent in range(source * network.width, network.layers[source].end):
            node = network.nodes[parent]
            if node.cost == NEVER or (node.return_task != NONE) != has_trailer:
                continue
            if is_step and has_trailer and not _will_do(model, node.return_task, step):
                continue
            stop.task = node.return_task if task == NONE else task
            for option in range(
                model.tasks[stop.task].first_option, model.tasks[stop.task].end_option
            ):
                site, pool = model.options[option].site, model.options[option].pool
                is_stated = step.site in (NONE, np.int64(site)) and step.pool in (
                    NONE,
                    np.int64(pool),
                )
                if is_stated or not is_step:
                    stop.site, stop.pool = site, pool
                    _try_ways(network, parent, layer, step)


@inlined
def _will_do(model: m.Model, return_task: int, step: Record) -> bool:
    trailer = model.trailers[return_task]
    if model.rules.equipment and (
        trailer.units < step.units or trailer.payload_kg < step.weight_kg
    ):
        return False
    return not step.barred_trailers & trailer_bit(return_task)


@kernel
def _try_ways(network: Network, parent: int, layer: int, step: Record) -> None:
    """Straight to the stop, and from each yard in the next few shifts that would do."""
    model, before, leg = network.plan.model, network.nodes[parent], network.leg
    truck, owes_park = model.trucks[leg.route], step.park != NONE and not before.has_parked
    may_go_on = not (owes_park and layer % LAYERS_A_STEP == 0)
    leg.park, leg.leaves_s, leg.shift_ends_s = NONE, before.departs_s, before.shift_ends_s
    if may_go_on:
        _try(network, parent, layer, before.has_parked)
    may_cut = network.may_cut and not model.rules.trials
    has_reason = owes_park or may_cut or truck.end_shift > truck.first_shift + 1
    if model.tasks[network.stop.task].kind == m.RELOAD or not has_reason:
        return
    for number in range(truck.first_yard, truck.end_yard):
        leg.park, tried = model.yards[number], 0
        there, on = model.arcs[before.site, leg.park], model.arcs[leg.park, network.stop.site]
        direct = model.arcs[before.site, network.stop.site]
        is_cut = there.time_s < direct.time_s - on.time_s or there.cost < direct.cost - on.cost
        if there.time_s == m.NO_ROAD_S or (is_cut and not network.may_cut):
            continue
        home_s = arrival_s(model, before.site, leg.park, before.departs_s)
        is_asked = owes_park and step.park in (ANY_YARD, leg.park)
        if home_s > before.shift_ends_s:
            continue
        for shift in range(
            period_at(model.shifts, truck.first_shift, truck.end_shift, home_s), truck.end_shift
        ):
            leg.leaves_s = max(home_s, model.shifts[shift].opens_s)
            leg.shift_ends_s = model.shifts[shift].closes_s
            is_of_use = leg.shift_ends_s > before.shift_ends_s or (is_cut and may_cut)
            if tried < _MOST_SHIFTS_TRIED and (is_asked or (is_of_use and may_go_on)):
                tried += _try(network, parent, layer, is_asked or before.has_parked)


@kernel
def _try(network: Network, parent: int, layer: int, has_parked: bool) -> bool:
    """False if the stop cannot be made by way of the leg being tried."""
    plan, stop, leg, index = network.plan, network.stop, network.leg, network.layers[layer].free
    before, node, task = network.nodes[parent], network.nodes[index], plan.model.tasks[stop.task]
    origin = before.site if leg.park == NONE else leg.park
    arc, leaves_s = plan.model.arcs[origin, stop.site], max(leg.leaves_s, task.release_s)
    node.departs_s = booked_departure_s(plan, task, origin, leaves_s, stop.site, stop.pool)
    if node.departs_s >= MISSED or node.departs_s > leg.shift_ends_s or arc.time_s == m.NO_ROAD_S:
        return False
    if plan.model.rules.trials and not _drive(network, parent, index):
        return False
    node.task, node.site, node.pool, node.parent = stop.task, stop.site, stop.pool, parent
    node.return_task = NONE if task.kind >= m.DROP else before.return_task
    if m.brings_trailer(task.kind):
        node.return_task = return_task_of(plan, stop)
    node.last_draw = before.last_draw if stop.pool == NO_POOL else index
    node.shift_ends_s, node.park = leg.shift_ends_s, leg.park
    node.is_listed = has_parked and not before.has_parked
    node.has_parked = has_parked and layer % LAYERS_A_STEP != 0
    fare = arc.cost + m.late_cost(plan.model, stop.task, node.departs_s - task.service_s)
    if leg.park != NONE:
        fare += plan.model.arcs[before.site, origin].cost
        fare += plan.model.tariff.per_outing * (parent > 0)
    node.fare, node.cost = before.fare + fare, before.cost + fare + _price(network, before)
    node.cost += _TRAILER_STOP_COST * m.is_trailer_stop(task.kind)
    _keep(network, layer, index)
    return True


@inlined
def _price(network: Network, before: Record) -> float:
    """Of the draw that the stop being tried makes on its pool, after those of its path."""
    nodes, pool = network.nodes, network.stop.pool
    if pool == NO_POOL:
        return 0.0
    left, draw = network.plan.candidate.available[pool], before.last_draw
    while draw != NONE and left > 0:
        left -= nodes[draw].pool == pool
        draw = nodes[nodes[draw].parent].last_draw
    return float(network.prices[pool] + network.penalties[pool] * (left <= 0))


@inlined
def _keep(network: Network, layer: int, index: int) -> None:
    """Frees the places of dominated nodes, or in a full layer the dearest's, and notes one."""
    nodes, info, first = network.nodes, network.layers[layer], layer * network.width
    for other in range(first, info.end):
        if other != index and _dominates(network, other, index):
            nodes[index].cost = NEVER
            return
    info.end, dearest = max(info.end, index + 1), index
    for other in range(first, info.end):
        if other != index and _dominates(network, index, other):
            nodes[other].cost = NEVER
        dearest = other if nodes[other].cost > nodes[dearest].cost else dearest
    is_growing = nodes[dearest].cost < NEVER and info.end < first + network.width
    info.free = info.end if is_growing else dearest
    nodes[info.free].cost = NEVER


@inlined
def _dominates(network: Network, index: int, other: int) -> bool:
    first, second = network.nodes[index], network.nodes[other]
    is_alike = (first.site == second.site) & (first.return_task == second.return_task)
    is_alike &= (first.has_parked >= second.has_parked) & (
        first.shift_ends_s >= second.shift_ends_s
    )
    is_no_worse = is_alike & (first.cost <= second.cost) & (first.departs_s <= second.departs_s)
    if is_no_worse and network.plan.model.rules.trials:
        return _has_better_labels(network, index, other)
    return bool(is_no_worse)


@inlined
def _row(network: Network, index: int) -> int:
    return FIRST_STOP_ROW + index % (_LAYERS_IN_USE * network.width)


@switched
def _drive(network: Network, parent: int, index: int) -> bool:
    """Gives a node its labels, and the departure of the earliest. False if it has none."""
    plan, row = network.plan, _row(network, index)
    if not extend(
        plan, _row(network, parent), row, network.nodes[parent].site, network.stop, NEVER
    ):
        return False
    network.nodes[index].departs_s = plan.labels.states[
        row, earliest_label(plan, row, NONE)
    ].ready_s
    return True


@switched
def _has_better_labels(network: Network, index: int, other: int) -> bool:
    model, labels = network.plan.model, network.plan.labels
    row, other_row = _row(network, index), _row(network, other)
    for worse in range(labels.rows[other_row].count):
        better, count = 0, labels.rows[row].count
        while better < count and not dominates(
            model, labels.states[row, better], labels.states[other_row, worse]
        ):
            better += 1
        if better == count:
            return False
    return True
