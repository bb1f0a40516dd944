"""`ttcrp schema`."""

from enum import StrEnum
from typing import Annotated

import typer


class Document(StrEnum):
    INSTANCE = "instance"
    SOLUTION = "solution"


def schema(
    document: Annotated[
        Document, typer.Argument(case_sensitive=False, help="The kind of file.", show_default=False)
    ],
) -> None:
    """Print the JSON Schema of a native instance or solution file."""
    from ttcrp.formats import schemas

    is_instance = document is Document.INSTANCE
    print(schemas.instance_schema() if is_instance else schemas.solution_schema(), end="")
