"""The `ttcrp` command. Each command imports its heavy libraries when it runs."""

import sys

import typer

from ttcrp.problem import InputError

EXIT_UNUSABLE_INPUT = 2

app = typer.Typer(
    help="Truck-trailer container routing: make benchmark sets, solve them, verify solutions.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def main() -> None:
    """Runs the command line, turning unusable input into a message and exit status 2."""
    try:
        app()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(EXIT_UNUSABLE_INPUT)
