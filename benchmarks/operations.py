"""The rules of real operations: what they cost the search, and what they cost a haulier."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median

import ttcrp
from benchmarks.published import print_header, print_row, score_cell
from benchmarks.rests_afterwards import solve_then_rest
from benchmarks.scale import whole_process
from ttcrp.generator import PRESETS
from ttcrp.problem import DRIVING_PRESETS, Instance
from ttcrp.solver import Score

_EVERY_RULE = PRESETS["operations"]
_RULES = {
    "none": (),
    "trailers of 3 units": ("trailer_units",),
    "weights": ("payload_kg",),
    "opening hours": ("port_hours", "warehouse_hours", "depot_hours"),
    "shipping lines": ("lines",),
    "named depots": ("share_named_depots",),
    "boxes on trailers": ("share_on_trailers",),
    "two-leg orders": ("share_two_leg",),
    "driving limits": ("driving_limits",),
    "all": tuple(_EVERY_RULE),
}
_AMPLE_FLEET = {"trucks_per_request": [0.4, 0.4]}

# These run under either release's interpreter, so they use only what both have.
_TIME_ITERATIONS = """
import sys, time, ttcrp
for line in sys.stdin:
    instance = ttcrp.read_instance(line.strip())
    began_s = time.process_time()
    ttcrp.solve(instance, iterations=0)
    built_s = time.process_time()
    result = ttcrp.solve(instance, iterations=int(sys.argv[1]))
    print((time.process_time() - built_s - (built_s - began_s)) / result.iterations, flush=True)
