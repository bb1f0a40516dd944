"""Truck-trailer container routing: make benchmark sets, solve them, verify solutions.

docs/architecture.md lists what stays supported. Names load on first use, so that importing the
package is quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ttcrp.formats import read_solution, write_instance, write_solution
    from ttcrp.generating import generate
    from ttcrp.geodata import Region, build_region, read_region, write_region
    from ttcrp.loading import read_instance
    from ttcrp.online import simulate
    from ttcrp.orders import read_orders, write_plan
    from ttcrp.problem import InputError, Instance, Solution
    from ttcrp.punctuality import stress
    from ttcrp.replanning.amending import amend
    from ttcrp.report import write_report
    from ttcrp.solver import Result
    from ttcrp.solving import solve
    from ttcrp.validators import Verdict, validate

    __version__: str

__all__ = [
    "InputError",
    "Instance",
    "Region",
    "Result",
    "Solution",
    "Verdict",
    "amend",
    "build_region",
    "generate",
    "read_instance",
    "read_orders",
    "read_region",
    "read_solution",
    "simulate",
    "solve",
    "stress",
    "validate",
    "write_instance",
    "write_plan",
    "write_region",
    "write_report",
    "write_solution",
]

_NAMES_BY_MODULE = {
    "generating": ("generate",),
    "geodata": ("Region", "build_region", "read_region", "write_region"),
    "loading": ("read_instance",),
    "online": ("simulate",),
    "orders": ("read_orders", "write_plan"),
    "problem": ("InputError", "Instance", "Solution"),
    "formats": ("read_solution", "write_instance", "write_solution"),
    "punctuality": ("stress",),
    "replanning.amending": ("amend",),
    "report": ("write_report",),
    "solver": ("Result",),
    "solving": ("solve",),
    "validators": ("Verdict", "validate"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "__version__":
            return importlib.import_module("importlib.metadata").version("ttcrp")
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(importlib.import_module(f"ttcrp.{module}"), name)
        raise AttributeError(f"module 'ttcrp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
