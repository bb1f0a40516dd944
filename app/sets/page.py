"""A set as one HTML page that needs no network, and can be published as its site."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import jinja2
from markupsafe import Markup

from ttcrp.datasets.statistics import FEATURES
from ttcrp.datasets.stored import stored_bytes
from ttcrp.formats.atomic import check_output, write_output
from ttcrp.formats.file_kinds import FileKind
from ttcrp.formats.text import StrPath
from ttcrp.problem import Feature
from ttcrp.sets.finding import InstanceSet
from ttcrp.sets.listing import Listed, listed_instances
from ttcrp.sets.plots import plot_by_size, symbols

_SCORE_MEANINGS = {
    "unserved": "The share of requests that the best-known solution leaves unserved.",
    "fleet used": "The share of the trucks that it uses.",
    "bound on trucks": "As a share of the best-known solution's trucks. At 100, no fewer will do.",
    "bound on travel": "As a share of the best-known solution's travel, where a bound is known.",
}


class _Plot(NamedTuple):
    heading: str
    meaning: str
    svg: Markup


def write_set_page(found: InstanceSet, path: StrPath, *, title: str | None = None) -> None:
    """Writes the page. It links to the set's files if they lie in its own folder or below."""
    check_output(path, FileKind.HTML)
    listed = listed_instances(found)
    rules: dict[str, list[Feature]] = {}
    comments: dict[str | None, None] = {}
    for each in listed:
        instance = found.read_instance(each.entry)
        rules[each.entry.name] = [feature for feature in Feature if feature in instance.features]
        comments[instance.comment] = None
    page = _template().render(
        title=title or found.folder.resolve().name,
        listed=listed,
        features=FEATURES,
        rules=rules,
        rules_used=[rule for rule in Feature if any(rule in used for used in rules.values())],
        symbols=symbols(listed),
        feature_plots=list(_feature_plots(listed)),
        score_plots=list(_score_plots(listed)),
        batches=[(batch, stored_bytes(batch.origin).decode()) for batch in found.manifest.batches],
        comments=[comment for comment in comments if comment],
        files_url=_relative_url(found.folder, Path(path)),
        version=version("ttcrp"),
    )
    write_output(path, page.encode("utf-8"), FileKind.HTML)


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html")


def _relative_url(folder: Path, page: Path) -> str | None:
    with suppress(ValueError):
        return quote(folder.resolve().relative_to(page.resolve().parent).as_posix())
    return None


def _feature_plots(listed: Sequence[Listed]) -> Iterator[_Plot]:
    def value_of(key: str, each: Listed) -> int | None:
        return each.statistics.get(key)

    for feature in FEATURES:
        if svg := plot_by_size(listed, partial(value_of, feature.key), feature.unit):
            yield _Plot(feature.heading, feature.meaning, svg)


def _score_plots(listed: Sequence[Listed]) -> Iterator[_Plot]:
    for title, meaning in _SCORE_MEANINGS.items():
        if svg := plot_by_size(listed, partial(_score_percent, title), "%"):
            yield _Plot(f"{title} (%)", meaning, svg)


def _score_percent(title: str, each: Listed) -> float | None:
    if (best := each.best) is None:
        return None
    part, whole = {
        "unserved": (best.unserved, each.entry.requests),
        "fleet used": (best.trucks, each.statistics.get("trucks")),
        "bound on trucks": (best.trucks_bound, best.trucks),
        "bound on travel": (best.travel_bound, best.travel),
    }[title]
    return 100 * part / whole if whole and part is not None else None
