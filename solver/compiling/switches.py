"""Leaving code that an instance does not need out of its kernels.

A NamedTuple of booleans says which optional rules are in use, and kernels test its fields. If the
tuple's class also derives from `SomeOff`, the tests of the switches that it names are compiled as
constants, and what they guard costs nothing. So an entry point has one variant for each such
class, however many switches there are.
"""

from typing import Any, ClassVar

from numba import types


class SomeOff:
    """A mixin for a NamedTuple of booleans, of which those named in `off` are False."""

    __slots__ = ()
    off: ClassVar[tuple[str, ...]]


class AllOff(SomeOff):
    __slots__ = ()

    def __init_subclass__(cls) -> None:
        cls.off = cls._fields  # type: ignore[attr-defined]


def variant_of(numba_type: Any) -> type[SomeOff] | None:
    """The class of such a NamedTuple, if a type is one or holds one at any depth."""
    if not isinstance(numba_type, types.BaseNamedTuple):
        return None
    if issubclass(numba_type.instance_class, SomeOff):
        return numba_type.instance_class  # type: ignore[no-any-return]
    return next(filter(None, map(variant_of, numba_type)), None)


def is_off(numba_type: Any, switch: str | None) -> bool:
    """Whether a type has a switch off for good, or with None all of them."""
    variant = variant_of(numba_type)
    return variant is not None and (issubclass(variant, AllOff) or switch in variant.off)
