"""Refusing roads that are too large, before the system ends a build that has run out of memory."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MIB

_LIBRARIES_BYTES = 400 * MIB
_CUT_IT = "Cut it to the area that you need, or use a plain .osm.pbf extract."


def check_size(
    count: int, limit: int, things: str, *, bytes_each: int, mend: str = _CUT_IT
) -> None:
    """`bytes_each` is the least memory that one of these `things` takes in a build."""
    if count > limit:
        raise InputError(f"it has more than {limit:,} {things}, the limit", mend=mend)
    if count * bytes_each + _LIBRARIES_BYTES > (memory_bytes := _memory_bytes()):
        raise InputError(
            f"its {count:,} or more {things} need more than the {memory_bytes / 1e9:.1f} GB of "
            "memory that ttcrp has here",
            mend=mend,
        )


@cache
def _memory_bytes() -> int:
    """The machine's, or less under a cap or in a container. Windows raises MemoryError instead."""
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    caps = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    caps.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    with suppress(OSError, ValueError):
        caps.append(int(Path("/sys/fs/cgroup/memory.max").read_bytes()))
    return min(cap for cap in caps if cap > 0)
