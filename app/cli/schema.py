"""`ttcrp schema`."""

from enum import StrEnum
from typing import Annotated

import typer


class Document(StrEnum):
    INSTANCE = "instance"
    SOLUTION = "solution"
    RECIPE = "recipe"


def schema(
    document: Annotated[
        Document, typer.Argument(case_sensitive=False, help="The kind of file.", show_default=False)
    ],
) -> None:
    """Print the JSON Schema of a native instance or solution file, or of a recipe."""
    from ttcrp.formats.native import schemas
    from ttcrp.generator import recipe_schema

    makers = {
        Document.INSTANCE: schemas.instance_schema,
        Document.SOLUTION: schemas.solution_schema,
        Document.RECIPE: recipe_schema,
    }
    print(makers[document](), end="")
