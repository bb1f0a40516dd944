import pytest

from ttcrp.bench import Run, RunStatus, latex_table, markdown_table, summarise


def run(algorithm, seed, travel, *, trucks=2, unserved=0, instance="A"):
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
    )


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
    assert header.endswith("| ls time | ls F | ls GAP |")
    assert a == (
        "| A | 2.0 | 1.4 | 2.5 | 0.5 | 1.5 | 42.0 "
        "| 1/2 | 1.0 | - | 2.0 | 0.0 | 1.0 | **21.0** | 50.00 |"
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
