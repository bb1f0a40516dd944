"""Summaries as text: side by side like the paper's Table 4, or one to a line."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ttcrp.bench.comparison import Comparison
from ttcrp.bench.leaderboard import is_first
from ttcrp.bench.markup import Table, latex_text, number
from ttcrp.bench.summary import Summary, by_instance, mean

_LEGENDS = {
    False: "F is the weighted cost of unserved requests, trucks and travel. "
    "GAP is the percentage by which F is below the baseline's.",
    True: "With prices, stranded counts the unserved requests that have no subcontractor, and GAP "
    "is the percentage by which the cost is below the baseline's, if both strand as many.",
}
_COMPARISON_LEGEND = (
    "Counts of instances. A win is fewer failed runs, or else a better mean by the objective. An "
    "instance where the two differ is counted under the first criterion that does. p is from "
    "Wilcoxon's signed-rank test, with Holm's correction: below 0.05, the difference is unlikely "
    "to be chance."
)
_BOLD_LEGEND = "The best by the objective is bold, even if another has a lower F or cost."
_TRAVEL_UNIT = "that of the instances"
_IN_THOUSANDS = {"m": "km", "s": "1000 s", None: "1000"}


class _Column(NamedTuple):
    title: str
    latex: str
    cell: Callable[[Summary], str]
    unit: str | None = None


def _thousands(value: float | None) -> str:
    """Toy instances travel a few hundred units, which one decimal would hide."""
    return "-" if value is None else number(value / 1000, 3 if 0 < value < 1000 else 1)


_F = _Column(
    "F", "$F$", lambda r: _thousands(None if r.is_by_cost else r.mean_weighted_cost), _TRAVEL_UNIT
)
_STRANDED = _Column("stranded", "stranded", lambda row: number(row.mean_stranded, 1))
_COST = _Column("cost", "cost", lambda row: number(row.mean_cost, 0))
_GAP = _Column("GAP", "GAP", lambda row: number(row.gap_percent, 2), "%")
_VALID = _Column("valid", "valid", lambda row: f"{row.valid_runs}/{row.runs}")
_MEANS = (
    _Column("travel", "avg $g_c$", lambda row: _thousands(row.mean_travel), _TRAVEL_UNIT),
    _Column("std", "std $g_c$", lambda row: _thousands(row.std_travel), _TRAVEL_UNIT),
    _Column("trucks", "avg $g_t$", lambda row: number(row.mean_trucks, 1)),
    _Column("unserved", "avg $g_r$", lambda row: number(row.mean_unserved, 1)),
    _Column("time", "avg $t$", lambda row: number(row.mean_runtime_s, 1), "s"),
)


def legend(summaries: Sequence[Summary]) -> str:
    kinds = sorted({row.is_by_cost for row in summaries})
    return " ".join(["Means over the valid runs.", *(_LEGENDS[kind] for kind in kinds)])


def markdown_table(summaries: Sequence[Summary]) -> str:
    """A row for each instance, and a group of columns for each algorithm."""
    table = _side_by_side(summaries)
    return f"{table.markdown()}\n{table.title}\n"


def latex_table(summaries: Sequence[Summary]) -> str:
    """The table of `markdown_table` as a tabular that needs no package."""
    groups = _groups(summaries)
    names = [
        rf"\multicolumn{{{len(columns)}}}{{|c}}{{{latex_text(name)}}}"
        for name, columns in groups.items()
    ]
    titles = [
        column.latex + latex_text(_unit(column, summaries))
        for columns in groups.values()
        for column in columns
    ]
    return _side_by_side(summaries).latex(
        columns="l" + "".join("|" + "r" * len(each) for each in groups.values()),
        head=(["", *names], ["Instance", *titles]),
    )


def plain_rows(summaries: Sequence[Summary]) -> list[list[str]]:
    """A header and a row for each summary: narrow enough for a terminal."""
    columns = _columns(summaries)
    titles = (column.title + _unit(column, summaries) for column in columns)
    names = _instance_names(summaries)
    return [["instance", "algorithm", *titles]] + [
        [names[row.instance], row.algorithm, *(column.cell(row) for column in columns)]
        for row in summaries
    ]


def comparison_table(comparisons: Sequence[Comparison]) -> Table:
    """A row for each pair of algorithms."""
    header = ["algorithm", "against", "wins", "ties", "losses"]
    has_costs = any(row.differ_in_cost for row in comparisons)
    criteria = ["unserved", "trucks", "travel", *["cost"] * has_costs]
    rows = [[*header, "differ in: valid", *criteria, "p"]]
    for row in comparisons:
        counts = (row.wins, row.ties, row.losses, row.differ_in_valid)
        differ = tuple(getattr(row, f"differ_in_{name}") for name in criteria)
        p_value = "-" if row.p_holm is None else f"{row.p_holm:.2g}"
        rows.append([row.algorithm, row.other, *map(str, counts + differ), p_value])
    return Table(_COMPARISON_LEGEND, rows, 2)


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
    totals = [_F] * (not all(row.is_by_cost for row in summaries))
    totals += [_STRANDED, _COST] * any(row.mean_cost is not None for row in summaries)
    return [*[_VALID] * some_failed, *_MEANS, *totals, *[_GAP] * compared]


def _groups(summaries: Sequence[Summary]) -> dict[str, list[_Column]]:
    names = dict.fromkeys(row.algorithm for row in summaries)
    return {name: _columns([row for row in summaries if row.algorithm == name]) for name in names}


def _side_by_side(summaries: Sequence[Summary]) -> Table:
    groups, names = _groups(summaries), _instance_names(summaries)
    columns = [(name, column) for name, own in groups.items() for column in own]
    rows = [["instance", *(f"{n} {each.title}{_unit(each, summaries)}" for n, each in columns)]]
    bold = set()
    for instance, results in by_instance(summaries).items():
        rows.append([names[instance]])
        for name, column in columns:
            result = results.get(name)
            total = _COST if result and result.is_by_cost else _F
            if result and column is total and is_first(result, results):
                bold.add((len(rows) - 1, len(rows[-1])))
            rows[-1].append(column.cell(result) if result else "-")
    gaps = [
        number(mean(row.gap_percent for row in summaries if row.algorithm == name), 2)
        if column is _GAP
        else ""
        for name, column in columns
    ]
    rows += [["mean", *gaps]] * any(gaps)
    return Table(f"{legend(summaries)} {_BOLD_LEGEND}", rows, 1, bold)
