"""Results go to stdout; messages and progress to stderr. Users' text is never read as markup."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console

from ttcrp.problem.spelling import printable

# With markup off, style comes from rich.text.Text or `style=`.
stdout = Console(markup=False, emoji=False, highlight=False)
stderr = Console(markup=False, emoji=False, highlight=False, stderr=True)


def say(line: object = "", *, style: str | None = None) -> None:
    """Prints a line of results, unwrapped so that it can be searched and copied."""
    stdout.print(printable(line, stdout.encoding), style=style, soft_wrap=True)


def warn(line: object, *, style: str | None = "yellow") -> None:
    """Prints a line that is not a result."""
    stderr.print(printable(line, stderr.encoding), style=style, soft_wrap=True)


@contextmanager
def progress(description: str, *, total: float | None = None) -> Iterator[Callable[..., None]]:
    """Shows a bar, or a spinner if there is no total, but only on a terminal.

    Yields `update(description=None, *, completed=None, advance=None, total=None)`.
    """
    if not sys.stderr.isatty():
        yield lambda *_, **__: None
        return
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    text = TextColumn("{task.description}", markup=False)
    columns = (SpinnerColumn(), BarColumn(bar_width=20), TimeElapsedColumn(), text)
    with Progress(*columns, console=stderr, transient=True, redirect_stdout=False) as display:
        task = display.add_task(printable(description), total=total)

        def update(
            description: str | None = None,
            *,
            completed: float | None = None,
            advance: float | None = None,
            total: float | None = None,
        ) -> None:
            shown = description and printable(description)
            display.update(
                task, description=shown, completed=completed, advance=advance, total=total
            )

        yield update


def say_columns(rows: Sequence[Sequence[str]], *, text_columns: int = 1) -> None:
    """Prints a header and rows as aligned lines, which stay whole in a narrow terminal or a pipe.

    The first columns are text; the rest are set to the right.
    """
    shown = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    for number, row in enumerate(shown):
        cells = (
            cell.ljust(width) if place < text_columns else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        say("  ".join(cells).rstrip(), style=None if number else "bold")
