"""`ttcrp judge`, and a leaderboard on the terminal."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttcrp.cli.options import ContainerStockOption, ForceOption
from ttcrp.cli.terminal import progress, say, say_columns, warn
from ttcrp.problem import ContainerStock
from ttcrp.problem.spelling import listed, quoted, suggestion

if TYPE_CHECKING:
    from ttcrp.bench import Run, Standing

_FAULTS_SHOWN = 10

GroupingOption = Annotated[
    str | None,
    typer.Option(
        "--by",
        metavar="KEY",
        help="Also print the leaderboard by group, requests, or a key that the recipe varies.",
    ),
]


def judge(
    instances: Annotated[
        str,
        typer.Argument(
            metavar="SET", help="A folder of instances, or a bundled set such as varied."
        ),
    ],
    folders: Annotated[
        list[Path],
        typer.Argument(
            metavar="FOLDER...",
            help="A folder of solutions for each entrant. A file is matched to an instance by the "
            "fingerprint in it, or else by its name, as in N-100-0.sol.",
        ),
    ],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="DIR", help="The folder for the leaderboard."),
    ] = Path("leaderboard"),
    submit: Annotated[
        bool, typer.Option("--submit", help="Enter every new record into the set's table.")
    ] = False,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a line of JSON for each entrant.")
    ] = False,
    by: GroupingOption = None,
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    force: ForceOption = False,
) -> None:
    """Validate and rank everyone's solutions to a set, and write a leaderboard.

    Each instance ranks the entrants by its objective, and the mean rank orders them. A missing or invalid solution comes last.

    Example: ttcrp judge varied entries/* -o leaderboard
    """  # noqa: E501 (the help keeps a docstring's line breaks)
    import msgspec

    from ttcrp import bench
    from ttcrp.bench.leaderboard import ALL
    from ttcrp.bench.runner import usable_cores

    with progress("Reading the folders") as update:
        board, runs = bench.judge(
            instances,
            folders,
            output,
            submit=submit,
            container_stock=container_stock,
            jobs=usable_cores(),
            force=force,
            on_instance=lambda left: update(f"{left} instances left" if left else "Writing"),
        )
    overall = [each for each in board if each.by == ALL]
    say_faults(runs)
    if as_json:
        typer.echo(msgspec.json.Encoder().encode_lines(overall), nl=False)
        return
    say_leaderboard(board, runs, by)
    if any(each.records for each in overall):
        say("The new records are in the set's table." if submit else "--submit enters the records.")
    say(f"See leaderboard.html and results.csv in {output}.")


def say_leaderboard(board: Sequence["Standing"], runs: Sequence["Run"], by: str | None) -> None:
    from ttcrp.bench.leaderboard import ALL, leaderboard_tables, legend

    tables = leaderboard_tables(board)
    for key in dict.fromkeys((ALL, by)):
        if key in tables:
            say_columns(tables[key].rows, text_columns=tables[key].text_columns)
            say()
    if by is not None and by not in tables:
        warn(f"The instances are not grouped by {quoted(by)}. {suggestion(by, tables)}")
    say(legend(runs))


def say_faults(runs: Sequence["Run"]) -> None:
    def where(run: "Run") -> str:
        return f"{run.algorithm}, {run.instance}" + f", seed {run.seed}" * bool(run.host)

    remarks = [f"{where(run)}: {run.status}: {run.message}\n" for run in runs if run.message]
    if remarks:
        warn(listed(remarks, _FAULTS_SHOWN, separator="").rstrip())
