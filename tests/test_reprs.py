"""Every supported class prints in a few lines, however large the problem."""

import dataclasses
import enum
import inspect
from collections.abc import Mapping
from dataclasses import replace

import ttcrp
from tests.formats.samples import OPERATIONS, WORKING_DAY
from tests.release.interface import supported_objects
from ttcrp.bench import Run, RunStatus, Standing, compare, performance_profile, summarise
from ttcrp.geodata import Proposal, lay_out_traffic, read_traffic
from ttcrp.online import Decision, Policy, Simulation
from ttcrp.problem import Claims, Costs
from ttcrp.problem.tables import TableOptions
from ttcrp.sets.finding import open_set
from ttcrp.solver import Bounds, Improvement, Price, Score, SolveParams, Status, UnservedReason

MOST_CHARACTERS = 600


def large_samples():
    instance = ttcrp.read_instance("N-200-0")
    found = open_set("north-vietnam")
    solution = ttcrp.read_solution(found.folder / found.best_known()["N-200-0"].file, instance)
    ids, score = tuple(request.id for request in instance.requests), Score(0, 7, 13_837_692)
    result = ttcrp.Result(
        solution=solution,
        score=score,
        status=Status.TIME_LIMIT,
        bounds=Bounds(0, 4),
        unserved_reasons=dict.fromkeys(ids, UnservedReason.FLEET),
        trace=(Improvement(0.1, 1, score),) * 500,
        iterations=1000,
        runtime_s=1.0,
        price=Price(0, 10**12),
    )
    runs = [
        Run(instance="A", algorithm=name, seed=0, status=RunStatus.VALID, weighted_cost=1)
        for name in ("has", "lns")
    ]
    summaries = summarise(runs)
    due = [replace(r, pickup=replace(r.pickup, due_s=0)) for r in instance.requests]
    priced = replace(instance, requests=due, costs=Costs(currency="VND", per_late_hour=10**6))
    return [
        Run(instance="A", algorithm="a", seed=0, status="valid", trace=((0.5, 0, 1, 9),) * 500),
        *(instance, OPERATIONS, result, Claims(unserved_requests=ids), TableOptions()),
        WORKING_DAY,
        ttcrp.validate(ttcrp.read_instance("N-200-1"), solution),  # hundreds of violations
        ttcrp.validate(priced, solution),
        ttcrp.read_region(found.folder.parents[1] / "regions" / "north-vietnam"),
        *(traffic := read_traffic("rush-hours", "hanoi-ban"), *traffic.speeds, *traffic.zones),
        lay_out_traffic(ttcrp.read_region("north-vietnam"), instance.sites, 0, 0),
        Proposal(sites=instance.sites, sources=ids, notes=ids),
        *(ttcrp.Model(region="north-vietnam"), ttcrp.RoutePricer(instance), SolveParams()),
        Standing(**dict.fromkeys(Standing.__struct_fields__, 1 / 3)),
        ttcrp.stress(instance, solution, replays=5),
        Simulation(
            solution=solution,
            score=score,
            hindsight=None,
            decisions=(Decision(0, 1, score, 1.0),) * 200,
        ),
        *(runs, summaries, compare(summaries), performance_profile(summaries)),
    ]


def with_parts(thing):
    yield thing
    if dataclasses.is_dataclass(thing):
        parts = [getattr(thing, field.name) for field in dataclasses.fields(thing)]
    elif isinstance(thing, Mapping):
        parts = thing.values()
    else:
        parts = thing if isinstance(thing, list | tuple) else ()
    for part in parts:
        yield from with_parts(part)


def test_no_repr_is_long_or_tells_only_an_address():
    classes = {
        thing
        for _, thing in supported_objects()
        if inspect.isclass(thing) and not issubclass(thing, enum.Enum | BaseException)
    } - {Policy}  # a protocol has no instances
    texts = [
        (type(each), repr(each)) for each in with_parts(large_samples()) if type(each) in classes
    ]
    assert {kind for kind, _ in texts} == classes, "add a large sample of the new class"
    assert {
        kind for kind, text in texts if len(text) > MOST_CHARACTERS or " at 0x" in text
    } == set()
