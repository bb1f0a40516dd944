"""How a command ends. Exit status 1 is a verdict, so nothing that goes wrong may end in it."""

import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress

import typer

from ttcrp.cli.terminal import warn
from ttcrp.problem import InputError

EXIT_INVALID = 1
EXIT_UNUSABLE = 2
EXIT_BUG = 3
EXIT_INTERRUPTED = 130
EXIT_READER_GONE = 141  # as a shell reports a program that SIGPIPE ended


def exit_status(command: Callable[[], object]) -> int:
    """Runs a typer application, and explains on stderr whatever stopped it."""
    try:
        return _run(command)
    except BaseException as error:
        traceback.clear_frames(error.__traceback__)  # frees the memory that may have run out
        status, message = _explained(error)
    if message:
        with suppress(OSError, SystemExit):
            warn(message, style="red")
    _drop_unwritable_output()
    return status


def _run(command: Callable[[], object]) -> int:
    status = 0
    try:
        command()
    except SystemExit as end:
        cause = end.__context__
        if end.code not in (None, 0, EXIT_UNUSABLE) and not isinstance(cause, typer.Exit):
            # typer and rich exit with 1 on a closed pipe or an abort, and a library may do so too.
            error = cause or RuntimeError(f"a library ended the command with {end.code}")
            raise error from error.__cause__
        status = int(end.code or 0)
    if sys.stdout:
        sys.stdout.flush()
    return status


def _explained(error: BaseException) -> tuple[int, str | None]:
    match error:
        case BrokenPipeError():
            return EXIT_READER_GONE, None
        case KeyboardInterrupt() | typer.Abort(__cause__=None):
            return EXIT_INTERRUPTED, None
        case InputError():
            return EXIT_UNUSABLE, f"error: {error}"
        case MemoryError():
            return EXIT_UNUSABLE, "error: out of memory. Check the input's size, or allow more."
        case OSError():
            mend = "Check where the output goes, and the free space."
            return EXIT_UNUSABLE, f"error: cannot read or write: {error}. {mend}"
    details = "".join(traceback.format_exception(error))
    return EXIT_BUG, f"{details}error: a bug in ttcrp. Please report it, with the lines above."


def _drop_unwritable_output() -> None:
    """Or Python would fail to write it again as it ends, and change the exit status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
