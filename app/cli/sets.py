"""`ttcrp sets`."""

import json
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttcrp.cli.exits import EXIT_INVALID
from ttcrp.cli.options import (
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    ForceOption,
    RegionOption,
)
from ttcrp.cli.terminal import progress, say, say_columns, warn
from ttcrp.datasets import catalog
from ttcrp.datasets.catalog import DEFAULT_SET
from ttcrp.problem import InputError, Instance, spelling
from ttcrp.problem.errors import naming
from ttcrp.solver import Algorithm

if TYPE_CHECKING:
    from ttcrp.datasets.best_known import Score
    from ttcrp.sets.filling import Job
    from ttcrp.sets.submitting import Submission

_VIOLATIONS_SHOWN, _NEXT_LINE = 20, "\n  "

sets_app = typer.Typer(
    help="Make, list, export and check benchmark sets, and keep their best-known solutions.",
    no_args_is_help=True,
)

SetArgument = Annotated[
    str,
    typer.Argument(
        metavar="SET",
        help=f"A folder of instances, or a bundled set: {', '.join(catalog.sets())}.",
    ),
]
FolderArgument = Annotated[
    Path, typer.Argument(metavar="SET", help="The folder of the set whose table is to change.")
]
NamesArgument = Annotated[
    list[str] | None,
    typer.Argument(metavar="[INSTANCE]...", help="Their names.", show_default="all of the set"),
]
TitleOption = Annotated[
    str | None,
    typer.Option(metavar="TEXT", help="The page's title.", show_default="the set's name"),
]
JobsOption = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, help="Instances at once.", show_default="one for each core"),
]
ProofOption = Annotated[
    float | None,
    typer.Option(
        "--proof-time",
        metavar="S",
        min=0,
        help="Seconds to search for stronger bounds, and for a proof that a plan is optimal.",
        show_default="120, for up to 30 requests",
    ),
]


class WhichBounds(StrEnum):
    NEW = "new"
    ALL = "all"
    NONE = "none"


class ExportFormat(StrEnum):
    JSON = "json"
    VRP = "vrp"


@sets_app.command("list")
def list_instances(
    source: SetArgument = DEFAULT_SET,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print every figure, as CSV.")] = False,
    features: Annotated[
        bool, typer.Option("--features", help="Show every feature, and say what each means.")
    ] = False,
) -> None:
    """List a set's instances with their features, best-known solutions and lower bounds."""
    from ttcrp.datasets.statistics import FEATURES
    from ttcrp.sets import listing
    from ttcrp.sets.finding import open_set

    found = open_set(source)
    listed = listing.listed_instances(found)
    if as_csv:
        typer.echo(listing.listing_csv(listed), nl=False)
        return
    if features:
        say_columns(listing.feature_rows(listed))
        say()
        for feature in FEATURES:
            say(f"{feature.title}: {feature.meaning}")
    else:
        say_columns(listing.listing_rows(listed))
        if not all(each.best and each.best.is_priced for each in listed):
            say("Bounds are on unserved / trucks / travel.")
        if listing.has_costs(listed):
            say("With prices, bounds are on stranded (unserved, with no subcontractor) / cost.")
        say("--features shows and explains all features.")
    if any(each.best and not each.best.is_checked for each in listed):
        say(f"To work out the unchecked bounds: ttcrp sets bounds {source}")
    if any(each.entry.group == "N" and each.entry.index is not None for each in listed):
        say("These are generated instances, not Nguyen and Pham's instances of the same names.")
    bundled = catalog.sets()
    if found.folder in bundled.values() and len(bundled) > 1:
        say(f"The bundled sets are {', '.join(bundled)}: `ttcrp sets list SET` shows each.")


@sets_app.command()
def describe(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="PAGE.html", help="The page to write.")
    ],
    source: SetArgument = DEFAULT_SET,
    title: TitleOption = None,
    force: ForceOption = False,
) -> None:
    """Write a set's web page: records with their gaps, maps and history, rules and features.

    Written into the set's folder, it makes that folder a site, and is renewed with the table.

    Example: ttcrp sets describe my-set -o my-set/index.html
    """
    from ttcrp.sets.finding import open_set
    from ttcrp.sets.page import write_set_page

    found = open_set(source)
    with progress("Drawing"):
        write_set_page(found, output, title=title, force=force)
    say(output)
    if any(batch.origin and batch.origin.secret for batch in found.manifest.batches):
        warn(f"{source} holds its secret: publish only what `ttcrp sets export` copies.")


@sets_app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Instances, in any format.")],
    title: TitleOption = None,
    force: ForceOption = False,
) -> None:
    """Make a set of any folder of instances: give it a manifest and a page, or add new files.

    The instances stay as they are, and go by the names of their files.
    """
    from ttcrp.sets.writing import adopt

    with progress("Reading the instances"):
        found = adopt(folder, title=title, force=force)
    count, solved = len(found.manifest.entries), len(found.best_known())
    say(f"{folder} is a set of {count:,} instances, {solved:,} of them with a best-known score.")


