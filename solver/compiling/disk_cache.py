"""Keeping compiled entry points on disk.

Numba's own cache notices edits only in an entry point's file, and trusts its index and its files.
Here each variant is one file, named after all that went into it and checked when it is read.
"""

import hashlib
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import platformdirs
from numba.core import caching, compiler, serialize

_PACKAGE_FOLDER = Path(__file__).parent
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class DiskCache(caching.NullCache):  # type: ignore[misc]
    """What a numba dispatcher loads from and saves to. A missing or damaged file is a miss."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        path = self._path(signature, context.codegen())
        with suppress(OSError):
            stored = path.read_bytes() if path else b""
            checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(payload).digest():
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """A full disk, or two processes that write at once, cost at most another compilation."""
        if path := self._path(signature, compiled.codegen):
            payload = serialize.dumps(compiled._reduce())
            with suppress(OSError):
                path.write_bytes(hashlib.sha256(payload).digest() + payload)

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        folder = cache_folder()
        compiler_facts = sys.version, numba.__version__, numba.config.BOUNDSCHECK, _extensions()
        facts = (
            compiler_facts,
            codegen.magic_tuple(),
            [_type_facts(argument) for argument in signature],
            list(_function_facts(self.function, set())),
        )
        digest = hashlib.sha256(repr(facts).encode()).hexdigest()[:24]
        return folder and folder / f"{self.function.__name__}-{digest}.kernel"


@cache
def cache_folder() -> Path | None:
    """The first writable place for compiled code, if there is one."""
    places = [_PACKAGE_FOLDER / "__pycache__", platformdirs.user_cache_path("ttcrp")]
    if numba.config.CACHE_DIR:
        places.insert(0, Path(numba.config.CACHE_DIR))
    return next((place / "kernels" for place in places if _is_writable(place / "kernels")), None)


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@cache
def _extensions() -> list[bytes]:
    return [path.read_bytes() for path in sorted(_PACKAGE_FOLDER.glob("*.py"))]


def _type_facts(numba_type: Any) -> Any:
    """A type's name leaves out the names of a NamedTuple's fields."""
    if isinstance(numba_type, numba.types.BaseNamedTuple):
        members = map(_type_facts, numba_type)
        kind = numba_type.instance_class
        return kind.__name__, getattr(kind, "off", None), numba_type.fields, *members
    return str(numba_type)


def _function_facts(function: Any, seen: set[Any]) -> Iterator[Any]:
    """The code of a function and of all that it calls, and each constant that they read."""
    seen.add(function)
    yield getattr(function, "kernel_options", None)
    for code in _code_objects(function.__code__):
        constants = [value for value in code.co_consts if not isinstance(value, CodeType)]
        yield code.co_code, code.co_names, constants
        for value in _globals_read(function.__globals__, code.co_names):
            if isinstance(value, FunctionType):
                yield from () if value in seen else _function_facts(value, seen)
            elif isinstance(value, int | float | str | tuple):
                yield value


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


def _globals_read(namespace: dict[str, Any], names: tuple[str, ...]) -> Iterator[Any]:
    """The values of these names, also as members of a module, as in `index_set.add`."""
    for value in (namespace[name] for name in names if name in namespace):
        if not isinstance(value, ModuleType):
            yield value
        elif value.__name__.partition(".")[0] not in ("numpy", "math"):
            yield from (vars(value)[name] for name in names if name in vars(value))
