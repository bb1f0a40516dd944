"""Summaries as text: side by side like the paper's Table 4, or one to a line."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import astuple

from ttcrp.bench.comparison import Comparison
from ttcrp.bench.summary import Summary, by_instance, mean
from ttcrp.formats.tables import csv_bytes

LEGEND = (
    "Means over the valid runs. F is the weighted cost of unserved requests, trucks and travel. "
    "GAP is the percentage by which F is below the baseline's."
)
COMPARISON_LEGEND = (
    "Counts of instances. A win is a lower mean F. An instance where the two differ is counted "
    "under the first criterion that does. p is from Wilcoxon's signed-rank test, with Holm's "
    "correction: below 0.05, the difference is unlikely to be chance."
)
_BOLD_LEGEND = "The lowest F is bold."
_TRAVEL_UNIT = "that of the instances"
_IN_THOUSANDS = {"m": "km", "s": "1000 s", None: "1000"}
_LATEX_WORDS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a row's \\, these two would be read as its options
    "*": "{*}",
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
}


class _Column(NamedTuple):
    title: str
    latex: str
    cell: Callable[[Summary], str]
    unit: str | None = None


def _number(value: float | None, digits: int) -> str:
    return "-" if value is None else f"{value:z.{digits}f}"


def _thousands(value: float | None) -> str:
    """Toy instances travel a few hundred units, which one decimal would hide."""
    return "-" if value is None else _number(value / 1000, 3 if 0 < value < 1000 else 1)


_COST = _Column("F", "$F$", lambda row: _thousands(row.mean_weighted_cost), _TRAVEL_UNIT)
_GAP = _Column("GAP", "GAP", lambda row: _number(row.gap_percent, 2), "%")
_VALID = _Column("valid", "valid", lambda row: f"{row.valid_runs}/{row.runs}")
_MEANS = (
    _Column("travel", "avg $g_c$", lambda row: _thousands(row.mean_travel), _TRAVEL_UNIT),
    _Column("std", "std $g_c$", lambda row: _thousands(row.std_travel), _TRAVEL_UNIT),
    _Column("trucks", "avg $g_t$", lambda row: _number(row.mean_trucks, 1)),
    _Column("unserved", "avg $g_r$", lambda row: _number(row.mean_unserved, 1)),
    _Column("time", "avg $t$", lambda row: _number(row.mean_runtime_s, 1), "s"),
    _COST,
)


def records_csv(type: type[Struct], records: Iterable[Struct]) -> bytes:
    return csv_bytes(type.__struct_fields__, [astuple(record) for record in records])


def markdown_table(summaries: Sequence[Summary]) -> str:
    """A row for each instance, and a group of columns for each algorithm."""
    groups = _groups(summaries)
    header = ["instance"] + [
        f"{_markdown_text(name)} {column.title}{_unit(column, summaries)}"
        for name, columns in groups.items()
        for column in columns
    ]
    rows = [header, *_rows(summaries, _markdown_text, lambda cell: f"**{cell}**")]
    return _markdown(rows, f"{LEGEND} {_BOLD_LEGEND}", text_columns=1)


def latex_table(summaries: Sequence[Summary]) -> str:
    """The table of `markdown_table` as a tabular that needs no package."""
    groups = _groups(summaries)
    names = [
        rf"\multicolumn{{{len(columns)}}}{{|c}}{{{_latex_text(name)}}}"
        for name, columns in groups.items()
    ]
    titles = [
        column.latex + _latex_text(_unit(column, summaries))
        for columns in groups.values()
        for column in columns
    ]
    body = _rows(summaries, _latex_text, lambda cell: rf"\textbf{{{cell}}}")
    lines = [
        f"% {LEGEND} {_BOLD_LEGEND}",
        rf"\begin{{tabular}}{{l{''.join('|' + 'r' * len(each) for each in groups.values())}}}",
        r"\hline",
        *(" & ".join(row) + r" \\" for row in (["", *names], ["Instance", *titles])),
        r"\hline",
        *(" & ".join(row) + r" \\" for row in body),
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def plain_rows(summaries: Sequence[Summary]) -> list[list[str]]:
    """A header and a row for each summary: narrow enough for a terminal."""
    columns = _columns(summaries)
    titles = (column.title + _unit(column, summaries) for column in columns)
    names = _instance_names(summaries)
    return [["instance", "algorithm", *titles]] + [
        [names[row.instance], row.algorithm, *(column.cell(row) for column in columns)]
        for row in summaries
    ]


def comparison_rows(comparisons: Sequence[Comparison]) -> list[list[str]]:
    """A header and a row for each pair of algorithms."""
    header = ["algorithm", "against", "wins", "ties", "losses"]
    rows = [[*header, "differ in: unserved", "trucks", "travel", "p"]]
    for row in comparisons:
        counts = (row.wins, row.ties, row.losses)
        differ = (row.differ_in_unserved, row.differ_in_trucks, row.differ_in_travel)
        p_value = "-" if row.p_holm is None else f"{row.p_holm:.2g}"
        rows.append([row.algorithm, row.other, *map(str, counts + differ), p_value])
    return rows


def comparison_markdown(comparisons: Sequence[Comparison]) -> str:
    rows = [[*map(_markdown_text, row)] for row in comparison_rows(comparisons)]
    return (
        _markdown(rows, COMPARISON_LEGEND, text_columns=2)
        + "\n![Performance profile](profile.svg)\n"
    )


def _markdown(rows: Sequence[Sequence[str]], legend: str, *, text_columns: int) -> str:
    rule = ["---"] * text_columns + ["---:"] * (len(rows[0]) - text_columns)
    lines = (f"| {' | '.join(row)} |\n" for row in (rows[0], rule, *rows[1:]))
    return f"{''.join(lines)}\n{legend}\n"


def _unit(column: _Column, summaries: Sequence[Summary]) -> str:
    """What follows the column's title."""
    if column.unit == _TRAVEL_UNIT:
        units = dict.fromkeys(_IN_THOUSANDS[row.travel_unit] for row in summaries)
        return f" ({' or '.join(units)})"
    return f" ({column.unit})" if column.unit else ""


