"""The tables and the figure that are made from a campaign's stored runs."""

from collections.abc import Sequence
from pathlib import Path

from ttcrp.bench.comparison import Comparison, compare
from ttcrp.bench.profile import ProfileStep, performance_profile, profile_svg
from ttcrp.bench.records import Run
from ttcrp.bench.summary import Summary, summarise
from ttcrp.bench.tables import comparison_markdown, latex_table, markdown_table, records_csv
from ttcrp.formats.atomic import write_folder

REPORT_FILES = (
    *("results.csv", "summary.csv", "table.md", "table.tex"),
    *("comparison.csv", "comparison.md", "profile.csv", "profile.svg"),
)


def write_reports(folder: Path, runs: Sequence[Run], baseline: str | None) -> None:
    """The last four files take two algorithms."""
    summaries = summarise(runs, baseline=baseline)
    contents = [
        records_csv(Run, runs),
        records_csv(Summary, summaries),
        markdown_table(summaries).encode("utf-8"),
        latex_table(summaries).encode("utf-8"),
    ]
    if comparisons := compare(summaries):
        steps = performance_profile(summaries)
        contents += [
            records_csv(Comparison, comparisons),
            comparison_markdown(comparisons).encode("utf-8"),
            records_csv(ProfileStep, steps),
            profile_svg(steps),
        ]
    write_folder(folder, dict(zip(REPORT_FILES, contents, strict=False)))
