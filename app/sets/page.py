"""A set's web page. It needs no network, and in the set's folder it is the set's static site."""

import html
import re
from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
from markdown_it import MarkdownIt
from markupsafe import Markup

from ttcrp.datasets.best_known import BestKnown, Record
from ttcrp.datasets.statistics import FEATURES
from ttcrp.datasets.stored import stored_bytes
from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.formats.text import StrPath, read_text
from ttcrp.problem import Feature, InputError
from ttcrp.report.map.basemap import CREDIT
from ttcrp.sets import signing
from ttcrp.sets.changing import MAPS, changing
from ttcrp.sets.finding import InstanceSet
from ttcrp.sets.listing import Listed, listed_instances
from ttcrp.sets.plan_map import plan_svg
from ttcrp.sets.plots import plot_by_size, symbols
from ttcrp.validators import validate

CHECKER_FILE = "check.pyz"
TEMPLATES = Path(__file__).parent / "templates"

_GUIDES = {"The problem and its rules": "rules.md", "Instances and solutions": "formats.md"}
_SCORE_MEANINGS = {
    "unserved": "The share of requests that the best-known solution leaves unserved.",
    "fleet used": "The share of the trucks that it uses.",
    "bound on trucks": "As a share of the best-known solution's trucks. At 100, no fewer will do.",
    "bound on travel": "As a share of the best-known solution's travel, where a bound is known.",
    "bound on cost": "As a share of the best-known solution's cost, where a bound is known.",
}


class _Plot(NamedTuple):
    heading: str
    meaning: str
    svg: Markup


def write_set_page(
    found: InstanceSet, path: StrPath, *, title: str | None = None, force: bool = False
) -> None:
    """In the set's folder, the page gets its maps beside it, and is renewed with the table.

    Elsewhere it is one file, which links to the set's files if they lie below it.
    """
    path = Path(path)
    check_output(path, FileKind.HTML, holds=Holds.REPORT, force=force)
    if path.resolve().parent == found.folder.resolve() and path.suffix in (".html", ".htm"):
        with changing(found.folder, unstored=found.manifest, force=force) as change:
            change.pages[path.name] = title
        return
    maps = {
        name: f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
        for name, svg in _maps(found).items()
    }
    files_url = None
    with suppress(ValueError):
        files_url = quote(found.folder.resolve().relative_to(path.resolve().parent).as_posix())
    page = _page(_content(found), title or found.folder.resolve().name, maps, files_url)
    write_output(path, page, FileKind.HTML, holds=Holds.REPORT, force=force)


def site_files(found: InstanceSet, pages: Mapping[str, str | None]) -> dict[str, bytes]:
    """The pages, of which one with no title keeps that which it has, and all of their maps."""
    maps, content = _maps(found), _content(found)
    files = {_map_file(name): svg for name, svg in maps.items()}
    urls = {name: quote(_map_file(name)) for name in maps}
    for file, title in pages.items():
        title = title or title_of(found.folder / file) or found.folder.resolve().name
        files[file] = _page(content, title, urls, ".")
    return files


def title_of(page: Path) -> str | None:
    found = re.search(r"<h1>(.*?)</h1>", read_text(page)) if signing.is_intact(page) else None
    return found and html.unescape(found[1])


def rendered(template: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=jinja2.select_autoescape(),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(template).render(values, version=version("ttcrp"))


def _page(
    content: Mapping[str, Any], title: str, maps: Mapping[str, str], files_url: str | None
) -> bytes:
    return signing.signed(
        rendered("page.html", **content, title=title, maps=maps, files_url=files_url)
    )


def _content(found: InstanceSet) -> dict[str, Any]:
    listed, batches = listed_instances(found), [b for b in found.manifest.batches if b.instances]
    rules = {each.entry.name: _rules(found, each) for each in listed}
    history: dict[str, list[Record]] = defaultdict(list)
    for record in reversed(found.history()):
        history[record.instance].append(record)
    comments = dict.fromkeys(found.read_instance(batch.instances[0]).comment for batch in batches)
    return {
        "listed": listed,
        "features": FEATURES,
        "rules": rules,
        "rules_used": [rule for rule in Feature if any(rule in used for used in rules.values())],
        "has_costs": [Feature.COSTS in used for used in rules.values()],
        "guides": {summary: _guide_html(file) for summary, file in _GUIDES.items()},
        "history": history,
        "hidden": found.manifest.hidden,
        "has_checker": found.path(CHECKER_FILE).exists(),
        "symbols": symbols(listed),
        "feature_plots": list(_feature_plots(listed)),
        "score_plots": list(_score_plots(listed)),
        "batches": [(b, stored_bytes(b.origin.public()).decode()) for b in batches if b.origin],
        "comments": [comment for comment in comments if comment],
        "map_credit": CREDIT,
    }


def _guide_html(file: str) -> Markup:
    """Without its title, and with its headings one level down."""
    text = rendered(file).partition("\n")[2].replace("\n## ", "\n### ")
    return Markup(MarkdownIt().enable("table").render(text))


def _rules(found: InstanceSet, each: Listed) -> list[Feature]:
    with suppress(InputError):  # a damaged instance must not keep another's record out
        return [rule for rule in Feature if rule.name.lower() in found.facts(each.entry).rules]
    return []


def _map_file(name: str) -> str:
    return f"{MAPS}/{name}.svg"


def _maps(found: InstanceSet) -> dict[str, bytes]:
    maps = {}
    for name, row in found.table().items():
        with suppress(InputError):  # a damaged plan is for `sets check` to report
            if name not in found.manifest.hidden and (svg := _map(found, row)):
                maps[name] = svg
    return maps


def _map(found: InstanceSet, row: BestKnown) -> bytes | None:
    """A stored one is kept if its title shows that it is of this plan."""
    score = " / ".join(f"{value:,}" for value in row.score)
    title = f"{row.instance} ({str(row.instance_sha256)[:8]}): {score}"
    stored = found.path(_map_file(row.instance))
    if stored.is_file() and f"<title>{html.escape(title)}<".encode() in stored.read_bytes():
        return stored.read_bytes()
    instance = found.read_instance(found.manifest.entry(row.instance))
    plan = found.read_plan(row, instance)
    verdict = None if plan is None else validate(instance, plan)
    return signing.signed(plan_svg(instance, verdict.solution, title=title)) if verdict else None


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
        "bound on trucks": (
            best.trucks_bound,
            best.is_checked and not best.is_priced and best.trucks,
        ),
        "bound on travel": (best.travel_bound, best.is_checked and best.travel),
        "bound on cost": (best.cost_bound, best.is_checked and best.cost),
    }[title]
    return 100 * part / whole if whole and part is not None else None
