from xml.etree import ElementTree

import pytest
from msgspec.structs import replace

from ttcrp.bench import (
    Run,
    RunStatus,
    compare,
    latex_table,
    markdown_table,
    performance_profile,
    summarise,
    to_frame,
)
from ttcrp.bench.curves import profile_svg
from ttcrp.bench.instances import About
from ttcrp.bench.leaderboard import scores_table, standings


def run(algorithm, seed, travel, *, trucks=2, unserved=0, instance="A", unit="m"):
    return Run(
        instance=instance,
        algorithm=algorithm,
        seed=seed,
        status=RunStatus.VALID,
        unserved=unserved,
        trucks=trucks,
        travel=travel,
        weighted_cost=30_000 * unserved + 10_000 * trucks + travel,
        runtime_s=1.0 + seed,
        travel_unit=unit,
    )


NAMES = ("has", "ls")
RUNS = [
    run("has", 0, 1000, trucks=3, unserved=1),
    run("has", 1, 3000),
    run("ls", 0, 1000),
    Run(instance="A", algorithm="ls", seed=1, status=RunStatus.TIMEOUT),
    run("has", 0, 5000, instance="B"),
]


def test_means_deviation_and_gap_are_over_the_valid_runs():
    has, ls, _ = summarise(RUNS)
    assert (has.mean_travel, has.mean_trucks, has.mean_unserved) == (2000, 2.5, 0.5)
    assert has.std_travel == pytest.approx(2**0.5 * 1000)
    assert (has.mean_weighted_cost, has.mean_runtime_s, has.gap_percent) == (42_000, 1.5, None)
    assert (ls.runs, ls.valid_runs, ls.std_travel, ls.gap_percent) == (2, 1, None, 50)
    assert [each.gap_percent for each in summarise(RUNS, baseline="ls")] == [-100, None, None]


def test_markdown_sets_the_algorithms_side_by_side():
    header, _, a, b, mean = markdown_table(summarise(RUNS)).splitlines()[:5]
    assert header.endswith("| ls time (s) | ls F (km) | ls GAP (%) |")
    assert a == (
        "| A | 2.0 | 1.4 | 2.5 | 0.5 | 1.5 | **42.0** "
        "| 1/2 | 1.0 | - | 2.0 | 0.0 | 1.0 | 21.0 | 50.00 |"
    )
    assert b.endswith("| **25.0** " + "| - " * 8 + "|")
    assert mean.endswith("| 50.00 |")


def test_latex_rows_fill_the_declared_columns():
    lines = latex_table(summarise(RUNS)).splitlines()
    assert lines[1] == r"\begin{tabular}{l|rrrrrr|rrrrrrrr}"
    assert lines[3] == r" & \multicolumn{6}{|c}{has} & \multicolumn{8}{|c}{ls} \\"
    assert [line.count("&") for line in lines[4:] if line.endswith(r"\\")] == [14] * 4


def test_names_stay_text():
    summaries = summarise([run("<b>|x", 0, 1, instance="50%_\\input{a}&\nb")])
    assert r"&lt;b&gt;\|x travel" in markdown_table(summaries)
    assert r"50\%\_\textbackslash{}input\{a\}\& b &" in latex_table(summaries)


def test_instances_of_unlike_measures_each_name_their_unit():
    summaries = summarise([run("has", 0, 1), run("has", 0, 1, instance="B", unit="s")])
    for table in (markdown_table(summaries), latex_table(summaries)):
        assert all(words in table for words in ("(km or 1000 s)", "A (km)", "B (1000 s)"))


def test_a_pair_is_counted_and_tested_and_a_failure_loses():
    runs = [run("a", 0, 1000, instance=str(number)) for number in range(9)]
    runs += [run("b", 0, 1001 + number, instance=str(number)) for number in range(5)]
    runs += [run("b", 0, 900, instance="5", trucks=3), run("b", 0, 1000, instance="6")]
    runs += [run("b", 0, 1, instance="7", trucks=1, unserved=1)]
    runs += [Run(instance="8", algorithm="b", seed=0, status=RunStatus.FAILED)]
    (pair,) = compare(summarise(runs))
    assert (pair.instances, pair.wins, pair.ties, pair.losses) == (9, 8, 1, 0)
    assert (pair.differ_in_unserved, pair.differ_in_trucks, pair.differ_in_travel) == (1, 1, 5)
    assert pair.differ_in_valid == 1
    assert pair.p_value == pair.p_holm == pytest.approx(2 / 2**8)  # eight heads, or eight tails


def test_more_pairs_ask_for_more_evidence_and_equals_are_not_tested():
    extra = {"a": [0] * 6, "twin": [0] * 6, "b": [1, 2, 3, 4, 5, 6], "c": [-1, 4, 6, 8, 10, 12]}
    runs = [
        run(name, 0, 1000 + more, instance=str(number))
        for name, row in extra.items()
        for number, more in enumerate(row)
    ]
    pairs = {(each.algorithm, each.other): each for each in compare(summarise(runs))}
    assert (pairs["a", "twin"].ties, pairs["a", "twin"].p_holm) == (6, None)
    assert (pairs["a", "b"].p_value, pairs["a", "b"].p_holm) == pytest.approx((2 / 64, 5 * 2 / 64))
    assert (pairs["a", "c"].p_value, pairs["a", "c"].p_holm) == pytest.approx((4 / 64, 3 * 4 / 64))