@sets_app.command()
def recipe(
    preset: Annotated[
        str,
        typer.Argument(
            help="paper, published, operations, haulier, working-days, fitted, or a recipe file."
        ),
    ] = "paper",
) -> None:
    """Print a recipe with every key explained, to edit and give to `ttcrp generate --recipe`."""
    from ttcrp.generator import load_groups, recipe_text

    typer.echo(recipe_text(*load_groups(preset)).encode("utf-8"), nl=False)


@sets_app.command()
def check(
    source: SetArgument = DEFAULT_SET,
    regenerate: Annotated[
        bool,
        typer.Option("--regenerate", help="Also generate each instance again, and compare."),
    ] = False,
    region: RegionOption = None,
    bounds: Annotated[
        WhichBounds,
        typer.Option(
            case_sensitive=False,
            help="The bounds to work out again, at seconds each. The new ones are all but those "
            "that come with ttcrp.",
        ),
    ] = WhichBounds.NEW,
    proof_time: ProofOption = None,
) -> None:
    """Check a set against its manifest, validate its solutions, and prove its bounds again.

    The exit status is 1 if anything differs.
    """
    from ttcrp.sets.checking import check_regeneration, check_set
    from ttcrp.sets.finding import has_manifest, open_set

    found = open_set(source)
    with progress("Checking", total=len(found.manifest.entries)) as update:
        faults = check_regeneration(found, region=region) if regenerate or region else []
        faults += check_set(
            found,
            proves_bounds=bounds is not WhichBounds.NONE,
            trusts_shipped=bounds is WhichBounds.NEW,
            proof_s=proof_time,
            on_instance=lambda name: update(name, advance=1),
        )
    for fault in faults:
        say(fault, style="red")
    if faults:
        raise typer.Exit(EXIT_INVALID)
    state = "matches its manifest" if has_manifest(found.folder) else "has no manifest to match"
    say(f"{source} {state}. Instances checked: {len(found.manifest.entries)}.")
    if bounds is WhichBounds.NONE:
        say("Its bounds were not checked.")


@sets_app.command()
def export(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="A new folder.")],
    source: SetArgument = DEFAULT_SET,
    format: Annotated[
        ExportFormat, typer.Option(case_sensitive=False, help="That of the instances.")
    ] = ExportFormat.JSON,
    title: TitleOption = None,
    region: RegionOption = None,
    force: ForceOption = False,
) -> None:
    """Copy a set with all that an entrant needs: rules, checker, table, page, recipe and region."""
    from ttcrp.formats import Format
    from ttcrp.sets.exporting import export_set
    from ttcrp.sets.finding import open_set

    found = open_set(source)
    with progress("Exporting", total=len(found.manifest.entries)) as update:
        export_set(
            found,
            output,
            format=Format(format),
            title=title,
            region=region,
            force=force,
            on_instance=lambda name: update(name, advance=1),
        )
    say(output)


