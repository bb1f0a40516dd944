"""The leaderboard: entrants in the order of their mean rank, over all instances and by group."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import starmap
from operator import le

from msgspec import Struct
from msgspec.structs import replace

from ttcrp.bench.instances import About
from ttcrp.bench.markup import Table, number
from ttcrp.bench.records import Run, RunStatus
from ttcrp.bench.summary import Summary, by_instance, mean, summarise
from ttcrp.solver.objective import COST_OBJECTIVE

ALL = "all"

_LEGEND = (
    "Each instance ranks the entrants by its objective, and a missing or invalid solution comes "
    "last. A win is a first place, shared or not."
)
_GAP_LEGENDS = {
    False: "Extra unserved requests and trucks are above the best known, as means over the valid "
    "solutions. The gaps are in travel, and cover only the instances at fleet, where neither is "
    "extra.",
    True: "An instance with prices ranks by stranded requests, which are unserved and have no "
    "subcontractor, and then by cost. There, only stranded requests count as extra, and the gaps "
    "are in cost, where none is extra.",
}
_MOST_GROUPS = 30  # a key with more values, such as one drawn from a range, tells nothing
_TITLES = ("rank", "entrant", "mean rank", "valid", "wins", "records")
_GAP_TITLES = ("gap to best (%)", "gap to bound (%)")


class Standing(Struct, frozen=True, kw_only=True):
    """One entrant on the `instances` whose value under `by` is `group`; both are "all" for all.

    `rank` is its place from 1, by `mean_rank` and then by `valid`. That counts the instances on
    which all of its runs are valid, and `records` those on which it has the best solution and beats
    the table. `extra_unserved` and `extra_trucks` are its means above the best known, where it is
    valid. `at_fleet` counts the instances where both are 0. The gaps are means over these: the
    percentage by which its travel is above the best known, and the share of it above the bound.
    Under the objective "cost", only stranded requests count as unserved, trucks do not count, and
    the gaps are in cost.
    """

    entrant: str
    rank: int = 0
    mean_rank: float
    instances: int
    valid: int
    wins: int
    records: int
    extra_unserved: float | None
    extra_trucks: float | None
    at_fleet: int
    gap_to_best_percent: float | None
    gap_to_bound_percent: float | None
    primal_integral_percent: float | None
    by: str
    group: str


def legend(runs: Sequence[Run]) -> str:
    kinds = sorted({run.objective == COST_OBJECTIVE for run in runs})
    return " ".join([_LEGEND, *(_GAP_LEGENDS[kind] for kind in kinds)])


def standings(runs: Sequence[Run], about: Mapping[str, About]) -> list[Standing]:
    """Those over all instances come first, from the winner down."""
    table = by_instance(summarise(runs))
    about = {name: about.get(name, About()) for name in table}
    entrants = list(dict.fromkeys(run.algorithm for run in runs))
    records = new_records(runs, about)
    holders = {(run.instance, run.algorithm) for run in records}
    about |= {run.instance: _with_fleet_of(run, about[run.instance]) for run in records}

    def standing(entrant: str, by: str, group: str, names: Sequence[str]) -> Standing:
        rows = [table[name][entrant] for name in names if entrant in table[name]]
        ranks = sum(row.rank or 0 for row in rows) + len(entrants) * (len(names) - len(rows))
        valid = [(row, about[row.instance]) for row in rows if row.valid_runs == row.runs]
        extras = [(_extra(row, known.best), row, known) for row, known in valid if known.best]
        level = [(row, known) for extra, row, known in extras if not any(extra)]
        return Standing(
            entrant=entrant,
            mean_rank=ranks / len(names),
            instances=len(names),
            valid=len(valid),
            wins=sum(is_first(row, table[row.instance]) for row in rows),
            records=sum((name, entrant) in holders for name in names),
            extra_unserved=mean(extra[0] for extra, _, _ in extras),
            extra_trucks=mean(extra[1] for extra, _, _ in extras),
            at_fleet=len(level),
            gap_to_best_percent=mean(starmap(_gap_to_best, level)),
            gap_to_bound_percent=mean(starmap(_gap_to_bound, level)),
            primal_integral_percent=mean(row.primal_integral_percent for row in rows),
            by=by,
            group=group,
        )

    board = []
    for by, group, names in _groups(about):
        unplaced = [standing(entrant, by, group, names) for entrant in entrants]
        order = sorted(map(_merit, unplaced))
        placed = (replace(each, rank=1 + order.index(_merit(each))) for each in unplaced)
        board += sorted(placed, key=lambda each: each.rank)
    return board


def _merit(standing: Standing) -> tuple[float, int]:
    return standing.mean_rank, -standing.valid


def is_first(row: Summary, rows: Mapping[str, Summary]) -> bool:
    return row.valid_runs > 0 and row.criteria == min(each.criteria for each in rows.values())


def new_records(runs: Sequence[Run], about: Mapping[str, About]) -> list[Run]:
    """The runs that are the best on their instance, and better than what its table has."""
    valid = [run for run in runs if run.status is RunStatus.VALID and about[run.instance].has_table]
    least: dict[str, tuple[float, ...]] = {}
    for run in valid:
        least[run.instance] = min(run.criteria, least.get(run.instance, run.criteria))
    return [
        run
        for run in valid
        if run.criteria == least[run.instance]
        and ((best := about[run.instance].best) is None or run.criteria < best)
    ]


def _with_fleet_of(record: Run, about: About) -> About:
    """A record that the table's travel or cost cannot be compared with takes its place."""
    score = tuple(map(int, record.criteria))
    if about.best and about.best[:-1] == score[:-1]:
        return about
    is_no_worse = about.best and all(map(le, score[:-1], about.best))
    bound = about.bound if is_no_worse and (about.bound or 0) <= score[-1] else None
    return replace(about, best=score, bound=bound)


