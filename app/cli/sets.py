"""`ttcrp sets`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttcrp.cli.columns import say_columns
from ttcrp.cli.exits import EXIT_INVALID
from ttcrp.cli.options import DateOrderOption, DecimalOption, EncodingOption, RegionOption
from ttcrp.cli.terminal import progress, say
from ttcrp.datasets import catalog
from ttcrp.datasets.catalog import DEFAULT_SET
from ttcrp.problem import InputError

if TYPE_CHECKING:
    from ttcrp.sets.submitting import Submission

sets_app = typer.Typer(
    help="List, describe, export and check benchmark sets, and keep their best-known solutions.",
    no_args_is_help=True,
)

SetArgument = Annotated[
    str,
    typer.Argument(
        metavar="SET",
        help="A folder that `ttcrp generate` wrote, or a bundled set: "
        f"{', '.join(catalog.sets())}.",
    ),
]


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
        say("Bounds are on unserved / trucks / travel. --features shows and explains all features.")
    if any(each.entry.prefix == "N" for each in listed):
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
    title: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Its title.", show_default="the set's name")
    ] = None,
) -> None:
    """Write a set's web page: features, plots, best-known solutions, bounds and credit.

    Written into the set's folder, the page links to the files, and the folder is the set's site.

    Example: ttcrp sets describe my-set -o my-set/index.html
    """
    from ttcrp.sets.finding import open_set
    from ttcrp.sets.page import write_set_page

    found = open_set(source)
    with progress("Drawing"):
        write_set_page(found, output, title=title)
    say(output)


@sets_app.command()
def recipe(
    preset: Annotated[
        str, typer.Argument(help="paper, published, operations, haulier, or a recipe file.")
    ] = "paper",
) -> None:
    """Print a recipe with every key explained, to edit and give to `ttcrp generate --recipe`."""
    from ttcrp.generator import load_groups
    from ttcrp.generator.template import recipe_text

    typer.echo(recipe_text(*load_groups(preset)).encode("utf-8"), nl=False)


@sets_app.command()
def check(
    source: SetArgument = DEFAULT_SET,
    regenerate: Annotated[
        bool,
        typer.Option("--regenerate", help="Also generate each instance again, and compare."),
    ] = False,
    region: RegionOption = None,
) -> None:
    """Check a set against its manifest, and validate its witnesses and best-known solutions.

    The exit status is 1 if anything differs.
    """
    from ttcrp.sets.checking import check_regeneration, check_set
    from ttcrp.sets.finding import open_set

    found = open_set(source)
    with progress("Checking"):
        faults = check_set(found)
        if regenerate or region:
            faults += check_regeneration(found, region=region)
    for fault in faults:
        say(fault, style="red")
    if faults:
        raise typer.Exit(EXIT_INVALID)
    say(f"{source} matches its manifest. Instances checked: {len(found.manifest.entries)}.")


@sets_app.command()
def export(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="A new folder.")],
    source: SetArgument = DEFAULT_SET,
) -> None:
    """Copy a set, uncompressed, with its manifest and best-known solutions."""
    from ttcrp.sets.finding import open_set
    from ttcrp.sets.writing import export_set

    export_set(open_set(source), output)
    say(output)


@sets_app.command()
def submit(
    folder: Annotated[
        Path, typer.Argument(metavar="SET", help="The folder of the set whose table is to change.")
    ],
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="A name such as N-100-0.")],
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A file of any format.")],
    credit: Annotated[str, typer.Option(metavar="TEXT", help="Who or what found it.")] = "",
    as_json: Annotated[
        bool,
        typer.Option("--json", help='Print JSON: "outcome" is accepted, not-better or invalid.'),
    ] = False,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Take a solution into a set's best-known table, if it is valid and better.

    The exit status is 1 if it is invalid.

    Example: ttcrp sets submit my-set N-100-0 plan.json --credit "Our tabu search"
    """
    from ttcrp import formats
    from ttcrp.formats.tables import TableOptions
    from ttcrp.sets import submitting
    from ttcrp.sets.finding import open_set

    found = open_set(folder)
    if found.folder not in (folder, folder.parent):
        raise InputError(
            "a bundled set is part of the installed package, which an upgrade replaces",
            mend=f"Submit to a copy: ttcrp sets export {folder} -o DIR",
        )
    options = TableOptions(encoding=encoding, date_order=date_order, decimal=decimal)
    problem = found.read_instance(found.manifest.entry(instance))
    plan = formats.read_solution(solution, problem, options=options)
    submission = submitting.submit(found, instance, plan, credit=credit)
    unit = problem.travel_measure.unit
    if as_json:
        about = {"instance": found.manifest.entry(instance).name, "travel_unit": unit}
        typer.echo(json.dumps(about | submission.data()))
    else:
        _say_outcome(submission, solution, unit)
    if not submission.verdict.valid:
        raise typer.Exit(EXIT_INVALID)


def _say_outcome(submission: "Submission", solution: Path, unit: str) -> None:
    def in_words(unserved: int, trucks: int, travel: int) -> str:
        return f"unserved {unserved}, trucks {trucks}, travel {travel:,} {unit}"

    accepted, verdict, previous = submission
    if not verdict.valid:
        say(f"Refused: {solution} is invalid.", style="red")
        for violation in verdict.violations:
            say(f"  {violation}")
        return
    score = in_words(verdict.unserved, verdict.trucks, verdict.travel)
    say(f"Accepted: {score}." if accepted else f"Not taken: {score} is valid but no better.")
    if previous:
        say(f"The best known {'was' if accepted else 'is'} {in_words(*previous.score)}.")