def _instance_names(summaries: Sequence[Summary]) -> dict[str, str]:
    """Where some instances measure distance and others time, each name says which."""
    is_mixed = len({row.travel_unit for row in summaries}) > 1
    return {
        row.instance: row.instance + f" ({_IN_THOUSANDS[row.travel_unit]})" * is_mixed
        for row in summaries
    }


def _columns(summaries: Sequence[Summary]) -> list[_Column]:
    some_failed = any(row.valid_runs < row.runs for row in summaries)
    compared = any(row.gap_percent is not None for row in summaries)
    return [*[_VALID] * some_failed, *_MEANS, *[_GAP] * compared]


def _groups(summaries: Sequence[Summary]) -> dict[str, list[_Column]]:
    names = dict.fromkeys(row.algorithm for row in summaries)
    return {name: _columns([row for row in summaries if row.algorithm == name]) for name in names}


def _rows(
    summaries: Sequence[Summary], text: Callable[[str], str], bold: Callable[[str], str]
) -> list[list[str]]:
    groups = _groups(summaries)
    names = _instance_names(summaries)
    rows = []
    for instance, results in by_instance(summaries).items():
        costs = (row.mean_weighted_cost for row in results.values())
        lowest = min((cost for cost in costs if cost is not None), default=-1)
        cells = [text(names[instance])]
        for name, columns in groups.items():
            result = results.get(name)
            is_best = result is not None and result.mean_weighted_cost == lowest
            for column in columns:
                cell = column.cell(result) if result else "-"
                cells.append(bold(cell) if is_best and column is _COST else cell)
        rows.append(cells)
    gaps = [
        _number(mean(row.gap_percent for row in summaries if row.algorithm == name), 2)
        if column is _GAP
        else ""
        for name, columns in groups.items()
        for column in columns
    ]
    return [*rows, ["mean", *gaps]] if any(gaps) else rows


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def _markdown_text(text: str) -> str:
    escaped = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", _one_line(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _latex_text(text: str) -> str:
    return "".join(_LATEX_WORDS.get(sign, sign) for sign in _one_line(text))
