"""The `ttcrp` command. Each command imports its heavy libraries when it runs."""

import io
import sys
from typing import Annotated

import typer

from ttcrp.cli.bench import bench
from ttcrp.cli.convert import convert
from ttcrp.cli.demo import demo
from ttcrp.cli.generate import generate
from ttcrp.cli.model import model
from ttcrp.cli.orders import orders_app
from ttcrp.cli.region import region_app
from ttcrp.cli.report import report
from ttcrp.cli.schema import schema
from ttcrp.cli.sets import sets_app
from ttcrp.cli.solve import solve
from ttcrp.cli.terminal import say, warn
from ttcrp.cli.validate import validate
from ttcrp.problem import InputError

EXIT_UNUSABLE_INPUT = 2

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (demo, generate, solve, validate, report, convert, bench, model, schema):
    app.command()(command)
app.add_typer(region_app, name="region")
app.add_typer(sets_app, name="sets")
app.add_typer(orders_app, name="orders")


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
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except InputError as error:
        warn(f"error: {error}", style="red")
        sys.exit(EXIT_UNUSABLE_INPUT)
