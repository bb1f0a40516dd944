"""Making runs on this machine."""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from ttcrp.bench.process import execute
from ttcrp.bench.records import Outcome, RunSpec


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_locally(
    specs: Sequence[RunSpec],
    instances: Mapping[str, bytes],
    on_outcome: Callable[[RunSpec, Outcome], None],
    *,
    at_once: int,
) -> None:
    """Calls `on_outcome` for each run as it finishes. Each thread only waits for a process."""
    stopping = threading.Event()
    pool = ThreadPoolExecutor(at_once)
    try:
        pending = {
            pool.submit(execute, spec, instances[spec.instance], abandoned=stopping.is_set): spec
            for spec in specs
        }
        for future in as_completed(pending):
            on_outcome(pending.pop(future), future.result())
    finally:
        stopping.set()
        pool.shutdown(cancel_futures=True)
