"""Arguments and options that several commands share, so that they are spelt and explained alike.

def command(instance: InstanceArgument, encoding: EncodingOption = None) -> None: ...
"""

from pathlib import Path
from typing import Annotated

import typer

from ttcrp.formats.tables import DateOrder, DecimalMark
from ttcrp.problem import ContainerStock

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
