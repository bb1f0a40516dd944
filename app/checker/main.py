"""The command line of `check.pyz`: `ttcrp validate` with the standard library alone."""

import argparse
import sys
import traceback
import warnings
from collections.abc import Sequence
from functools import partial
from typing import TextIO

from ttcrp.checker.verdicts import EXIT_NO_VERDICT, judge_files
from ttcrp.formats.plain.reading import read_instance, read_solution
from ttcrp.problem import ContainerStock, InputError
from ttcrp.problem.spelling import printable
from ttcrp.validators.validation import DEFAULT_TIME_LIMIT_S

_EXIT_BUG = 3


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status. 1 is a verdict, so nothing that goes wrong may end in it."""
    options = _parser().parse_args(arguments)
    say, warn = partial(_print, sys.stdout), partial(_print, sys.stderr)
    warnings.showwarning = lambda message, *_: warn(f"note: {message}")
    try:
        return judge_files(
            read_instance(options.instance),
            options.instance,
            options.solutions,
            read_solution,
            container_stock=options.container_stock,
            time_limit_s=options.time_limit,
            as_json=options.json,
            say=say,
            warn=warn,
        )
    except (InputError, OSError, MemoryError) as error:
        warn(f"error: {str(error) or 'out of memory'}")
        return EXIT_NO_VERDICT
    except Exception:
        warn(f"{traceback.format_exc()}error: a bug in ttcrp. Please report the lines above.")
        return _EXIT_BUG


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python check.pyz",
        description="Check solutions against every rule, and recompute their figures.",
        epilog="Exit status: 0 all are valid; 1 one is invalid; 2 one is unusable or undecided.",
    )
    parser.add_argument("instance", metavar="INSTANCE", help="native JSON, or NAME.vrp")
    parser.add_argument("solutions", metavar="SOLUTION", nargs="+", help="native JSON, or NAME.sol")
    parser.add_argument(
        "--json", action="store_true", help="print a line of JSON for each solution"
    )
    parser.add_argument(
        "--container-stock",
        choices=[stock.value for stock in ContainerStock],
        default=ContainerStock.LIMITED.value,
        help="whether each empty is taken once at most (default), or depots never run out",
    )
    parser.add_argument(
        "--time-limit",
        metavar="S",
        type=float,
        default=DEFAULT_TIME_LIMIT_S,
        help="seconds to search for the rests that a solution leaves out (default %(default)g)",
    )
    return parser


def _print(stream: TextIO, line: object, *, style: str | None = None) -> None:
    print(printable(line, stream.encoding), file=stream)
