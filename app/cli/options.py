"""Arguments and options that several commands share, so that they are spelt and explained alike.

def command(instance: InstanceArgument, encoding: EncodingOption = None) -> None: ...
"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ttcrp import formats
from ttcrp.problem import DRIVING_PRESETS, ContainerStock, Instance
from ttcrp.problem.tables import DateOrder, DecimalMark

_TABLES_PANEL = "If a table is ambiguous"

InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="An instance file, or the name of a bundled instance such as N-100-0.",
        show_default=False,
    ),
]
ContainerStockOption = Annotated[
    ContainerStock,
    typer.Option(
        "--container-stock",
        case_sensitive=False,
        help="limited: each empty container is taken once at most. "
        "unlimited: container depots never run out.",
    ),
]
RegionOption = Annotated[
    Path | None,
    typer.Option(
        "--region",
        metavar="DIR",
        help="A folder made by `ttcrp region build`.",
        show_default="the bundled North Vietnam",
    ),
]
ForceOption = Annotated[
    bool,
    typer.Option(
        "--force",
        help="Replace files that were edited, or that ttcrp did not write. Never an input.",
    ),
]
DrivingLimitsOption = Annotated[
    str | None,
    typer.Option(
        "--driving-limits",
        metavar="|".join([*DRIVING_PRESETS, "none", "FILE"]),
        help="Put limits on driving into the instance: a preset, none, or a JSON or YAML file that "
        "lists them.",
    ),
]
EncodingOption = Annotated[
    str | None,
    typer.Option(
        "--encoding",
        metavar="NAME",
        help="The text encoding, such as cp1252. UTF-8, UTF-16 and Vietnamese cp1258 need no name.",
        rich_help_panel=_TABLES_PANEL,
    ),
]
DateOrderOption = Annotated[
    DateOrder | None,
    typer.Option(
        "--date-order",
        case_sensitive=False,
        help="Whether 06/07/2019 is 6 July (dmy) or June 7 (mdy).",
        rich_help_panel=_TABLES_PANEL,
    ),
]
DecimalOption = Annotated[
    DecimalMark | None,
    typer.Option(
        "--decimal",
        case_sensitive=False,
        help="The decimal mark: 1,234 is a fraction with comma, and above a thousand with point.",
        rich_help_panel=_TABLES_PANEL,
    ),
]


def with_driving_limits(instance: Instance, name_or_path: str | None) -> Instance:
    """The instance with the option's limits in place of its own, if the option was given."""
    if name_or_path is None:
        return instance
    return replace(instance, driving_limits=formats.read_driving_limits(name_or_path))


def share_option(help: str) -> Any:
    """An option whose value is a share."""
    return typer.Option(metavar="SHARE", parser=_share, help=f"{help} Write 0.1 or 10%.")


def _share(text: str | float) -> float:
    number = str(text).strip()
    try:
        return float(number.removesuffix("%")) / (100 if number.endswith("%") else 1)
    except ValueError:
        raise typer.BadParameter(f"{number!r} is not a share such as 0.1 or 10%") from None
