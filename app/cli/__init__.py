"""The `ttcrp` command. Each command imports its heavy libraries when it runs."""

import atexit
import gc
import importlib
import io
import sys
import warnings
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import ttcrp
from ttcrp.cli.exits import exit_status
from ttcrp.cli.terminal import say, warn
from ttcrp.formats.notes import InputWarning

# In the order of `--help`. Each lives in the module of its name.
COMMANDS = (
    "demo",
    "generate",
    "solve",
    "plan",
    "simulate",
    "validate",
    "bound",
    "stress",
    "report",
    "convert",
    "judge",
    "bench",
    "model",
    "schema",
)
GROUPS = ("region", "sets", "orders")


class _OnDemand(TyperGroup):
    """Loads only the command that is run. Setting them all up takes as long as validating."""

    def list_commands(self, ctx: Any) -> list[str]:
        return [*COMMANDS, *GROUPS]

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in self.commands:
            # An unknown name gets them all, from which typer then suggests the likeliest.
            names = self.list_commands(ctx)
            for name in [cmd_name] if cmd_name in names else names:
                self.commands[name] = _load(name)
        return self.commands.get(cmd_name)


def _load(name: str) -> Any:
    module = importlib.import_module(f"ttcrp.cli.{name}")
    holder = typer.Typer(rich_markup_mode="markdown")
    if name in GROUPS:
        holder.add_typer(getattr(module, f"{name}_app"), name=name)
    else:
        holder.command(name)(getattr(module, name))
    return typer.main.get_group(holder).commands[name]


app = typer.Typer(
    cls=_OnDemand,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        say(f"ttcrp {ttcrp.__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Truck-trailer container routing: make benchmark sets, solve them, verify solutions.

    New here? Run `ttcrp demo`.

    Exit status: 0 done or valid, 1 invalid solution, 2 unusable input or output, 3 a bug in ttcrp.
    """


def main() -> None:
    """Runs the command line, and exits."""
    # Nearly all that a command allocates stays in use. Searching it for garbage while importing,
    # and again on exit, would add a third to the start-up time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    _print_input_warnings_as_notes()
    sys.exit(exit_status(app))


def _print_input_warnings_as_notes() -> None:
    show_other = warnings.showwarning

    def show(message: Warning | str, *details: Any) -> None:
        if isinstance(message, InputWarning):
            warn(f"note: {message}")
        else:
            show_other(message, *details)

    warnings.simplefilter("default", InputWarning)
    warnings.showwarning = show  # type: ignore[assignment]