@sets_app.command()
def submit(
    folder: FolderArgument,
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="A name such as N-100-0.")],
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A file of any format.")],
    credit: Annotated[str, typer.Option(metavar="TEXT", help="Who or what found it.")] = "",
    as_json: Annotated[
        bool,
        typer.Option("--json", help='Print JSON: "outcome" is accepted, not-better or invalid.'),
    ] = False,
    proof_time: ProofOption = None,
    force: ForceOption = False,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Take a solution into a set's best-known table, if it is valid and better.

    Its bounds are worked out, and the set's page is renewed. The exit status is 1 if it is invalid.

    Example: ttcrp sets submit my-set N-100-0 plan.json --credit "Our tabu search"
    """
    from ttcrp import formats
    from ttcrp.formats.plain.solutions import check_whole
    from ttcrp.formats.tables import TableOptions
    from ttcrp.sets import submitting

    found = submitting.open_for_change(folder)
    options = TableOptions(encoding=encoding, date_order=date_order, decimal=decimal)
    problem = found.read_instance(entry := found.manifest.entry(instance))
    plan = formats.read_solution(solution, problem, options=options)
    with naming(solution):
        check_whole(plan, problem, (str(found.path(entry.file)), str(solution)))
    with progress("Checking the plan, and working out its bounds"):
        submission = submitting.submit(
            found, instance, plan, credit=credit, proof_s=proof_time, force=force
        )
    unit = problem.travel_measure.unit
    if as_json:
        typer.echo(json.dumps({"instance": entry.name, "travel_unit": unit} | submission.data()))
    else:
        _say_outcome(submission, solution, problem)
    if not submission.verdict.valid:
        raise typer.Exit(EXIT_INVALID)


@sets_app.command()
def fill(
    folder: FolderArgument,
    names: NamesArgument = None,
    algorithm: Annotated[
        Algorithm, typer.Option(case_sensitive=False, help="As for `ttcrp solve`.")
    ] = Algorithm.LNS,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Seconds for each instance.", show_default="as for solve"),
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Iterations for each instance.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the random choices.")] = 0,
    warm: Annotated[
        bool, typer.Option("--warm", help="Start from the best-known solution.")
    ] = False,
    proof_time: ProofOption = None,
    jobs: JobsOption = None,
) -> None:
    """Solve a set's instances, and enter each better plan in its table, with its bounds.

    If it is cut short, the same command resumes.

    Example: ttcrp sets fill my-set --time-limit 60
    """
    from ttcrp.sets.filling import Job

    limits = {"time_limit_s": time_limit, "iterations": iterations}
    search = {"algorithm": algorithm.value, "seed": seed, **limits}
    _renew(folder, names, Job(search, warm, proof_time), jobs)


@sets_app.command("bounds")
def renew_bounds(
    folder: FolderArgument,
    names: NamesArgument = None,
    proof_time: ProofOption = None,
    jobs: JobsOption = None,
) -> None:
    """Work out the lower bounds of a set's table again, and prove small plans optimal.

    A bound that was never checked is replaced. If it is cut short, the same command resumes.
    """
    from ttcrp.sets.filling import Job

    _renew(folder, names, Job(None, proof_s=proof_time), jobs)


def _renew(folder: Path, names: list[str] | None, job: "Job", jobs: int | None) -> None:
    from ttcrp.bench.runner import usable_cores
    from ttcrp.sets.filling import renew_table
    from ttcrp.sets.listing import bounds_text
    from ttcrp.sets.submitting import open_for_change

    found, has_failed = open_for_change(folder), False
    with progress("Working", total=len(names or found.manifest.entries)) as update:
        for done in renew_table(found, names or [], job, at_once=jobs or usable_cores()):
            update(advance=1)
            if done.fault:
                warn(f"{done.entry.name}: {done.fault}", style="red")
                has_failed = True
            elif row := done.row:
                score = _in_words(row.score, row.travel_unit or "")
                state = "new" if done.is_new else "kept"
                say(f"{done.entry.name}: {state}: {score}; bounds: {bounds_text(row)}")
            else:
                say(f"{done.entry.name}: no solution is stored")
    if has_failed:
        raise typer.Exit(EXIT_INVALID)


def _say_outcome(submission: "Submission", solution: Path, instance: Instance) -> None:
    from ttcrp.sets.finding import shipped_best_known
    from ttcrp.sets.proving import score_of

    unit = instance.travel_measure.unit
    accepted, verdict, previous, row = submission
    if not verdict.valid:
        say(f"Refused: {solution} is invalid.", style="red")
        say(f"  {spelling.listed(verdict.violations, _VIOLATIONS_SHOWN, separator=_NEXT_LINE)}")
        return
    score = _in_words(score_of(verdict, instance), unit)
    say(f"Accepted: {score}." if accepted else f"Not taken: {score} is valid but no better.")
    if best := previous if accepted else row:
        say(f"The best known {'was' if accepted else 'is'} {_in_words(best.score, unit)}.")
    shipped = shipped_best_known(instance)
    if row and shipped and shipped.score < row.score:
        say(f"Outside this table, {shipped.credit} has reached {_in_words(shipped.score, unit)}.")
    if row and row.is_optimal:
        say("That is proved optimal.")


def say_best_known(instance: Instance, score: "Score", source: str) -> None:
    """Compares a plan under the usual rules with what ttcrp ships, or the table beside `source`.

    On an instance with costs, `score` is the plan's `Price`.
    """
    from ttcrp.datasets.best_known import BEST_KNOWN_FILE, row_in, shipped_row

    unit = instance.travel_measure.unit
    rows = [shipped_row(instance.fingerprint, unit)]
    with suppress(InputError):  # a damaged table is for `sets check` to report
        rows.append(row_in(Path(source).parent / BEST_KNOWN_FILE, instance.fingerprint, unit))
    if not (best := min(filter(None, rows), key=lambda row: row.score, default=None)):
        return
    if score < best.score:
        remark = "this plan beats it"
    elif score[:-1] == best.score[:-1]:
        last = best.score[-1]
        remark = f"this plan is {(score[-1] - last) / (last or 1):.2%} above it"
    else:
        first = "stranded" if best.is_priced else "unserved"
        remark = f"this plan has more {first if score[0] > best.score[0] else 'trucks'}"
    known = "optimal" if best.is_optimal else "best-known"
    say(f"The {known} plan has {_in_words(best.score, unit)}; {remark}.")


def _in_words(score: "Score", unit: str) -> str:
    if len(score) == 2:
        return f"stranded {score[0]}, cost {score[1]:,}"
    return f"unserved {score[0]}, trucks {score[1]}, travel {score[2]:,} {unit}"
