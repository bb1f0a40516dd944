"""Ends long native calls when time is up or the caller says so."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

T = TypeVar("T")

_POLL_S = 0.02
_MOST_WORKERS = 8  # They share the memory for labels.


class Deadline:
    """Native calls run in other threads, so that this one still gets signals and can stop them."""

    def __init__(
        self, time_limit_s: float | None, should_stop: Callable[[], bool], *, workers: int
    ) -> None:
        self._ends_at_s = time.monotonic() + (np.inf if time_limit_s is None else time_limit_s)
        self._should_stop = should_stop
        self.workers = min(workers, _MOST_WORKERS)
        self._threads = ThreadPoolExecutor(max_workers=self.workers)
        self.interrupted = self.got_ctrl_c = False
        self.stop_flag = np.zeros(1, dtype=np.int64)
        """Compiled code ends early once this is set."""

    def __enter__(self) -> "Deadline":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop_flag[0] = 1
        self._threads.shutdown(cancel_futures=True)

    @property
    def left_s(self) -> float:
        return max(self._ends_at_s - time.monotonic(), 0.0)

    def is_over(self) -> bool:
        self.interrupted = self.interrupted or self._should_stop()
        if self.interrupted or not self.left_s:
            self.stop_flag[0] = 1
        return bool(self.stop_flag[0])

    @contextmanager
    def shortened(self, to_s: float) -> Iterator[None]:
        """Meanwhile, it ends after so many seconds at most."""
        ends_at_s = self._ends_at_s
        self._ends_at_s = min(ends_at_s, time.monotonic() + to_s)
        try:
            yield
        finally:
            self._ends_at_s, self.stop_flag[0] = ends_at_s, self.interrupted

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Turns Ctrl-C into a request to stop, so that what has been found can be collected."""
        try:
            yield
        except KeyboardInterrupt:
            self.interrupted = self.got_ctrl_c = True
            self.stop_flag[0] = 1

    def map(self, function: Callable[..., T], calls: Iterable[Iterable[object]]) -> list[T]:
        running = [self._threads.submit(function, *arguments) for arguments in calls]
        while not all(each.done() for each in running):
            with self.catching_ctrl_c():
                if wait(running, timeout=_POLL_S).not_done:
                    self.is_over()
        return [each.result() for each in running]
