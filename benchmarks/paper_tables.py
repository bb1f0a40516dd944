"""Tables 3 and 4 of the paper, with our columns beside the authors'.

Stock is unlimited in Table 4, as in the authors' runs. The campaign resumes if it is stopped.
Their figures are from Nguyen and Pham (2022), doi:10.51316/jst.158.ssad.2022.32.2.9.
"""

import argparse
from pathlib import Path

import ttcrp
from benchmarks.published import TABLE_3, TABLE_4, print_header, print_row, read_published
from ttcrp.bench import run_campaign, summarise

# The optimum, which all three of their methods reach, and the seconds of MILP, HAS and LS.
THEIR_TABLE_3 = {"N-4-0": ((0, 1, 280), (205, 1.03, 13)), "N-6-0": ((0, 1, 216), (2311, 1.15, 37))}
# Mean unserved, trucks and travel in thousands of seconds, of HAS and then of LS.
THEIR_TABLE_4 = {
    "N-20-0": ((0.6, 3, 201), (0, 3, 151)),
    "N-20-1": ((1, 3, 196), (0, 3, 187)),
    "N-20-2": ((0.5, 3, 144), (0, 3, 123)),
    "N-20-3": ((0, 2, 154), (0, 2, 151)),
    "N-20-4": ((0, 2.2, 171), (0, 2, 154)),
    "N-70-0": ((7.8, 7, 468), (3.9, 7.4, 628)),
    "N-70-1": ((2.2, 7, 655), (0, 7, 585)),
    "N-70-2": ((5, 7, 598), (0, 7, 782)),
    "N-70-3": ((0.8, 7, 580), (0, 7, 494)),
    "N-70-4": ((11.5, 7, 441), (8, 7.1, 596)),
    "N-100-0": ((7.3, 10, 769), (3.6, 10, 873)),
    "N-100-1": ((5.8, 10, 750), (4, 10, 792)),
    "N-100-2": ((1.5, 10, 884), (0, 10, 872)),
    "N-100-3": ((0.6, 10, 870), (0.6, 10, 866)),
    "N-100-4": ((4.1, 10, 850), (0, 10, 892)),
    "N-150-0": ((0, 18.8, 1260), (0, 18.8, 1194)),
    "N-150-1": ((0, 19, 1327), (0, 18.2, 1408)),
    "N-150-2": ((0.2, 20, 1319), (0, 19.7, 1273)),
    "N-150-3": ((0, 16.6, 1236), (0, 16.1, 1213)),
    "N-150-4": ((0.4, 19.9, 1374), (0, 20, 1532)),
    "N-200-0": ((0, 23, 1547), (0, 23, 1487)),
    "N-200-1": ((0, 24.2, 1573), (0, 23, 1529)),
    "N-200-2": ((0, 24, 1656), (0, 24, 1562)),
    "N-200-3": ((0, 28.5, 1701), (0, 27.5, 1664)),
    "N-200-4": ((0, 23.3, 1600), (0, 23.3, 1541)),
}


def cell(unserved: float, trucks: float, travel: float) -> str:
    return f"{round(unserved, 1):g} / {round(trucks, 1):g} / {travel:.0f}"


def table_3(time_limit_s: float) -> None:
    algorithms = ("milp", "has", "ls")
    print_header(["instance", "paper", "paper's MILP, HAS, LS, s", *algorithms])
    for name in TABLE_3:
        score, seconds = THEIR_TABLE_3[name]
        cells = []
        for algorithm in algorithms:
            limit_s = None if algorithm == "milp" else min(time_limit_s, 2)
            result = ttcrp.solve(read_published(name), algorithm=algorithm, time_limit_s=limit_s)
            is_proved = result.status == "optimal"
            when = (
                ("proved", result.runtime_s) if is_proved else ("found", result.trace[-1].elapsed_s)
            )
            cells.append("{}, {} in {:.2f} s".format(cell(*result.score), *when))
        print_row([name, cell(*score), ", ".join(map(str, seconds)), *cells])


def table_4(options: argparse.Namespace) -> None:
    runs = run_campaign(
        {name: read_published(name) for name in TABLE_4},
        options.output,
        algorithms=options.algorithms,
        seeds=range(options.seeds),
        time_limit_s=options.time_limit,
        container_stock="unlimited",
        jobs=options.jobs,
    )
    ours = {
        (row.instance, row.algorithm): (row.mean_unserved, row.mean_trucks, row.mean_travel / 1000)
        for row in summarise(runs)
        if row.valid_runs
    }
    print_header(["instance", "paper's HAS", "paper's LS", *options.algorithms])
    for name in TABLE_4:
        found = (ours.get((name, algorithm)) for algorithm in options.algorithms)
        cells = (cell(*score) if score else "failed" for score in found)
        print_row([name, *(cell(*score) for score in THEIR_TABLE_4[name]), *cells])
    matched = (
        sum(
            score <= THEIR_TABLE_4[name][1]
            for (name, each), score in ours.items()
            if each == algorithm
        )
        for algorithm in options.algorithms
    )
    print_row(["at least as good as the paper's LS", "", "", *matched])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper_tables", description=__doc__)
    parser.add_argument("--output", "-o", type=Path, default=Path("build", "table-4"))
    parser.add_argument("--algorithms", nargs="+", default=["has", "ls", "lns"])
    parser.add_argument("--time-limit", type=float, default=60.0, help="seconds a run (60)")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    print("Table 3: unserved / trucks / travel\n")
    table_3(options.time_limit)
    print("\nTable 4: unserved / trucks / travel in thousands of seconds\n")
    table_4(options)


if __name__ == "__main__":
    main()
