"""The memory of the labelling searches, which grows as they need it and has a limit."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.labelling import GAVE_UP, Workspace

LABEL_BYTES = 1_600_000_000
"""For one large search at a time. The small ones of all threads share half as much again."""

_LABELS_PER_NODE = 64
_GROWTH = 8


class GaveUpError(Exception):
    """A search ran out of time or of room."""


class LabelStore:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline, self._lock = deadline, threading.Lock()
        self._spaces: dict[int | None, Workspace] = {}

    @contextmanager
    def filled(
        self, search: Callable[[Workspace], int], *, is_large: bool, **sizes: int
    ) -> Iterator[Workspace]:
        """Runs a search until its labels fit. `sizes` are the workspace's other dimensions."""
        workers = self._deadline.workers
        if workers > 1 and not is_large:
            own_bytes = LABEL_BYTES // (2 * workers)
            if space := self._grown(threading.get_ident(), own_bytes, search, **sizes):
                yield space
                return
        with self._lock:
            if not (space := self._grown(None, LABEL_BYTES, search, **sizes)):
                raise GaveUpError
            yield space

    def _grown(
        self,
        owner: int | None,
        most_bytes: int,
        search: Callable[[Workspace], int],
        *,
        words: int,
        nodes: int,
        trailers: int,
    ) -> Workspace | None:
        most = most_bytes // Workspace.bytes_per_label(words)
        space, room = self._spaces.pop(owner, None), min(_LABELS_PER_NODE * nodes, most)
        if space:
            room, nodes = max(room, len(space.labels)), max(nodes, space.shelves.shape[1])
        while not self._deadline.stop_flag[0]:
            shapes = (room := min(room, most), words), (trailers, nodes)
            if not space or (space.memories.shape, space.shelves.shape) != shapes:
                del space  # So that both are never held at once.
                space = Workspace.of(labels=room, words=words, nodes=nodes, trailers=trailers)
            if (count := search(space)) != GAVE_UP:
                self._spaces[owner] = space
                return space._replace(labels=space.labels[:count].view(np.ndarray))
            if room == most:
                break
            room *= _GROWTH
        return None
