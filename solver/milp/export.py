"""Writes the compact model as an LP or MPS file for other solvers."""

import tempfile
from os import PathLike
from pathlib import Path

import highspy

from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.problem import ContainerStock, InputError, Instance
from ttcrp.problem.features import require_support
from ttcrp.solver.bounds.networks import TooLargeError
from ttcrp.solver.milp.arc_model import arc_model
from ttcrp.solver.milp.arc_network import ArcNetwork, arc_network
from ttcrp.solver.milp.events import EXACT_FEATURES
from ttcrp.solver.milp.shared_rows import cost_of, equipment_blocks
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, Objective, Score, parse_objective

MAX_ARCS = 1_500_000

_COMMENT_MARKS = {FileKind.LP: "\\", FileKind.MPS: "*"}
_MAX_EXACT_FLOAT = 10**15


def export_model(
    instance: Instance,
    path: str | PathLike[str],
    *,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    objective: Objective | None = None,
    force: bool = False,
) -> Score:
    """Writes a .lp or .mps file, and returns the weights of the criteria in its one objective.

    The weights make each level outweigh all that follow it. Comments in the file repeat them, and
    say what each arc stands for.
    """
    kind = check_output(path, FileKind.LP, FileKind.MPS, holds=Holds.MODEL, force=force)
    network = _network(instance, ContainerStock(container_stock))
    if not network.pickups.any():
        raise InputError(
            "no request can be served, so there is no model to write",
            place=instance.name,
            mend="Solve the instance to see the reason for each request.",
        )
    weights = _one_level(network, objective or parse_objective(DEFAULT_OBJECTIVE, instance))
    blocks, cost = equipment_blocks(network.nodes), cost_of(network.nodes, weights)
    highs = arc_model(network, blocks, cost, named=True)
    legend = "".join(f"{_COMMENT_MARKS[kind]} {line}\n" for line in _legend(network, weights))
    write_output(
        path,
        legend.encode("ascii") + _file_bytes(highs, kind),
        kind,
        holds=Holds.MODEL,
        force=force,
    )
    return weights


def _network(instance: Instance, stock: ContainerStock) -> ArcNetwork:
    mend = "Solve it with lns, and prove lower bounds with `ttcrp bound`."
    require_support(instance.features, EXACT_FEATURES, by="the exact model", mend=mend)
    try:
        return arc_network(instance, stock, max_arcs=MAX_ARCS)
    except TooLargeError:
        raise InputError(
            f"the exact model of {len(instance.requests):,} requests is too large: "
            f"it would have more than {MAX_ARCS:,} arcs",
            place=instance.name,
            mend=mend,
        ) from None


def _one_level(network: ArcNetwork, objective: Objective) -> Score:
    pairs, _, arcs = network
    trucks = min(len(pairs.instance.trucks), len(pairs.instance.trailers))
    legs = 2 * pairs.first_truck + trucks
    most = Score(pairs.first_trailer, trucks, legs * int(arcs.travel.max()))
    weights, span = Score(0, 0, 0), 0
    for level, largest in zip(objective.levels[::-1], objective.key(most)[::-1], strict=True):
        weights = Score(*(w + (span + 1) * own for w, own in zip(weights, level, strict=True)))
        span += (span + 1) * largest
    if span > _MAX_EXACT_FLOAT:
        raise InputError(
            "the levels cannot be joined in one objective without rounding",
            place="objective",
            mend="Export the 'weighted' objective, or fewer criteria.",
        )
    return weights


def _legend(network: ArcNetwork, weights: Score) -> list[str]:
    """Names things by their position in the instance, since ids may hold any character."""
    pairs, events, arcs = network

    def describe(step: int, site: int) -> str:
        pair, closing = divmod(step, 2)
        if pair >= pairs.first_truck:
            truck = pairs.instance.trucks.index(pairs.truck_kinds[pair - pairs.first_truck][0])
            return f"{('start', 'end')[closing]} truck {truck} at site {site}"
        if pair >= pairs.first_trailer:
            return (
                f"{('take', 'return')[closing]} trailer {pair - pairs.first_trailer} at site {site}"
            )
        return f"{('pick up', 'deliver')[closing]} request {pair} at site {site}"

    names = list(map(describe, events.step.tolist(), events.site.tolist()))
    ends = zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True)
    return [
        f"Objective: {weights.unserved} unserved + {weights.trucks} trucks "
        f"+ {weights.travel} travel. Solve with a relative gap of 0.",
        "Numbers are positions in the instance, from 0. A truck stands for all that are like it.",
        *(f"arc_{n}: {names[tail]}, then {names[head]}" for n, (tail, head) in enumerate(ends)),
    ]


def _file_bytes(highs: highspy.Highs, kind: FileKind) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / f"model{kind.value[0]}"
        if highs.writeModel(str(draft)) == highspy.HighsStatus.kError:
            raise InputError("the model cannot be written", file=draft, mend="Free some space.")
        return draft.read_bytes()
