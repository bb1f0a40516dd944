"""The instances that solvers are compared on: their names, groups and best-known scores."""

import os
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct, field
from msgspec.structs import replace

from ttcrp.datasets.best_known import BestKnown, Score, figures_of
from ttcrp.formats.text import StrPath
from ttcrp.loading import read_instance
from ttcrp.problem import ContainerStock, InputError, Instance, TravelMeasure
from ttcrp.problem.spelling import quoted
from ttcrp.sets.finding import InstanceSet, is_set, open_set, shipped_best_known
from ttcrp.sets.listing import design_of
from ttcrp.sets.submitting import stored_verdict

Source = Instance | StrPath
Sources = Source | Iterable[Source] | Mapping[str, Source]


class About(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """What a leaderboard needs of an instance. `groups` has its value under each way to group.

    `bound` is on the last figure of `best`, for solutions that are no worse in the others.
    """

    groups: dict[str, str] = {}
    has_table: bool = False
    best: Score | None = None
    bound: int | None = field(default=None, name="travel_bound")

    def under(self, stock: ContainerStock, *, is_own_objective: bool = True) -> "About":
        """A table's scores are by the usual rules, and say nothing under others."""
        is_usual = stock is ContainerStock.LIMITED and is_own_objective
        return self if is_usual else About(groups=self.groups)


class Named(NamedTuple):
    instance: Instance
    about: About


def named_instances(sources: Sources) -> dict[str, Named]:
    """Reads them all. A file whose instance's name is taken by another goes by its path."""
    if isinstance(sources, Mapping):
        return {stored_text(name): _alone(source) for name, source in sources.items()}
    if isinstance(sources, Instance | str | os.PathLike):
        sources = [sources]
    named: dict[str, Named] = {}
    for names, each in (pair for source in sources for pair in _expanded(source)):
        for name in map(stored_text, names):
            if identity(named.setdefault(name, each).instance) == identity(each.instance):
                break
        else:
            mend = "Give the instances as a mapping from names of your choice."
            raise InputError(f"two instances are named {quoted(names[0])}", mend=mend)
    return named


def about_set(found: InstanceSet) -> dict[str, About]:
    best = {name: _as_stored(found, row) for name, row in found.best_known().items()}
    design = design_of(found)
    return {
        entry.name: _about(
            {"group": entry.group, "requests": entry.requests, **design[entry.name]},
            best.get(entry.name),
            has_table=True,
        )
        for entry in found.manifest.entries
    }


def _as_stored(found: InstanceSet, row: BestKnown) -> BestKnown | None:
    """A row that may have been edited counts for what its plan scores, or for nothing."""
    if row.is_checked:
        return row
    instance = found.read_instance(found.manifest.entry(row.instance))
    if (verdict := stored_verdict(found, row, instance)) is None:
        return None
    figures = {"cost": None} | figures_of(verdict, is_priced=bool(instance.costs))
    return replace(row, **figures, checked=None)


def _about(groups: Mapping[str, object], row: BestKnown | None, *, has_table: bool) -> About:
    return About(
        groups={key: str(value) for key, value in groups.items()},
        has_table=has_table,
        best=row.score if row else None,
        bound=row.bounds[-1] if row and row.is_checked else None,
    )


def stored_text(text: str) -> str:
    """`text` as it reads back from the campaign's files."""
    return unicodedata.normalize("NFC", text.encode("utf-8", "replace").decode("utf-8"))


def identity(instance: Instance) -> str:
    """The same for instances whose results can be compared."""
    return f"{instance.fingerprint} {instance.travel_measure.value}"


def travel_unit(identity: str) -> str | None:
    """The unit in which the instance of this `identity` measures travel."""
    return next((each.unit for each in TravelMeasure if identity.endswith(f" {each.value}")), None)


def _alone(source: Source) -> Named:
    instance = source if isinstance(source, Instance) else read_instance(source)
    row = shipped_best_known(instance)
    return Named(instance, _about({"requests": len(instance.requests)}, row, has_table=bool(row)))


def _expanded(source: Source) -> Iterator[tuple[list[str], Named]]:
    """Each instance with the names that it may have, the best first."""
    if isinstance(source, Instance):
        yield [source.name], _alone(source)
    elif is_set(source):
        found = open_set(source)
        about = about_set(found)
        for entry in found.manifest.entries:
            names = [entry.name, Path(source, entry.name).as_posix()]
            yield names, Named(found.read_instance(entry), about[entry.name])
    else:
        each, path = _alone(source), source if os.path.lexists(source) else f"bundled {source}"
        yield [each.instance.name, Path(path).as_posix()], each
