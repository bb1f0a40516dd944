"""Runs in parallel processes, and the file of results from which a benchmark resumes."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any, TypeVar

from ttcrp.solver import prepare

# Both are named tuples of what JSON can hold.
Run = TypeVar("Run", bound=Any)
Outcome = TypeVar("Outcome", bound=Any)


def measured(
    runs: Sequence[Run], measure: Callable[[Run], Outcome], jobs: int, results: Path | None
) -> Iterator[tuple[Run, Outcome]]:
    """Each run as it ends, once it has been added to the results."""
    if runs:
        prepare()
    pool = ProcessPoolExecutor(jobs)
    try:
        futures = {pool.submit(measure, run): run for run in runs}
        for count, future in enumerate(as_completed(futures), start=1):
            run, outcome = futures[future], future.result()
            if results:
                _append(results, run._asdict() | outcome._asdict())
            if sys.stderr.isatty():
                print(f"{count} of {len(runs)} runs", end="\r", file=sys.stderr)
            yield run, outcome
    finally:
        pool.shutdown(cancel_futures=True)


def read_results(path: Path | None, run: type[Run], outcome: type[Outcome]) -> dict[Run, Outcome]:
    """A line that an interruption cut short is passed over, so that its run is made again."""
    lines = path.read_text(encoding="utf-8").splitlines() if path and path.exists() else []
    rows = [json.loads(line) for line in lines if line.endswith("}")]
    return {
        run(*map(row.get, run._fields)): outcome(*map(row.get, outcome._fields)) for row in rows
    }


def _append(path: Path, row: dict[str, Any]) -> None:
    is_torn = path.exists() and path.read_bytes()[-1:] not in (b"", b"\n")
    with path.open("a", encoding="utf-8") as file:
        file.write("\n" * is_torn + json.dumps(row) + "\n")
