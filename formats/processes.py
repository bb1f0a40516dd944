"""Python in a child process, for work that may crash, hang or ignore Ctrl-C.

The child holds a pipe from its parent. If it calls `end_with_parent`, then not even a parent that
is killed outright leaves it, or anything that it started, running.
"""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import IO

from ttcrp.formats.text import StrPath

_POLL_S = 0.02


def run_python(
    *arguments: StrPath,
    output: IO[bytes],
    errors: IO[bytes] | None = None,
    should_stop: Callable[[], object] = lambda: False,
    environment: Mapping[str, str] | None = None,
) -> int | None:
    """Runs this Python, and gives its exit status. Nothing that it started outlives the call.

    `output` and `errors` are open files. `should_stop` is asked 50 times a second, and if it says
    yes, the status is None. `environment` adds to ours.
    """
    with subprocess.Popen(
        [sys.executable, "-P", *arguments],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=errors or subprocess.DEVNULL,
        env={**os.environ, **(environment or {})},
        # Its own group, so that Ctrl-C cannot cut its work short and pass for its result.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    ) as child:
        try:
            while child.poll() is None and not should_stop():
                with suppress(subprocess.TimeoutExpired):
                    child.wait(_POLL_S)
            return child.returncode
        finally:
            if child.returncode is None or sys.platform != "win32":  # a group outlives its leader
                kill_tree(child.pid)


def end_with_parent(clean_up: Callable[[], object] = lambda: None) -> None:
    """For the child of `run_python` to call first. It also moves the parent's pipe off stdin.

    Libraries inspect stdin as they load. On Windows that waits for any read of the same pipe to
    end, so `import numpy` would hang (https://github.com/numpy/numpy/issues/24290).
    """
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def watch() -> None:
        os.read(pipe, 1)
        clean_up()
        kill_tree(os.getpid())

    threading.Thread(target=watch, daemon=True).start()


def kill_tree(leader: int) -> None:
    """Ends a process that leads its own group, and all that it started."""
    with suppress(OSError):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/T", "/F", "/PID", str(leader)], capture_output=True)
        else:
            os.killpg(leader, signal.SIGKILL)