def test_a_profile_counts_a_failure_but_not_an_instance_that_one_never_tried():
    runs = [run("has", 0, 2000), run("ls", 0, 1000), run("has", 0, 1, instance="B")]
    runs += [run("has", 0, 1, instance="C"), run("has", 0, 9, instance="D")]
    runs += [Run(instance="C", algorithm="ls", seed=0, status=RunStatus.INVALID)]
    runs += [run("ls", 0, 1, instance="D", trucks=3), *(run(n, 0, 5, instance="E") for n in NAMES)]
    steps = performance_profile(summarise(runs))
    assert [(s.algorithm, s.excess_percent, s.instances_percent) for s in steps] == [
        ("has", 0, 75),
        ("has", 100, 100),
        ("ls", 0, 50),
    ]


def test_the_order_of_the_rules_decides_and_not_f():
    runs = [run("skips", 0, 1000, trucks=7, unserved=1), run("serves", 0, 2000, trucks=12)]
    skips, serves = summarise(runs)
    assert skips.mean_weighted_cost < serves.mean_weighted_cost
    assert (skips.rank, serves.rank, compare([skips, serves])[0].losses) == (2, 1, 1)
    by_trucks = [replace(each, objective="trucks,unserved") for each in runs]
    assert [each.rank for each in summarise(by_trucks)] == [1, 2]


def test_five_failures_lose_against_one_loss():
    runs = [run("steady", 0, 2000, instance=str(number)) for number in range(6)]
    runs += [run("flaky", 0, 1000, instance="0")]
    runs += [
        Run(instance=name, algorithm="flaky", seed=0, status=RunStatus.FAILED) for name in "123"
    ]
    first, second = standings(runs, {})
    assert (first.entrant, first.rank, first.valid, first.wins) == ("steady", 1, 6, 5)
    assert (second.rank, second.mean_rank, second.valid) == (2, pytest.approx(11 / 6), 1)


def test_of_equal_mean_ranks_the_one_that_fails_less_is_first():
    runs = [run("flaky", 0, 1), *(run("steady", 0, 2, instance=name) for name in "AB")]
    first, second = standings(runs, {})
    assert first.mean_rank == second.mean_rank
    assert (first.entrant, first.rank, second.rank) == ("steady", 1, 2)


@pytest.mark.parametrize("best", [None, (0, 3, 500)])
def test_gaps_are_measured_from_a_record_with_a_smaller_fleet(best):
    runs = [run("new", 0, 1000), run("near", 0, 1100), run("old", 0, 500, trucks=3)]
    runs += [run("idle", 0, 0, trucks=0, unserved=9)]
    board = standings(runs, {"A": About(has_table=True, best=best)})
    assert [(e.extra_unserved, e.extra_trucks, e.gap_to_best_percent) for e in board] == [
        (0, 0, 0),
        (0, 0, pytest.approx(10)),
        (0, 1, None),
        (9, 0, None),
    ]


def test_a_mean_over_some_of_the_runs_says_so():
    assert scores_table(RUNS, {}, ["ls"]).rows[1] == ["A", "-", "0 / 2 / 1,000 (1 of 2 valid)"]


def test_gaps_records_and_groups():
    about = {
        name: About(groups={"window_h": hours}, has_table=True, best=(0, 2, 1000), bound=800)
        for name, hours in {"A": "12", "B": "4", "C": "4"}.items()
    }
    runs = [
        run("x", 0, 1100),
        run("x", 0, 900, instance="B"),
        run("x", 0, 1, instance="C", trucks=3),
    ]
    runs += [run("y", 0, 950, instance="B")]
    board = {(each.group, each.entrant): each for each in standings(runs, about)}
    assert list(dict.fromkeys(group for group, _ in board)) == ["all", "4", "12"]
    x = board["all", "x"]
    assert (x.records, x.at_fleet, board["all", "y"].records) == (1, 2, 0)
    assert (x.gap_to_best_percent, x.gap_to_bound_percent) == pytest.approx(
        (0, (100 * 300 / 1100 + 100 * 100 / 900) / 2)
    )
    assert (x.extra_unserved, x.extra_trucks) == pytest.approx((0, 1 / 3))
    assert board["12", "x"].gap_to_best_percent == pytest.approx(10)


def test_the_primal_integral_is_the_mean_gap_over_the_time():
    trace = ((1.0, 0, 3, 500), (2.0, 0, 2, 2000), (6.0, 0, 2, 1000))
    runs = [replace(run("a", 0, 1000), trace=trace, runtime_s=10.0)]
    runs += [Run(instance="A", algorithm="b", seed=0, status=RunStatus.FAILED)]
    assert [each.primal_integral_percent for each in summarise(runs)] == [40, 100]
    assert list(to_frame(runs).status) == ["valid", "failed"]


def test_the_profile_draws_names_as_text():
    names = ["_a<b>", "$x^$"]
    figure = profile_svg(performance_profile(summarise([run(name, 0, 1) for name in names])))
    assert set(names) <= set(ElementTree.fromstring(figure).itertext())
