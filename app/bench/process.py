"""Each run in a process of its own, so that a crash or a hang costs that run alone.

The process holds a pipe from its parent and ends, with all that it started, when the pipe closes.
So not even a campaign that is killed outright leaves solvers running.
"""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec.structs import replace

from ttcrp.bench.attempt import INSTANCE_FILE, attempt
from ttcrp.bench.records import Outcome, RunSpec, RunStatus, unsuccessful
from ttcrp.formats.atomic import write_bytes

_SPEC_FILE, _OUTCOME_FILE, _LOG_FILE = "spec", "outcome", "log"
_LOG_BYTES_KEPT = 64 * 1024
_POLL_S = 0.02
_GRACE_S = 900  # for compiling, reading and validating, on a slow and busy machine
_CHILD_PROGRAM = "from ttcrp.bench.process import serve; serve()"


class AbandonedError(Exception):
    """Nobody waits for the run any longer."""


def execute(spec: RunSpec, instance_json: bytes, *, abandoned: Callable[[], bool]) -> Outcome:
    """Makes the run on this machine. Whatever goes wrong in it is part of the outcome."""
    with tempfile.TemporaryDirectory(prefix="ttcrp-run-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / INSTANCE_FILE).write_bytes(instance_json)
        (folder / _SPEC_FILE).write_bytes(msgspec.msgpack.encode(spec))
        status = _supervise(folder, _patience_s(spec), abandoned)
        if (folder / _OUTCOME_FILE).exists():
            outcome = msgspec.msgpack.decode((folder / _OUTCOME_FILE).read_bytes(), type=Outcome)
        elif status is None:
            outcome = unsuccessful(spec, RunStatus.TIMEOUT, "it ran far past its time limit")
        else:
            outcome = unsuccessful(spec, RunStatus.FAILED, f"it crashed with exit status {status}")
        run = replace(outcome.run, host=socket.gethostname())
        return replace(outcome, run=run, log=_tail(folder / _LOG_FILE))


def serve() -> None:
    """The run's side: makes the run in the folder that the command line names."""
    folder = Path(sys.argv[1])
    threading.Thread(
        target=_end_with_parent, args=(take_parent_pipe(), folder), daemon=True
    ).start()
    spec = msgspec.msgpack.decode((folder / _SPEC_FILE).read_bytes(), type=RunSpec)
    write_bytes(folder / _OUTCOME_FILE, msgspec.msgpack.encode(attempt(spec, folder)))
    _kill_tree(os.getpid())


def _patience_s(spec: RunSpec) -> float:
    limit_s = spec.settings.timeout_s if spec.command else spec.settings.time_limit_s
    return float("inf") if limit_s is None else 2 * limit_s + _GRACE_S


def _supervise(folder: Path, patience_s: float, abandoned: Callable[[], bool]) -> int | None:
    """The exit status of the run's process; None if it had to be stopped."""
    deadline_s = time.monotonic() + patience_s
    arguments = [sys.executable, "-P", "-u", "-X", "utf8", "-c", _CHILD_PROGRAM, str(folder)]
    with (
        (folder / _LOG_FILE).open("ab") as log,
        subprocess.Popen(
            arguments,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            # Its own group, so that Ctrl-C cannot cut a search short and pass for its result.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        ) as child,
    ):
        try:
            while child.poll() is None and time.monotonic() < deadline_s:
                if abandoned():
                    raise AbandonedError
                time.sleep(_POLL_S)
            return child.returncode
        finally:
            if child.returncode is None or sys.platform != "win32":  # a group outlives its leader
                _kill_tree(child.pid)


def take_parent_pipe() -> int:
    """Moves the parent's pipe from stdin to a descriptor of its own, and returns that.

    Libraries inspect stdin as they load. On Windows that waits for any read of the same pipe to
    end, so `import numpy` would hang (https://github.com/numpy/numpy/issues/24290).
    """
    pipe = os.dup(sys.stdin.fileno())
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    return pipe


def _end_with_parent(pipe: int, folder: Path) -> None:
    os.read(pipe, 1)
    shutil.rmtree(folder, ignore_errors=True)
    _kill_tree(os.getpid())


def _kill_tree(leader: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/T", "/F", "/PID", str(leader)], capture_output=True)
        else:
            os.killpg(leader, signal.SIGKILL)


def _tail(path: Path) -> bytes:
    with path.open("rb") as log:
        log.seek(max(0, path.stat().st_size - _LOG_BYTES_KEPT))
        return log.read(_LOG_BYTES_KEPT)
