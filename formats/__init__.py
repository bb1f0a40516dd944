"""File formats of instances and solutions. A file's format is told by its content."""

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
