"""Making runs on this machine, in child processes, so that a crash or a hang costs one run."""

import os
import shutil
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from pathlib import Path
from queue import SimpleQueue
from typing import Self

from msgspec import msgpack
from msgspec.structs import replace

from ttcrp.bench.records import Inputs, Outcome, RunSpec, RunStatus, unsuccessful
from ttcrp.formats.processes import end_with_parent, run_python

_TASK_FILE, _OUTCOME_FILE, _LOG_FILE = "task", "outcome", "log"
_LOG_BYTES_KEPT = 64 * 1024
_POLL_S = 0.005
_GRACE_S = 900  # for compiling, reading and validating, on a slow and busy machine
_CHILD = ("-u", "-X", "utf8", "-c", "from ttcrp.bench.runner import serve; serve()")


class AbandonedError(Exception):
    """Nobody waits for the run any longer."""


class Runner:
    """Makes one run after another.

    Our own algorithms share a child, since loading the search takes seconds. It is ended after an
    outside solver, with all that the solver has started or left behind.
    """

    def __init__(self) -> None:
        self._child: _Child | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child:
            self._child.end()
        self._child = None

    def execute(self, spec: RunSpec, inputs: Inputs, abandoned: Callable[[], bool]) -> Outcome:
        """Whatever goes wrong in the run is part of the outcome."""
        self._child = self._child or _Child()
        outcome = self._child.execute(spec, inputs, abandoned)
        if spec.command is not None or outcome.run.status is not RunStatus.VALID:
            self.__exit__()
        return replace(outcome, run=replace(outcome.run, host=socket.gethostname()))


class _Child:
    """A process that takes each task from a file in its scratch folder, and answers likewise."""

    def __init__(self) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="ttcrp-run-"))
        self._log = (self._folder / _LOG_FILE).open("ab")
        self._ending, self._thread = threading.Event(), ThreadPoolExecutor(1)
        self._status = self._thread.submit(
            run_python,
            *_CHILD,
            self._folder,
            output=self._log,
            errors=self._log,
            should_stop=self._ending.is_set,
        )

    def end(self) -> None:
        self._ending.set()
        self._thread.shutdown()
        self._log.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def execute(self, spec: RunSpec, inputs: Inputs, abandoned: Callable[[], bool]) -> Outcome:
        logged_bytes = self._log.seek(0, os.SEEK_END)
        _post(self._folder / _TASK_FILE, (spec, inputs))
        outcome = self._awaited(spec, abandoned)
        with (self._folder / _LOG_FILE).open("rb") as log:
            log.seek(max(logged_bytes, log.seek(0, os.SEEK_END) - _LOG_BYTES_KEPT))
            return replace(outcome, log=log.read(_LOG_BYTES_KEPT))

    def _awaited(self, spec: RunSpec, abandoned: Callable[[], bool]) -> Outcome:
        limit_s = spec.settings.timeout_s if spec.command else spec.settings.time_limit_s
        deadline_s = time.monotonic() + (2 * limit_s + _GRACE_S if limit_s else float("inf"))
        while not (self._folder / _OUTCOME_FILE).exists():
            if abandoned():
                raise AbandonedError
            if self._status.done():
                crash = f"it crashed with exit status {self._status.result()}"
                return unsuccessful(spec, RunStatus.FAILED, crash)
            if time.monotonic() > deadline_s:
                return unsuccessful(spec, RunStatus.TIMEOUT, "it ran far past its time limit")
            time.sleep(_POLL_S)
        return msgpack.decode(_collect(self._folder / _OUTCOME_FILE), type=Outcome)


def serve() -> None:
    """The child's side, in the folder that the command line names. Its parent ends it."""
    folder = Path(sys.argv[1])
    end_with_parent(lambda: shutil.rmtree(folder, ignore_errors=True))
    from ttcrp.bench.attempt import attempt

    while True:
        while not (folder / _TASK_FILE).exists():
            time.sleep(_POLL_S)
        task = msgpack.decode(_collect(folder / _TASK_FILE), type=tuple[RunSpec, Inputs])
        _post(folder / _OUTCOME_FILE, attempt(*task, folder))


def _post(path: Path, message: object) -> None:
    draft = path.with_suffix(".part")
    draft.write_bytes(msgpack.encode(message))
    draft.replace(path)


def _collect(path: Path) -> bytes:
    message = path.read_bytes()
    path.unlink()
    return message


def run_locally(
    specs: Sequence[RunSpec],
    inputs_of: Callable[[RunSpec], Inputs],
    on_outcome: Callable[[RunSpec, Outcome], None],
    *,
    at_once: int,
) -> None:
    """Calls `on_outcome` for each run as it finishes. Each thread only waits for a process."""
    stopping, idle = threading.Event(), SimpleQueue[Runner]()

    def execute(spec: RunSpec) -> Outcome:
        runner = idle.get()
        try:
            return runner.execute(spec, inputs_of(spec), stopping.is_set)
        finally:
            idle.put(runner)

    with ExitStack() as at_end:
        for _ in range(min(at_once, len(specs))):
            idle.put(at_end.enter_context(Runner()))
        pool = ThreadPoolExecutor(at_once)
        at_end.callback(pool.shutdown, cancel_futures=True)
        at_end.callback(stopping.set)
        pending = {pool.submit(execute, spec): spec for spec in specs}
        for future in as_completed(pending):
            on_outcome(pending.pop(future), future.result())


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
