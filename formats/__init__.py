"""File formats of instances and solutions. A file's format is told by its content."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ttcrp.formats.driving_limits import read_driving_limits
    from ttcrp.formats.reading import read_instance, read_solution
    from ttcrp.formats.writing import (
        Format,
        format_for,
        instance_bytes,
        solution_bytes,
        write_instance,
        write_solution,
    )
    from ttcrp.problem.fingerprint import fingerprint

__all__ = [
    "Format",
    "fingerprint",
    "format_for",
    "instance_bytes",
    "read_driving_limits",
    "read_instance",
    "read_solution",
    "solution_bytes",
    "write_instance",
    "write_solution",
]

_MODULES = {
    "fingerprint": "problem.fingerprint",
    "read_driving_limits": "formats.driving_limits",
    "read_instance": "formats.reading",
    "read_solution": "formats.reading",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Names load on first use: a command that needs one table need not wait for all formats."""
        if name in __all__:
            module = _MODULES.get(name, "formats.writing")
            return getattr(importlib.import_module(f"ttcrp.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
