"""`ttcrp generate`."""

import secrets
from pathlib import Path
from typing import Annotated

import typer

from ttcrp.cli.options import DrivingLimitsOption, ForceOption, RegionOption
from ttcrp.cli.terminal import progress, say, warn
from ttcrp.problem import InputError
from ttcrp.problem.spelling import listed


def generate(
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="DIR", help="The folder for N-X-Y.json and manifest.yaml."
        ),
    ],
    requests: Annotated[
        list[int] | None,
        typer.Option(
            metavar="X",
            help="The number of requests. Repeat it for several sizes.",
            show_default="the recipe's sizes",
        ),
    ] = None,
    index: Annotated[
        int | None,
        typer.Option(
            metavar="Y",
            help="Make only the instance with this index.",
            show_default="the recipe's, or 0",
        ),
    ] = None,
    replicas: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Make N instances of each size, or of each combination that the recipe asks for.",
            show_default="the recipe's, or 1",
        ),
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="The same seed gives the same bytes.",
            show_default="the recipe's, or 0",
        ),
    ] = None,
    region: RegionOption = None,
    recipe: Annotated[
        str,
        typer.Option(
            metavar="FILE.yaml",
            help="A recipe file (`ttcrp sets recipe` prints one), or a preset: paper, "
            "published, operations, haulier, working-days, fitted.",
        ),
    ] = "paper",
    witness: Annotated[
        bool,
        typer.Option(
            "--witness",
            help="Also write a witness: a plan that proves all requests can be served together.",
        ),
    ] = False,
    compress: Annotated[bool, typer.Option("--compress", help="Write .json.gz files.")] = False,
    driving_limits: DrivingLimitsOption = None,
    group: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Make only this group of a recipe that has several."),
    ] = None,
    hidden: Annotated[
        bool,
        typer.Option(
            "--hidden",
            help="Draw with a new secret, so that nobody else can make the same instances. It "
            "stays in this folder's manifest, and `ttcrp sets export` leaves it out.",
        ),
    ] = False,
    force: ForceOption = False,
) -> None:
    """Generate benchmark instances: one, or a recipe's whole set.

    Example: ttcrp generate --requests 100 -o instances
    """
    from ttcrp.generator import load_groups
    from ttcrp.loading import load_region
    from ttcrp.problem.limits import MAX_REQUESTS
    from ttcrp.sets.writing import BatchToWrite, stored_secret, write_set

    if index is not None and replicas is not None:
        raise InputError("--index and --replicas exclude each other", mend="Give one of them.")
    for count in requests or ():
        if not 1 <= count <= MAX_REQUESTS:
            raise InputError(f"{count} is not between 1 and {MAX_REQUESTS:,}", place="--requests")
    groups = load_groups(
        recipe,
        group=group,
        sizes=requests or None,
        replicas=replicas,
        replicas_by_size={} if requests or replicas else None,
        seed=seed,
        plant_witness=witness or None,
        driving_limits=driving_limits,
        secret=(stored_secret(output) or secrets.token_hex(16)) if hidden else None,
    )
    batches = []
    for rules in groups:
        if not rules.sizes:
            mend = "Give --requests X, or a recipe with `sizes`."
            raise InputError("no size is given", mend=mend)
        members = rules.members()
        if index is not None:
            members = [(size, index) for size in dict.fromkeys(rules.sizes)]
        batches.append(BatchToWrite(load_region(region or rules.region), rules, members))
    with progress("Generating", total=sum(len(batch.members) for batch in batches)) as update:
        entries = write_set(
            output,
            batches,
            compress=compress,
            force=force,
            on_generated=lambda entry: update(entry.name, advance=1),
        )
    for entry in entries:
        say(output / entry.file)
    guessed = {site.id: None for batch in batches for site in batch.region.sites if site.estimated}
    if guessed:
        warn(f"The distances and times of {listed(list(guessed))} are estimated, not measured.")
