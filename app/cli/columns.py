"""Tables as aligned lines, which stay whole in a narrow terminal and in a pipe."""

from collections.abc import Sequence

from ttcrp.cli.terminal import printable, say


def say_columns(rows: Sequence[Sequence[str]], *, text_columns: int = 1) -> None:
    """Prints a header and rows. The first columns are text; the rest are set to the right."""
    shown = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    for number, row in enumerate(shown):
        cells = (
            cell.ljust(width) if place < text_columns else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        say("  ".join(cells).rstrip(), style=None if number else "bold")
