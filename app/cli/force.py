"""The option that lifts the rule for outputs, spelt and explained alike in every command."""

from typing import Annotated

import typer

ForceOption = Annotated[
    bool,
    typer.Option(
        "--force",
        help="Replace files that were edited, or that ttcrp did not write. Never an input.",
    ),
]
