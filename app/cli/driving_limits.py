"""The option `--driving-limits`, for the commands that write an instance."""

from dataclasses import replace
from typing import Annotated

import typer

from ttcrp.formats import read_driving_limits
from ttcrp.problem import DRIVING_PRESETS, Instance

DrivingLimitsOption = Annotated[
    str | None,
    typer.Option(
        "--driving-limits",
        metavar="|".join([*DRIVING_PRESETS, "none", "FILE"]),
        help="Put limits on driving into the instance: a preset, none, or a JSON or YAML file that "
        "lists them.",
    ),
]


def with_driving_limits(instance: Instance, name_or_path: str | None) -> Instance:
    """The instance with the option's limits in place of its own, if the option was given."""
    if name_or_path is None:
        return instance
    return replace(instance, driving_limits=read_driving_limits(name_or_path))
