"""`ttcrp bench`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttcrp.cli.exits import EXIT_INTERRUPTED, EXIT_INVALID
from ttcrp.cli.judge import GroupingOption, say_faults, say_leaderboard
from ttcrp.cli.options import ContainerStockOption, ForceOption
from ttcrp.cli.terminal import progress, say, say_columns, warn
from ttcrp.problem import ContainerStock, InputError
from ttcrp.problem.spelling import quoted

if TYPE_CHECKING:
    from ttcrp.bench import Run

_EACH_RUN, _WHERE = "Each run", "Where to run"


def bench(
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="DIR", help="The campaign's folder, new or begun."),
    ],
    instances: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="INSTANCE",
            help="Instance files, bundled names such as N-100-0, or whole sets: "
            "a folder that `ttcrp generate` wrote, or a bundled one such as north-vietnam.",
        ),
    ] = None,
    algorithm: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="lns, ls, has or milp. Repeat it, or join names with commas.",
            show_default="lns, unless --solver is given",
        ),
    ] = None,
    solver: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=COMMAND",
            help="An outside solver, run without a shell: "
            "'mine=python mine.py {instance} {solution} {seed} {time_limit}'. "
            "Without {solution}, it prints its solution. Repeat it for more.",
        ),
    ] = None,
    seeds: Annotated[
        int, typer.Option(metavar="N", min=1, max=100_000, help="Run with N seeds.")
    ] = 1,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The first seed.")] = 0,
    baseline: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The algorithm against which the tables give each other's gain, as GAP.",
            show_default="the first",
        ),
    ] = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Repeat the stored runs that are not valid.")
    ] = False,
    tables_only: Annotated[
        bool,
        typer.Option(
            "--tables-only",
            help="Make no run: write the tables again from the runs that any version stored.",
        ),
    ] = False,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="Seconds of search.",
            show_default="10, unless --iterations is given",
            rich_help_panel=_EACH_RUN,
        ),
    ] = None,
    iterations: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Iterations of search.", rich_help_panel=_EACH_RUN),
    ] = None,
    workers: Annotated[
        int, typer.Option(metavar="N", min=1, help="Cores to use.", rich_help_panel=_EACH_RUN)
    ] = 1,
    container_stock: ContainerStockOption = ContainerStock.LIMITED,
    objective: Annotated[
        str | None,
        typer.Option(
            metavar="ORDER",
            help="As in `ttcrp solve`.",
            show_default="cost for an instance with costs, else unserved,trucks,travel",
            rich_help_panel=_EACH_RUN,
        ),
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="Seconds after which an outside solver is stopped. What it has by then counts.",
            show_default="the time limit, or else 1 h",
            rich_help_panel=_EACH_RUN,
        ),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            help="Runs at once on this machine.",
            show_default="as many as the cores hold",
            rich_help_panel=_WHERE,
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="Run on the workers of this dask scheduler, such as tcp://HOST:8786.",
            rich_help_panel=_WHERE,
        ),
    ] = None,
    by: GroupingOption = None,
    force: ForceOption = False,
) -> None:
    """Run instances x algorithms x seeds, validate each result, and tabulate them.

    Runs are stored as they finish, and the same command resumes. The exit status is 1 if a run failed or is invalid.

    Example: ttcrp bench N-20-0 N-70-0 --algorithm has,lns --seeds 3 --time-limit 2 -o campaign
    """  # noqa: E501 (the help keeps a docstring's line breaks)
    from ttcrp.bench import run_campaign, tabulate_campaign

    if tables_only:
        if instances or algorithm or solver or retry_failed:
            raise InputError("--tables-only makes no run", mend="Give it -o and --baseline alone.")
        _report(tabulate_campaign(output, baseline=baseline, force=force), 0, baseline, by, output)
        return
    if not instances:
        raise InputError("no instance is given", mend="Name one, such as N-100-0, or a set.")
    names = [name.strip().lower() for given in algorithm or () for name in given.split(",")]
    try:
        with progress("Waiting for the first result") as update:
            done: list[Run] = []

            def show(run: "Run", runs_left: int) -> None:
                done.append(run)
                latest = f"{runs_left} left; {run.instance}, {run.algorithm}: {run.status}"
                update(latest, completed=len(done), total=len(done) + runs_left)

            runs = run_campaign(
                instances,
                output,
                algorithms=names or ([] if solver else ["lns"]),
                solvers=_templates(solver or []),
                seeds=range(seed, seed + seeds),
                time_limit_s=time_limit,
                iterations=iterations,
                workers=workers,
                container_stock=container_stock,
                objective=objective,
                timeout_s=timeout,
                baseline=baseline,
                jobs=jobs,
                scheduler=scheduler,
                retry_failed=retry_failed,
                force=force,
                on_run=show,
            )
    except KeyboardInterrupt:
        warn("Interrupted. The finished runs are stored: the same command resumes.")
        raise typer.Exit(EXIT_INTERRUPTED) from None
    _report(runs, len(done), baseline, by, output)


def _templates(definitions: list[str]) -> dict[str, str]:
    templates: dict[str, str] = {}
    for definition in definitions:
        name, equals, template = (part.strip() for part in definition.partition("="))
        if not equals or "{" in name:
            mend = "Write it like: 'mine=python mine.py {instance} {solution}'"
            raise InputError(f"{quoted(definition)} has no name", place="--solver", mend=mend)
        if templates.setdefault(name, template) != template:
            raise InputError(f"two are named {quoted(name)}", place="--solver", mend="Rename one.")
    return templates


def _report(
    runs: "list[Run]", new_count: int, baseline: str | None, by: str | None, folder: Path
) -> None:
    from ttcrp.bench import RunStatus, campaign_standings, compare, summarise, tables

    summaries = summarise(runs, baseline=baseline)
    say_columns(tables.plain_rows(summaries), text_columns=2)
    say(tables.legend(summaries))
    if comparisons := compare(summaries):
        table = tables.comparison_table(comparisons)
        say()
        say_columns(table.rows, text_columns=table.text_columns)
        say(table.title)
    say()
    say_leaderboard(campaign_standings(folder), runs, by)
    say(f"Runs: {len(runs)}, of which {new_count} new. See {folder / 'leaderboard.html'}.")
    say_faults(runs)
    if failures := sum(run.status is not RunStatus.VALID for run in runs):
        warn(f"Runs not valid: {failures}. See {folder / 'logs'}; --retry-failed repeats them.")
        raise typer.Exit(EXIT_INVALID)
