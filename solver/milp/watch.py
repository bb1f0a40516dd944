"""Ends long native calls when time is up or the caller says so."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

import highspy
import numpy as np

T = TypeVar("T")

_POLL_S = 0.02


class Watch:
    """Native calls run in another thread, so that this one still gets signals and can stop them."""

    def __init__(self, time_limit_s: float | None, should_stop: Callable[[], bool]) -> None:
        self._deadline_s = time.monotonic() + (np.inf if time_limit_s is None else time_limit_s)
        self._should_stop = should_stop
        self._thread = ThreadPoolExecutor(max_workers=1)
        self.interrupted = False
        self.stop_flag = np.zeros(1, dtype=np.int64)
        """Compiled code ends early once this is set."""

    def __enter__(self) -> "Watch":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop_flag[0] = 1
        self._thread.shutdown()

    @property
    def left_s(self) -> float:
        return max(self._deadline_s - time.monotonic(), 0.0)

    def is_over(self) -> bool:
        self.interrupted = self.interrupted or self._should_stop()
        if self.interrupted or not self.left_s:
            self.stop_flag[0] = 1
        return bool(self.stop_flag[0])

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        running = self._thread.submit(function, *arguments)
        while wait([running], timeout=_POLL_S).not_done:
            self.is_over()
        return running.result()

    def run(self, highs: highspy.Highs) -> None:
        """Runs HiGHS on a mixed-integer program."""

        def check(event: Any) -> None:
            event.interrupt(bool(self.stop_flag[0]))

        highs.setOptionValue("time_limit", self.left_s)
        highs.cbMipInterrupt.subscribe(check)
        self.call(highs.run)
        highs.cbMipInterrupt.unsubscribe(check)
