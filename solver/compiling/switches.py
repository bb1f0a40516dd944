"""Leaving code that an instance does not need out of its kernels.

A NamedTuple of booleans says which optional rules are in use, and kernels test its fields. If the
tuple's class also derives from `AllOff`, those tests are compiled as constants, and what they guard
costs nothing. So an entry point has two variants, however many switches there are.
"""

from typing import Any

from numba import types


class AllOff:
    """A mixin for a NamedTuple of booleans that are all False."""

    __slots__ = ()


def is_all_off(numba_type: Any) -> bool:
    """Whether a type is such a NamedTuple, or holds one at any depth."""
    if not isinstance(numba_type, types.BaseNamedTuple):
        return False
    return issubclass(numba_type.instance_class, AllOff) or any(map(is_all_off, numba_type))
