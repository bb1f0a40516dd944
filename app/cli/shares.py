"""Options whose value is a share, written as 0.1 or as 10%."""

from typing import Any

import typer


def share_option(help: str) -> Any:
    return typer.Option(metavar="SHARE", parser=_share, help=f"{help} Write 0.1 or 10%.")


def _share(text: str | float) -> float:
    number = str(text).strip()
    try:
        return float(number.removesuffix("%")) / (100 if number.endswith("%") else 1)
    except ValueError:
        raise typer.BadParameter(f"{number!r} is not a share such as 0.1 or 10%") from None
