"""How kernels are compiled, and where the compiled code is kept.

Kernels allocate nothing, so they are compiled without reference counting, and they release the
GIL, so workers are threads.
"""

import hashlib
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import platformdirs
from numba.core import caching, event

from ttcrp.solver.routing.linking import register

Records: TypeAlias = Any
"""A numpy record array. Kernels read its fields as attributes."""
Record: TypeAlias = Any

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_KERNEL_IMPORT = re.compile(rb"from (numba|ttcrp.solver.routing.jit)")
_SOLVER_FOLDER = Path(__file__).parents[1]


def kernel(function: Function) -> Function:
    """Marks a function that other kernels call."""
    register(function, force_inline=False)
    return function


def inlined(function: Function) -> Function:
    """Marks a kernel so small or so hot that a call would cost more than its work."""
    register(function, force_inline=True)
    return function


def entry_point(function: Function) -> Function:
    """Marks a kernel that Python calls. It is compiled once and then loaded from disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if folder := cache_folder(Path(function.__code__.co_filename).parent):
        dispatcher._cache = _QuickCache(function, folder)
    return cast(Function, dispatcher)


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's `cache=True`, in a folder of our choice."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        users_setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = users_setting

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Skips importing all that numba can compile, which takes most of a second."""
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def specialised(entry: Function, *arguments: Any) -> Function:
    """An entry point for arguments like these. Working out their types at each call is slow."""
    return cast(Function, cast(Any, entry).compile(tuple(map(numba.typeof, arguments))))


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Calls `announce` once if anything is compiled meanwhile, rather than loaded from disk."""
    announce_once = cache(announce)

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            announce_once()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@cache
def cache_folder(package: Path) -> Path | None:
    """The first writable place for compiled code, if there is one.

    Numba notices edits only in an entry point's own file, so the folder is named after the
    sources of all the kernels in its package and in this one.
    """
    paths = sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    sources = (path.read_bytes() for path in paths)
    kernels = b"".join(text for text in sources if _KERNEL_IMPORT.search(text))
    name = f"kernels-{hashlib.sha256(kernels).hexdigest()[:12]}"
    places = [_SOLVER_FOLDER / "__pycache__", platformdirs.user_cache_path("ttcrp")]
    if numba.config.CACHE_DIR:
        places.insert(0, Path(numba.config.CACHE_DIR))
    return next((place / name for place in places if _is_writable(place / name)), None)


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
