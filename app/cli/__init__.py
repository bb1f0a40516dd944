"""The `ttcrp` command. Each command imports its heavy libraries when it runs."""

import atexit
import gc
import importlib
import io
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from ttcrp.cli.commands import COMMANDS, GROUPS
from ttcrp.cli.terminal import say, warn
from ttcrp.problem import InputError

EXIT_UNUSABLE_INPUT = 2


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
        from importlib.metadata import version

        say(f"ttcrp {version('ttcrp')}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Truck-trailer container routing: make benchmark sets, solve them, verify solutions.

    New here? Run `ttcrp demo`. Exit status: 0 done or valid, 1 invalid solution, 2 unusable input.
    """


def main() -> None:
    """Runs the command line, turning unusable input into a message and exit status 2."""
    # Nearly all that a command allocates stays in use. Searching it for garbage while importing,
    # and again on exit, would add a third to the start-up time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except InputError as error:
        warn(f"error: {error}", style="red")
        sys.exit(EXIT_UNUSABLE_INPUT)
