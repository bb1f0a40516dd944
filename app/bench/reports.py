"""The files that are made from runs: a leaderboard, and a campaign's tables and figures."""

from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files
from itertools import repeat

import jinja2
from msgspec import Struct

from ttcrp.bench.comparison import Comparison, compare
from ttcrp.bench.curves import ProfileStep, convergence_svg, performance_profile, profile_svg
from ttcrp.bench.instances import About
from ttcrp.bench.leaderboard import (
    ALL,
    Standing,
    leaderboard_tables,
    legend,
    scores_table,
    standings,
)
from ttcrp.bench.markup import markdown_text
from ttcrp.bench.records import Run, RunStatus, table_of
from ttcrp.bench.summary import Summary, summarise
from ttcrp.bench.tables import comparison_table, latex_table, markdown_table
from ttcrp.formats.tables import csv_bytes
from ttcrp.solver.objective import Price

LEADERBOARD_FILES = ("results.csv", *(f"leaderboard.{end}" for end in ("csv", "md", "tex", "html")))
CAMPAIGN_FILES = (
    *LEADERBOARD_FILES,
    *("summary.csv", "table.md", "table.tex", "traces.csv", "convergence.svg"),
    *("comparison.csv", "comparison.md", "profile.csv", "profile.svg"),
)
_TRACE_COLUMNS = ("instance", "algorithm", "seed", "elapsed_s", "unserved", "trucks", "travel")


def leaderboard_files(
    title: str, runs: Sequence[Run], about: Mapping[str, About]
) -> dict[str, bytes]:
    board = standings(runs, about)
    tables = list(leaderboard_tables(board).values())
    sections = (f"## {markdown_text(table.title)}\n\n{table.markdown()}" for table in tables)
    markdown = "\n".join([f"# {markdown_text(title)}\n\n{legend(runs)}\n", *sections])
    page = jinja2.Template(
        files(__package__).joinpath("leaderboard.html").read_text(encoding="utf-8"),
        autoescape=True,
        trim_blocks=True,
    ).render(
        title=title,
        legend=legend(runs),
        tables=[*tables, scores_table(runs, about, [e.entrant for e in board if e.by == ALL])],
        faults=[run for run in runs if run.status not in (RunStatus.VALID, RunStatus.MISSING)],
    )
    texts = (markdown, "\n".join(table.latex() for table in tables), page)
    contents = (_csv(Run, runs), _csv(Standing, board), *(text.encode("utf-8") for text in texts))
    return dict(zip(LEADERBOARD_FILES, contents, strict=True))


def campaign_files(
    runs: Sequence[Run], about: Mapping[str, About], baseline: str | None
) -> dict[str, bytes]:
    summaries = summarise(runs, baseline=baseline)
    columns = _TRACE_COLUMNS + Price._fields * any(run.prices for run in runs)
    points = [
        (run.instance, run.algorithm, run.seed, *at, *price)[: len(columns)]
        for run in runs
        for at, price in zip(run.trace, run.prices or repeat((None, None)), strict=False)
    ]
    contents = leaderboard_files("Leaderboard", runs, about) | {
        "summary.csv": _csv(Summary, summaries),
        "table.md": markdown_table(summaries).encode("utf-8"),
        "table.tex": latex_table(summaries).encode("utf-8"),
    }
    if figure := convergence_svg(runs):
        contents |= {"traces.csv": csv_bytes(columns, points), "convergence.svg": figure}
    if comparisons := compare(summaries):
        steps, table = performance_profile(summaries), comparison_table(comparisons)
        markdown = f"{table.markdown()}\n{table.title}\n\n![Performance profile](profile.svg)\n"
        contents |= {
            "comparison.csv": _csv(Comparison, comparisons),
            "comparison.md": markdown.encode("utf-8"),
            "profile.csv": _csv(ProfileStep, steps),
            "profile.svg": profile_svg(steps),
        }
    return contents


def _csv(kind: type[Struct], records: Iterable[Struct]) -> bytes:
    return csv_bytes(*table_of(kind, records))
