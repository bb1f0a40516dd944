"""Results go to stdout; messages and progress to stderr. Users' text is never read as markup."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")

# With markup off, style comes from rich.text.Text or `style=`.
stdout = Console(markup=False, emoji=False, highlight=False)
stderr = Console(markup=False, emoji=False, highlight=False, stderr=True)


def printable(text: object) -> str:
    """`text` with its control characters spelt out, so that it cannot steer the terminal."""
    return _CONTROL_CHARACTERS.sub(lambda match: f"\\x{ord(match[0]):02x}", str(text))


def say(line: object = "", *, style: str | None = None) -> None:
    """Prints a line of results, unwrapped so that it can be searched and copied."""
    stdout.print(_encodable(printable(line), stdout), style=style, soft_wrap=True)


def warn(line: object, *, style: str | None = "yellow") -> None:
    """Prints a line that is not a result."""
    stderr.print(_encodable(printable(line), stderr), style=style, soft_wrap=True)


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


def _encodable(text: str, console: Console) -> str:
    """Redirected output on Windows has a code page that may lack Vietnamese letters."""
    return text.encode(console.encoding, "backslashreplace").decode(console.encoding)
