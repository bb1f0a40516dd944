"""Marking functions as kernels, which numba compiles.

Kernels allocate nothing, so they are compiled without reference counting, and they release the
GIL, so workers are threads. With `NUMBA_DISABLE_JIT=1` they run as plain Python, and with
`NUMBA_BOUNDSCHECK=1` an index out of bounds raises IndexError.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from ttcrp.solver.compiling.disk_cache import DiskCache
from ttcrp.solver.compiling.linking import register

Records: TypeAlias = Any
"""A numpy record array. Kernels read its fields as attributes."""
Record: TypeAlias = Any

Function = TypeVar("Function", bound=Callable[..., Any])

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Marks a function that other kernels call."""
    register(function)
    return function


def inlined(function: Function) -> Function:
    """Marks a kernel so small or so hot that a call would cost more than its work."""
    register(function, force_inline=True)
    return function


def switched(function: Function) -> Function:
    """Marks a kernel that is called only behind a switch, as `switches.py` describes.

    Where its first argument has all switches off, no time is spent on compiling it.
    """
    register(function, is_switched=True)
    return function


def behind(switch: str) -> Callable[[Function], Function]:
    """As `switched`, for a kernel that one switch guards."""

    def mark(function: Function) -> Function:
        register(function, is_switched=True, switch=switch)
        return function

    return mark


def entry_point(function: Function) -> Function:
    """Marks a kernel that Python calls. It is compiled once and then loaded from disk."""
    if numba.config.DISABLE_JIT:
        # Digests and random numbers overflow on purpose, of which numpy would warn.
        return np.errstate(over="ignore")(function)
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = DiskCache(function)
    return cast(Function, dispatcher)


def specialised(entry: Function, *arguments: Any) -> Function:
    """An entry point for arguments like these. Working out their types at each call is slow."""
    if numba.config.DISABLE_JIT:
        return entry
    return cast(Function, cast(Any, entry).compile(tuple(map(numba.typeof, arguments))))


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Calls `announce` once if anything is compiled meanwhile, rather than loaded from disk.

    The compiler makes millions of objects that it keeps, so garbage is collected less often.
    """
    announce_once, thresholds = cache(announce), gc.get_threshold()

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            announce_once()

        def on_end(self, _: Any) -> None:
            pass

    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        with event.install_listener("numba:compile", Listener()):
            yield
    finally:
        gc.set_threshold(*thresholds)
