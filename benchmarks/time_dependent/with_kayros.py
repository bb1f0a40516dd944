"""Kayros on the same problems, with its default search."""

import time
from pathlib import Path

import kayros
from mamut_routing_lib.td import BenchmarkInstanceTDVRPTW, InstanceATFs, LoadedTDInstance
from mamut_routing_lib.td.igp import build_arc_atf

from benchmarks.time_dependent.problems import Problem, Tours


def search(problem: Problem, *, time_limit_s: float, seed: int) -> tuple[Tours, float]:
    """Also gives its CPU time. Working out its arrival functions is not charged to it."""
    horizon, nodes = problem.windows[0], range(len(problem.demands))
    instance = BenchmarkInstanceTDVRPTW.model_construct(
        instance_name=problem.name,
        num_customers=nodes[-1],
        num_vehicles=problem.vehicles,
        vehicle_capacity=problem.capacity,
        demands=problem.demands,
        service_times=problem.services,
        time_windows=problem.windows,
    )
    arcs = {
        (a, b): build_arc_atf(
            problem.periods, problem.speeds[problem.classes[a][b]], problem.distances[a][b], horizon
        )
        for a in nodes
        for b in nodes
        if a != b
    }
    functions = InstanceATFs(problem.name, "Dabia2013", horizon, nodes[-1], arcs)
    loaded, began_s = LoadedTDInstance(instance, functions, Path(), None), time.process_time()
    solution = kayros.solve(loaded, time_limit=time_limit_s, seed=seed)
    return [list(route) for route in solution.routes], time.process_time() - began_s
