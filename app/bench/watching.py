"""Running an outside solver, and noting each solution that it offers, with its time.

The solutions are read and checked afterwards, so that the solver has the machine meanwhile.
"""

import inspect
import json
import re
import subprocess
import threading
import time
import traceback
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path
from queue import SimpleQueue
from typing import Any, NamedTuple

from ttcrp import formats
from ttcrp.bench.records import Settings
from ttcrp.problem import InputError, Instance, Solution
from ttcrp.problem.limits import MIB

WRITING_S = 0.25
"""A solver that searches until its limit needs a moment to write what it has."""
START_UP_S = 3.0
"""How long after the limit a solver's first solution may come: ours, too, load outside it."""
MAX_OFFERED_BYTES = 1024 * MIB

_POLL_S = 0.01
_PRINTED_START = re.compile(r"^\{|^[ \t]*route\b(?=[^\n:]*:)", re.IGNORECASE | re.MULTILINE)
_LINE = re.compile(r".*\n|.+")


class Offer(NamedTuple):
    """`read` raises InputError if it is no solution."""

    elapsed_s: float
    read: Callable[[], Solution]


class Watched(ABC):
    """A solver under way. `fault` says what went wrong, if it has ended badly."""

    fault: str | None = None

    def watch(self, settings: Settings) -> tuple[float, bool]:
        """Lets it run for its time. Gives how long that was, and whether it ended by itself."""
        began_s, cutoff_s = time.perf_counter(), settings.cutoff_s
        until_s = settings.timeout_s if cutoff_s is None else cutoff_s + WRITING_S
        last_s = settings.timeout_s if cutoff_s is None else cutoff_s + START_UP_S
        was_offering = False
        while True:
            elapsed_s = round(time.perf_counter() - began_s, 3)
            has_ended, has_news = self.look(elapsed_s)
            # One that is late with its first solution is not cut off in the middle of writing it.
            is_over = elapsed_s >= until_s and (was_offering or not has_news) and self.offers()
            if has_ended or is_over or elapsed_s >= last_s:
                self.stop()
                return elapsed_s, has_ended
            was_offering |= has_news and elapsed_s < until_s
            time.sleep(_POLL_S if elapsed_s < until_s else WRITING_S / 5)

    @abstractmethod
    def look(self, elapsed_s: float) -> tuple[bool, bool]:
        """Notes what is new. Gives whether the solver had ended, and whether there was any."""

    @abstractmethod
    def offers(self) -> list[Offer]:
        """The oldest first."""

    @abstractmethod
    def stop(self) -> None: ...


class Function(Watched):
    """Returns a solution or a result, or yields several. It gets the keywords that it names."""

    def __init__(self, function: Any, instance: Instance, keywords: Mapping[str, object]) -> None:
        named = inspect.signature(function).parameters
        call = partial(
            function, instance, **{key: keywords[key] for key in keywords & named.keys()}
        )
        self._given: SimpleQueue[object] = SimpleQueue()
        self._offers: list[Offer] = []
        self._is_stopped = False
        self._thread = threading.Thread(target=self._run, args=(call,), daemon=True)
        self._thread.start()

    def _run(self, call: Callable[[], Any]) -> None:
        try:
            answer = call()
            for each in answer if isinstance(answer, Iterator) else [answer]:
                self._given.put(getattr(each, "solution", each))
                if self._is_stopped:
                    return
        except BaseException as error:
            traceback.print_exc()
            self.fault = f"it raised {type(error).__name__}: {error}"

    def look(self, elapsed_s: float) -> tuple[bool, bool]:
        has_ended, count = not self._thread.is_alive(), self._given.qsize()
        self._offers += [
            Offer(elapsed_s, partial(_solution, self._given.get())) for _ in range(count)
        ]
        return has_ended, False

    def offers(self) -> list[Offer]:
        return self._offers

    def stop(self) -> None:
        self._is_stopped = True


def _solution(given: object) -> Solution:
    if not isinstance(given, Solution):
        raise InputError(f"it gave a {type(given).__name__}", mend="Return a ttcrp.Solution.")
    return given


class Program(Watched):
    """Writes its solution to `file`, again and again if it likes, or prints one after another."""

    def __init__(
        self, arguments: list[str], instance: Instance, file: Path, *, prints: bool
    ) -> None:
        self._instance, self._file, self._prints = instance, file, prints
        self._seen: list[tuple[float, int]] = []  # when, and how many bytes by then
        self._state: tuple[int, ...] = ()
        self._record = file if prints else file.with_name("versions")
        with self._record.open("wb") as record:
            self._process = subprocess.Popen(
                arguments, stdin=subprocess.DEVNULL, stdout=record if prints else None
            )

    def look(self, elapsed_s: float) -> tuple[bool, bool]:
        if status := self._process.poll():
            self.fault = f"it ended with exit status {status}"
        if not self._prints:
            self._keep_version(is_last=status is not None)
        size = self._record.stat().st_size
        if size > MAX_OFFERED_BYTES:
            self.fault = f"it wrote more than {MAX_OFFERED_BYTES // MIB:,} MiB in all"
            return True, False
        if has_news := size > (self._seen[-1][1] if self._seen else 0):
            self._seen.append((elapsed_s, size))
        return status is not None, has_news

    def _keep_version(self, *, is_last: bool) -> None:
        with suppress(OSError):  # there is none yet, or it is being replaced
            now = self._file.stat()
            if is_last or (now.st_ino, now.st_mtime_ns, now.st_size) != self._state:
                self._state = now.st_ino, now.st_mtime_ns, now.st_size
                with self._file.open("rb") as version, self._record.open("ab") as record:
                    record.write(version.read(min(now.st_size, MAX_OFFERED_BYTES + 1)))

    def offers(self) -> list[Offer]:
        ends = [size for _, size in self._seen]
        spans = list(pairwise([0, *ends]))
        if self._prints and ends:
            with self._record.open("rb") as record:
                spans = list(_printed_spans(record.read(ends[-1]).decode("latin-1")))
            if not spans and self._process.returncode is not None:  # a table, or gzipped
                spans = [(0, ends[-1])]
        return [
            Offer(self._seen[bisect_left(ends, end)][0], partial(self._read, start, end))
            for start, end in spans
        ]

    def _read(self, start: int, end: int) -> Solution:
        piece = self._file.with_name("offer")
        with self._record.open("rb") as record:
            record.seek(start)
            piece.write_bytes(record.read(end - start))
        try:
            return formats.read_solution(piece, self._instance)
        except InputError as error:
            error.file = "its solution"
            raise

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()


def _printed_spans(text: str) -> Iterator[tuple[int, int]]:
    """Where each solution lies among other lines: a JSON object, or a block of routes."""
    end, decoder = 0, json.JSONDecoder()
    while start := _PRINTED_START.search(text, end):
        if start[0] != "{":
            end = _end_of_routes(text, start.start())
        else:
            try:
                end = decoder.raw_decode(text, start.start())[1]
            except (ValueError, RecursionError):
                end = start.end()
                continue
        yield start.start(), end


def _end_of_routes(text: str, start: int) -> int:
    """A block ends with its cost, or before a blank line, a number, or a route that it has."""
    routes, end = set(), start
    for line in _LINE.finditer(text, start):
        label = line[0].partition(":")[0].strip().lower()
        if not label or label[0].isdigit() or label in routes:
            break
        end = line.end()
        if label.startswith("cost"):
            break
        if label.startswith("route"):
            routes.add(label)
    return end
