"""The instances of a campaign, each under a name of its own."""

import os
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from ttcrp import formats
from ttcrp.formats.text import StrPath
from ttcrp.loading import read_instance
from ttcrp.problem import InputError, Instance, TravelMeasure
from ttcrp.problem.spelling import quoted
from ttcrp.sets.finding import is_set, open_set

Source = Instance | StrPath
Sources = Source | Iterable[Source] | Mapping[str, Source]


def named_instances(sources: Sources) -> dict[str, Instance]:
    """Reads them all. A file whose instance's name is taken by another goes by its path."""
    if isinstance(sources, Mapping):
        return {
            stored_text(name): source if isinstance(source, Instance) else read_instance(source)
            for name, source in sources.items()
        }
    if isinstance(sources, Instance | str | os.PathLike):
        sources = [sources]
    named: dict[str, Instance] = {}
    for path, instance in (pair for source in sources for pair in _expanded(source)):
        for name in map(stored_text, (instance.name, path or instance.name)):
            if identity(named.setdefault(name, instance)) == identity(instance):
                break
        else:
            mend = "Give the instances as a mapping from names of your choice."
            raise InputError(f"two instances are named {quoted(instance.name)}", mend=mend)
    return named


def stored_text(text: str) -> str:
    """`text` as it reads back from the campaign's files."""
    return unicodedata.normalize("NFC", text.encode("utf-8", "replace").decode("utf-8"))


def identity(instance: Instance) -> str:
    """The same for instances whose results can be compared."""
    return f"{formats.fingerprint(instance)} {instance.travel_measure.value}"


def travel_unit(identity: str) -> str | None:
    """The unit in which the instance of this `identity` measures travel."""
    return next((each.unit for each in TravelMeasure if identity.endswith(f" {each.value}")), None)


def _expanded(source: Source) -> Iterator[tuple[str | None, Instance]]:
    if isinstance(source, Instance):
        yield None, source
    elif is_set(source):
        found = open_set(source)
        for entry in found.manifest.entries:
            yield Path(source, entry.name).as_posix(), found.read_instance(entry)
    else:
        instance = read_instance(source)
        yield Path(source if os.path.lexists(source) else f"bundled {source}").as_posix(), instance