"""
_TIME_COMPILING = """
import sys, time, ttcrp
instance, began_at = ttcrp.read_instance(sys.argv[1]), time.perf_counter()
ttcrp.solve(instance, iterations=0)
print(time.perf_counter() - began_at)
"""


def paper(options: argparse.Namespace) -> None:
    """An iteration without prices or shifts. A machine's speed drifts, so runs go in pairs."""
    pythons = _interpreters(options)
    print_header(["µs an iteration", *pythons, "change"])
    with ExitStack() as at_end:
        timers = [
            at_end.enter_context(
                subprocess.Popen(
                    [python, "-P", "-c", _TIME_ITERATIONS, str(options.iterations)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                )
            )
            for python in pythons.values()
        ]

        def iteration_s(timer: subprocess.Popen[str], name: str) -> float:
            print(name, file=timer.stdin, flush=True)
            return float(timer.stdout.readline())

        scratch = at_end.enter_context(tempfile.TemporaryDirectory())
        ruled = (_written(preset, scratch) for preset in ("operations", "haulier"))
        for name in ("N-20-0", "N-100-0", "N-200-0", "N-1000-0", *ruled)[: options.instances]:
            _, *pairs = ([iteration_s(t, name) for t in timers] for _ in range(5 * options.repeats))
            medians = (f"{1e6 * median(column):.1f}" for column in zip(*pairs, strict=True))
            change = median(pair[-1] / pair[0] for pair in pairs) - 1
            print_row([Path(name).stem, *medians, f"{change:+.1%}"])


def compiling(options: argparse.Namespace) -> None:
    """The first solve on a machine."""
    print_header(["first solve", "seconds"])
    with tempfile.TemporaryDirectory() as scratch:
        cases = [(name, python, "N-20-0") for name, python in _interpreters(options).items()]
        for preset in ("operations", "working-days"):
            cases.append((f"this release, `{preset}`", sys.executable, _written(preset, scratch)))
        for number, (title, python, instance) in enumerate(cases):
            cache = {"NUMBA_CACHE_DIR": str(Path(scratch, str(number)))}
            print_row([title, f"{_number(python, _TIME_COMPILING, instance, env=cache):.1f}"])


def limits(options: argparse.Namespace) -> None:
    """What an iteration costs under each preset, in processor time, as the best of some runs."""
    free = {
        "N-200-0": ttcrp.read_instance("N-200-0"),
        "`haulier`, 100": _generated(100, 0, {"preset": "haulier"}),
        "`operations`, 200": _generated(200, 0, {"preset": "operations"}),
    }
    print_header(["instance", "limits", "unserved / trucks / km", "µs an iteration", "times"])
    for name, instance in list(free.items())[: options.instances]:
        costs_s = []
        for title, rules in {"none": (), **DRIVING_PRESETS}.items():
            limited = replace(instance, driving_limits=rules)
            runs = [_iteration_s(limited, options.iterations) for _ in range(options.repeats)]
            cost_s, score = min(runs)
            costs_s.append(cost_s)
            costs = f"{1e6 * cost_s:.0f}", f"{cost_s / costs_s[0]:.1f}"
            print_row([name, title, _cell(*score), *costs])


def _iteration_s(instance: Instance, iterations: int) -> tuple[float, Score]:
    ttcrp.solve(instance, iterations=0)  # loads what is compiled
    began_s = time.process_time()
    ttcrp.solve(instance, iterations=0)
    built_s = time.process_time()
    result = ttcrp.solve(instance, iterations=iterations)
    searched_s = time.process_time() - built_s - (built_s - began_s)
    return searched_s / max(result.iterations, 1), result.score


def large(options: argparse.Namespace) -> None:
    """2,000 requests with every rule, by the whole command, once it is compiled."""
    instance = _generated(2000, 0, {"preset": "operations"})
    with tempfile.TemporaryDirectory() as scratch:
        path, plan = Path(scratch, "instance.json"), Path(scratch, "plan.json")
        ttcrp.write_instance(instance, path)
        whole_process(path, "--time-limit", 0.1, "-o", plan)
        print_header(["2,000 requests", "seconds", "peak MB", "valid", "unserved / trucks / km"])
        for limit in (("--iterations", 0), ("--time-limit", 0.8 * options.time_limit)):
            seconds, peak_mb = whole_process(path, *limit, "-o", plan)
            verdict = ttcrp.validate(instance, ttcrp.read_solution(plan, instance))
            score = _cell(verdict.unserved, verdict.trucks, verdict.distance_m)
            title = f"`{limit[0]} {limit[1]:g}`"
            print_row([title, f"{seconds:.1f}", f"{peak_mb:.0f}", verdict.valid, score])


def obvious(options: argparse.Namespace) -> None:
    """Driving limits inside the search, against adding rests afterwards."""
    print_header(["unserved / trucks / km", "inside the search", "rests afterwards"])
    rows = []
    for requests, index in [(n, i) for n in (100, 200) for i in range(5)][: options.instances]:
        instance = _generated(requests, index, {"driving_limits": "vietnam", **_AMPLE_FLEET})
        ours = ttcrp.solve(instance, time_limit_s=options.time_limit).score
        rows.append((ours, solve_then_rest(instance, options.time_limit)))
        print_row([instance.name, *(_cell(*score) for score in rows[-1])])
    totals = (map(sum, zip(*column, strict=True)) for column in zip(*rows, strict=True))
    print_row(["total", *(_cell(*total) for total in totals)])


def costs(options: argparse.Namespace) -> None:
    """N-200-0 to N-200-4, generated with each rule of the preset `operations` alone."""
    print_header(["rule, mean over instances", "unserved", "trucks", "km", "trucks, %", "km, %"])
    means = []
    for rule, keys in _RULES.items():
        recipe = {key: _EVERY_RULE[key] for key in keys} | _AMPLE_FLEET
        scores = [
            ttcrp.solve(_generated(200, index, recipe), time_limit_s=options.time_limit).score
            for index in range(5)[: options.instances]
        ]
        means.append([fmean(column) for column in zip(*scores, strict=True)])
        unserved, trucks, metres = means[-1]
        more = (f"{100 * (means[-1][n] / means[0][n] - 1):+.0f}" for n in (1, 2))
        print_row([rule, f"{unserved:.1f}", f"{trucks:.1f}", f"{metres / 1000:,.0f}", *more])


def _generated(requests: int, index: int, recipe: Mapping[str, object]) -> Instance:
    return ttcrp.generate(requests, index=index, recipe=recipe)


def _written(preset: str, folder: str) -> str:
    path = Path(folder, f"{preset}.json")
    ttcrp.write_instance(ttcrp.generate(100, recipe=preset), path)
    return str(path)


def _cell(unserved: int, trucks: int, distance_m: int) -> str:
    return score_cell(unserved, trucks, distance_m / 1000)


def _interpreters(options: argparse.Namespace) -> dict[str, str]:
    earlier = {"earlier release": str(options.earlier.absolute())} if options.earlier else {}
    return earlier | {"this release": sys.executable}


def _number(
    python: str, program: str, *arguments: object, env: Mapping[str, str] | None = None
) -> float:
    command = [python, "-P", "-c", program, *map(str, arguments)]
    return float(subprocess.check_output(command, env={**os.environ, **(env or {})}))


# `large` is first, because a child's peak memory starts from that of this script.
PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    part.__name__: part for part in (large, paper, compiling, limits, obvious, costs)
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.operations", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--earlier", type=Path, help="the python of a release to compare with")
    parser.add_argument("--time-limit", type=float, default=10.0, help="seconds a solve (10)")
    parser.add_argument("--iterations", type=int, default=50_000, help="of a timed run (50,000)")
    parser.add_argument("--repeats", type=int, default=3, help="timed runs of each case (3)")
    parser.add_argument("--instances", type=int, help="use only the first so many of each part")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    for name, part in PARTS.items():
        if name in options.parts or not options.parts:
            print(f"{part.__doc__}\n")
            part(options)
            print()


if __name__ == "__main__":
    main()