def _extra(row: Summary, best: Sequence[int]) -> tuple[float, float | None]:
    """Trucks that are saved by serving fewer requests are no merit."""
    if row.is_by_cost:
        return (row.mean_stranded or 0) - best[0], None
    return (row.mean_unserved or 0) - best[0], max(0, (row.mean_trucks or 0) - best[1])


def _gap_to_best(row: Summary, about: About) -> float | None:
    best = about.best and about.best[-1]
    return 100 * (row.criteria[-1] / best - 1) if best else None


def _gap_to_bound(row: Summary, about: About) -> float | None:
    """As in the set's table."""
    own = row.criteria[-1]
    return 100 * (1 - about.bound / own) if about.bound is not None and own else None


def _groups(about: Mapping[str, About]) -> Iterator[tuple[str, str, list[str]]]:
    if about:
        yield ALL, ALL, list(about)
    members: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name, each in about.items():
        for key, value in each.groups.items():
            members[key][value].append(name)
    for key, groups in members.items():
        if 1 < len(groups) <= _MOST_GROUPS:
            yield from ((key, value, groups[value]) for value in sorted(groups, key=_by_number))


def _by_number(value: str) -> tuple[float, str]:
    return float(value) if re.fullmatch(r"-?\d+(\.\d+)?", value) else float("inf"), value


def leaderboard_tables(board: Sequence[Standing]) -> dict[str, Table]:
    """One for each way to group. Columns that nothing is known for are left out."""
    has_gaps = any(each.extra_unserved is not None for each in board)
    has_fleets = any(each.extra_trucks is not None for each in board)
    extras = ("extra stranded", "none extra")
    gap_titles = ("extra unserved", "extra trucks", "at fleet") if has_fleets else extras
    has_integrals = any(each.primal_integral_percent is not None for each in board)
    tables: dict[str, Table] = {}
    for each in board:
        is_grouped = each.by != ALL
        titles = [*[each.by] * is_grouped, *_TITLES, *(gap_titles + _GAP_TITLES) * has_gaps]
        header = [*titles, *["primal integral (%)"] * has_integrals]
        title = f"By {each.by}" if is_grouped else "All instances"
        table = tables.setdefault(each.by, Table(title, [header], 2 + is_grouped))
        gaps = [
            *(number(each.extra_unserved, 2), *[number(each.extra_trucks, 2)] * has_fleets),
            f"{each.at_fleet}/{each.instances}",
            *(number(each.gap_to_best_percent, 2), number(each.gap_to_bound_percent, 2)),
        ]
        table.rows.append(
            [
                *[each.group] * is_grouped,
                *(str(each.rank), each.entrant, number(each.mean_rank, 2)),
                *(f"{each.valid}/{each.instances}", str(each.wins), str(each.records)),
                *gaps * has_gaps,
                *[number(each.primal_integral_percent, 2)] * has_integrals,
            ]
        )
    return tables


def scores_table(runs: Sequence[Run], about: Mapping[str, About], entrants: Sequence[str]) -> Table:
    """Each entrant's score on each instance, as a mean if it has several runs."""
    faults = {(run.instance, run.algorithm): run.status.value for run in runs}
    rows, bold = [["instance", "best known", *entrants]], set()
    for name, results in by_instance(summarise(runs)).items():
        rows.append([name, _score_text(about.get(name, About()).best)])
        for entrant in entrants:
            row = results.get(entrant)
            if row and is_first(row, results):
                bold.add((len(rows) - 1, len(rows[-1])))
            if row and row.valid_runs:
                usual = row.mean_unserved, row.mean_trucks, row.mean_travel
                score = _score_text(row.criteria[1:] if row.is_by_cost else usual)
                some = f" ({row.valid_runs} of {row.runs} valid)" * (row.valid_runs < row.runs)
                rows[-1].append(score + some)
            else:
                rows[-1].append(faults.get((name, entrant), RunStatus.MISSING.value))
    kinds = sorted({run.objective == COST_OBJECTIVE for run in runs})
    titles = ("stranded / cost" if kind else "unserved / trucks / travel" for kind in kinds)
    return Table(", or ".join(titles).capitalize(), rows, 1, bold)


def _score_text(score: Sequence[float | None] | None) -> str:
    if score is None:
        return "-"
    return " / ".join(f"{figure or 0:,.1f}".removesuffix(".0") for figure in score)
