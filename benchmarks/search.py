"""The search on the 25 published instances, beside the reference results."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from statistics import fmean

import ttcrp
from benchmarks.published import (
    TABLE_4,
    print_header,
    print_row,
    read_published,
    reference_scores,
    score_cell,
)
from ttcrp.solver import Score, prepare

SOURCES = ("authors", "vroom", "prototype_10s", "prototype_best")


def solved(options: argparse.Namespace, run: tuple[str, int]) -> tuple[Score, float]:
    name, seed = run
    result = ttcrp.solve(
        read_published(name),
        time_limit_s=options.time_limit,
        seed=seed,
        workers=options.workers,
        container_stock=options.container_stock,
    )
    return result.score, result.runtime_s


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.search", description=__doc__)
    parser.add_argument("instances", nargs="*", default=TABLE_4)
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--container-stock", default="limited")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    names, seeds = options.instances, range(options.seeds)
    references = [reference_scores(source) for source in SOURCES]
    runs = list(product(names, seeds))
    prepare()
    with ProcessPoolExecutor(options.jobs) as pool:
        scores, runtimes_s = zip(*pool.map(partial(solved, options), runs), strict=True)
    ours = dict(zip(runs, scores, strict=True))
    means = {n: tuple(map(fmean, zip(*(ours[n, s] for s in seeds), strict=True))) for n in names}

    print_header(["unserved / trucks / travel, s", "ttcrp", *SOURCES])
    columns = [means, *references]
    for name in names:
        print_row([name, *(score_cell(*column[name]) for column in columns)])
    totals = (map(sum, zip(*(column[n] for n in names), strict=True)) for column in columns)
    print_row(["total", *(score_cell(*total) for total in totals)])
    wins = (sum(ours[run] < column[run[0]] for run in runs) for column in references)
    print_row([f"runs of {len(runs)} in which ttcrp is better", "", *wins])
    for seed in seeds:
        print(
            f"\nseed {seed}:",
            score_cell(*map(sum, zip(*(ours[n, seed] for n in names), strict=True))),
        )
    print(f"\nlongest run: {max(runtimes_s):.2f} s")
    behind = [f"{n} (seed {s})" for n, s in runs if ours[n, s] >= references[0][n]]
    print("not better than the authors' best:", ", ".join(behind) or "none")


if __name__ == "__main__":
    main()
