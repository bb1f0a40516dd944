"""The search on the 25 published instances, beside the authors' best results.

python -m benchmarks.search --budgets 10 60    # seconds
python -m benchmarks.search --budgets 17 2x10  # one worker for 17 s, and two for 10 s
python -m benchmarks.search --own VO-400-0 10000 --budgets 30 600  # a bundled one, and a new one
"""

import argparse
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import ttcrp
from benchmarks.published import (
    TABLE_4,
    print_header,
    print_row,
    read_published,
    reference_scores,
    score_cell,
)
from benchmarks.resuming import measured, read_results
from ttcrp.sets.finding import shipped_best_known
from ttcrp.solver import Score


class Run(NamedTuple):
    instance: str
    budget: str
    seed: int
    container_stock: str
    own: bool


class Outcome(NamedTuple):
    unserved: int
    trucks: int
    travel: int
    seconds: float


def _instance(run: Run) -> ttcrp.Instance:
    if not run.own:
        return read_published(run.instance)
    is_size = run.instance.isdigit()
    return ttcrp.generate(int(run.instance)) if is_size else ttcrp.read_instance(run.instance)


def measure(keep: Path | None, run: Run) -> Outcome:
    """A run that meets a proved optimum ends there."""
    workers, _, seconds = run.budget.rpartition("x")
    instance, scores = _instance(run), []
    known = shipped_best_known(instance)
    is_proved = known and known.is_optimal and run.container_stock == "limited"
    optimum = known.score if is_proved else None
    result = ttcrp.solve(
        instance,
        on_best=lambda best, _: scores.append(best.score),
        should_stop=lambda: optimum in scores,
        time_limit_s=float(seconds),
        workers=int(workers or 1),
        seed=run.seed,
        container_stock=run.container_stock,
    )
    if keep:
        path = keep / f"{run.instance}.{run.budget}.{run.seed}.json"
        ttcrp.write_solution(result.solution, path, instance=instance)
    return Outcome(*result.score, result.runtime_s)


def main() -> None:
    options = _parser().parse_args()
    names, budgets, seeds = options.instances, options.budgets, range(options.seeds)
    runs = [
        Run(*run, options.container_stock, options.own) for run in product(names, budgets, seeds)
    ]
    done = read_results(options.results, Run, Outcome)
    left = [run for run in runs if run not in done]
    done |= measured(left, partial(measure, options.keep), options.jobs, options.results)
    authors = {} if options.own else reference_scores("authors")

    columns = {
        f"{budget} s": _means(done, [r for r in runs if r.budget == budget]) for budget in budgets
    }
    comparable = [run for run in done if run.container_stock == options.container_stock]
    best = {n: min(done[run][:3] for run in comparable if run.instance == n) for n in names}
    references = {"best of all runs": best} | ({"the authors' best": authors} if authors else {})
    _print_table(names, columns | references)
    print()
    for budget, seed in product(budgets, seeds):
        own = [done[run] for run in runs if (run.budget, run.seed) == (budget, seed)]
        total, longest_s = _total(each[:3] for each in own), max(each.seconds for each in own)
        print(f"{budget} s, seed {seed}: {total}; the longest run took {longest_s:.2f} s")
    (first_title, first), *later = columns.items()
    for title, column in later:
        print(
            f"worse at {title} than at {first_title}:",
            _listed(n for n in names if column[n] > first[n]),
        )
    if authors:
        behind = (run.instance for run in runs if done[run][:3] >= authors[run.instance])
        print("in some run no better than the authors' best:", _listed(dict.fromkeys(behind)))


def _means(done: Mapping[Run, Outcome], runs: Sequence[Run]) -> dict[str, tuple[float, ...]]:
    scores: dict[str, list[Score]] = {}
    for run in runs:
        scores.setdefault(run.instance, []).append(Score(*done[run][:3]))
    return {name: tuple(map(fmean, zip(*own, strict=True))) for name, own in scores.items()}


def _print_table(
    names: Sequence[str], columns: Mapping[str, Mapping[str, Sequence[float]]]
) -> None:
    print_header(["unserved / trucks / travel, s", *columns])
    for name in names:
        print_row([name, *(score_cell(*column[name]) for column in columns.values())])
    print_row(["total", *(_total(column[n] for n in names) for column in columns.values())])


def _total(scores: Iterable[Sequence[float]]) -> str:
    return score_cell(*map(sum, zip(*scores, strict=True)))


def _listed(names: Iterable[str]) -> str:
    return ", ".join(names) or "none"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.search",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("instances", nargs="*", default=TABLE_4)
    add("--own", action="store_true", help="they are bundled names, or numbers of requests")
    add("--keep", type=Path, help="a folder for the plans")
    add("--budgets", nargs="+", default=["10"], help="S seconds, or WxS with W workers (10)")
    add("--seeds", type=int, default=3, help="runs an instance, of which the mean counts (3)")
    add("--container-stock", choices=["limited", "unlimited"], default="limited")
    add("--jobs", type=int, default=1, help="runs at a time, each in a process (1)")
    add("--results", type=Path, help="a file of JSON lines; the runs in it are not made again")
    return parser


if __name__ == "__main__":
    main()
