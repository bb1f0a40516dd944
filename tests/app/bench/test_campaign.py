import shutil
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

from tests.app.bench.lab import has_ended, wait_until
from ttcrp.bench import read_campaign, run_campaign
from ttcrp.bench.commands import function_command
from ttcrp.bench.instances import named_instances
from ttcrp.bench.watching import _printed_spans
from ttcrp.formats import read_solution
from ttcrp.loading import read_instance
from ttcrp.problem import InputError, Solution, TravelMeasure
from ttcrp.validators import validate


def run_outside(lab, manners=("copy",), instances=None, **options):
    options.setdefault("solvers", {manner: lab.solver(manner) for manner in manners})
    options.setdefault("algorithms", ())
    return run_campaign(instances or lab.instance, lab.output, **options)


def test_every_algorithm_runs_and_its_stored_solution_has_the_stated_figures(lab):
    names = ["has", "ls", "lns", "milp"]
    runs = run_campaign(lab.instance, lab.output, algorithms=names, iterations=50, time_limit_s=20)
    assert [(run.algorithm, run.status) for run in runs] == [(name, "valid") for name in names]
    instance = read_instance(lab.instance)
    for run in runs:
        verdict = validate(instance, read_solution(lab.output / run.solution, instance))
        assert (verdict.valid, verdict.trucks, verdict.travel) == (True, run.trucks, run.travel)
    assert runs[-1].stopped_by == "optimal"
    assert "milp GAP" in (lab.output / "table.md").read_text(encoding="utf-8")


def test_failures_are_recorded_and_the_rest_go_on(lab):
    manners = ["crash", "garble", "cheat", "forget", "print", "copy"]
    solvers = {manner: lab.solver(manner) for manner in manners}
    run_outside(lab, solvers=solvers | {"absent": "./no-such-solver {instance}"})
    rows = {row["algorithm"]: row for row in lab.results()}
    for name, status, words in [
        ("crash", "failed", "exit status 1"),
        ("garble", "failed", "its solution: line"),
        ("cheat", "invalid", ": "),
        ("forget", "failed", "wrote no solution"),
        ("absent", "failed", "no-such-solver cannot be started"),
    ]:
        assert (rows[name]["status"], rows[name]["travel"]) == (status, "")
        assert words in rows[name]["message"]
    assert rows["print"]["status"] == rows["copy"]["status"] == "valid"
    assert len(list(lab.output.glob("solutions/*"))) == 2
    assert b"out of ideas" in next(lab.output.glob("logs/*_crash_*")).read_bytes()


def test_a_time_out_stops_the_solver_and_what_it_started(lab):
    (run,) = run_outside(lab, ["hang"], timeout_s=1.5)
    assert run.status == "timeout"
    ((_, _, grandchild),) = lab.calls()
    assert wait_until(lambda: has_ended(grandchild))


ANYTIME = {
    "rewrites": "write(idle); sleep(0.3); write(good); sleep(0.3); write('Route'); sleep(60)",
    "prints": "print('starting', idle, sep='\\n'); sleep(0.3); print(good, idle); sleep(60)",
    "is killed": "write(idle); sleep(0.3); write(good); os.kill(os.getpid(), 9)",
}


def scripted(lab, steps):
    """A solver with the texts `idle` and `good` at hand, and `write` for its file."""
    witness = lab.set / "witnesses" / "N-4-0.json"
    start = f"""import os, sys; from pathlib import Path; from time import sleep
idle, good = '{{ "routes": [] }}', Path({str(witness)!r}).read_text()
write = Path(sys.argv[-1]).write_text
"""
    files = ["{instance}", *["{solution}"] * ("write(" in steps)]
    return [sys.executable, "-uSc", start + steps, *files]


@pytest.mark.parametrize("manner", ANYTIME)
def test_each_solution_is_timed_and_the_best_at_the_limit_counts(lab, manner):
    (run,) = run_outside(lab, solvers={"x": scripted(lab, ANYTIME[manner])}, time_limit_s=2)
    assert (run.status, run.unserved) == ("valid", 0)
    assert [unserved for _, unserved, _, _ in run.trace][-1] == 0
    assert run.trace == tuple(sorted(run.trace))
    assert (run.stopped_by is None) == (manner == "is killed")
    assert (lab.output / "convergence.svg").exists()


def test_what_comes_after_the_limit_does_not_count(lab):
    steps = {"early": "write(idle); sleep(9); write(good)", "late": "sleep(9); write(good)"}
    solvers = {name: scripted(lab, each) for name, each in steps.items()}
    early, late = run_outside(lab, solvers=solvers, time_limit_s=0.5)
    assert (early.status, early.unserved, late.status) == ("valid", 4, "timeout")


def test_printed_routes_are_told_apart():
    text = "log\nRoute #1: 1 1\nRoute #2: 2 2\nRoute #1: 3 3\nCost 5\nRoute #2: 4 4\n\nbye"
    text += "\nRoute #1: 5 5\n100 iterations"
    assert [text[start:end] for start, end in _printed_spans(text)] == [
        "Route #1: 1 1\nRoute #2: 2 2\n",
        "Route #1: 3 3\nCost 5\n",
        "Route #2: 4 4\n",
        "Route #1: 5 5\n",
    ]


def test_a_function_is_entered_as_it_is(lab):
    witness = read_solution(lab.set / "witnesses" / "N-4-0.json")

    def improving(instance, seed):
        yield Solution(routes=())
        if seed == 7:
            yield witness

    solvers = {"mine": improving, "wrong": lambda instance: 1 / 0, "none": lambda instance: None}
    mine, wrong, none = run_outside(lab, solvers=solvers, seeds=[7])
    assert [unserved for _, unserved, _, _ in mine.trace] == [4, 0]
    assert wrong.message == "it raised ZeroDivisionError: division by zero"
    assert "Return a ttcrp.Solution" in none.message
    with pytest.raises(InputError, match="another command as 'mine'"):
        run_outside(lab, solvers={"mine": lambda instance: witness})


def test_a_function_with_another_default_is_another_solver():
    first, same, other = (lambda instance, tries=tries: tries for tries in (3, 3, 4))
    assert function_command(first) == function_command(same) != function_command(other)


def test_no_shell_reads_a_command(lab):
    marker = lab.folder / "marker"
    (run,) = run_outside(lab, solvers={"=1+1": f"{lab.solver()} > '{marker}' ; exit 3"})
    assert (run.status, marker.exists()) == ("valid", False)
    assert not lab.results()[0]["algorithm"].startswith("=")


def test_a_campaign_grows_without_repeating_a_run(lab):
    run_outside(lab)
    runs = run_outside(lab, instances=lab.set)
    assert [run.instance for run in runs] == ["N-4-0", "N-6-0"]
    assert run_outside(lab) == runs
    assert len(lab.calls()) == 2


def test_failures_are_repeated_only_on_request(lab):
    (lab.folder / "broken").touch()
    run_outside(lab)
    (lab.folder / "broken").unlink()
    assert run_outside(lab)[0].status == "failed"
    assert run_outside(lab, retry_failed=True)[0].status == "valid"
    assert len(lab.calls()) == 2


def test_a_command_that_never_worked_may_be_corrected(lab):
    run_outside(lab, solvers={"copy": "./no-such-solver {instance}"})
    assert [run.status for run in run_outside(lab)] == ["valid"]


def test_a_campaign_with_no_run_yet_may_change_its_settings(lab):
    with pytest.raises(InputError, match="--scheduler"):
        run_outside(lab, scheduler=" ", time_limit_s=3600)
    assert [run.status for run in run_outside(lab)] == ["valid"]


def test_results_of_other_settings_are_never_mixed_in(lab):
    runs = run_outside(lab)
    instance = read_instance(lab.instance)
    for options, words in [
        ({"time_limit_s": 3}, "time_limit_s 10.0, not 3.0"),
        ({"container_stock": "unlimited"}, "container_stock limited, not unlimited"),
        ({"solvers": {"copy": lab.solver("print")}}, "another command as 'copy'"),
        ({"instances": replace(instance, trailer_return_s=1)}, "another instance named 'N-4-0'"),
        ({"instances": replace(instance, travel_measure=TravelMeasure.TIME)}, "another instance"),
    ]:
        with pytest.raises(InputError, match=words):
            run_outside(lab, **options)
    assert run_outside(lab) == runs

    first, lab.output = lab.output, lab.folder / "second"
    shutil.copytree(first / "runs", lab.output / "runs")
    with pytest.raises(InputError, match="belongs to another campaign"):
        run_outside(lab, time_limit_s=3)


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_killed_campaign_resumes_with_nothing_lost_or_repeated(lab, stop):
    lab.hold(1)
    command = lab.command("--seeds", "2", "--jobs", "1")

    def hear_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, preexec_fn=hear_interrupts) as campaign:
        wait_until(lambda: len(lab.calls()) == 2 and lab.stored() == 1)
        campaign.send_signal(getattr(signal, stop))
    assert campaign.returncode == {"SIGKILL": -9, "SIGINT": 130}[stop]
    wait_until(lambda: has_ended(lab.calls()[1][2]))
    lab.release()
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert "Runs: 2, of which 1 new" in printed
    assert [seed for _, seed, _ in lab.calls()] == [0, 1, 1]
    assert [(row["seed"], row["status"]) for row in lab.results()] == [(s, "valid") for s in "01"]


def test_a_campaign_under_way_refuses_a_second_command_but_may_be_read(lab):
    lab.hold(1)
    with subprocess.Popen(lab.command("--seeds", "2", "--jobs", "1")) as first:
        try:
            wait_until(lambda: len(lab.calls()) == 2 and lab.stored() == 1)
            with pytest.raises(InputError, match="another ttcrp command is writing"):
                run_outside(lab, instances=lab.set)
            assert [run.seed for run in read_campaign(lab.output)] == [0]
        finally:
            lab.release()
    assert first.returncode == 0
    assert len(run_outside(lab, instances=lab.set)) == 3


def test_instances_of_one_name_are_told_apart(lab):
    named = named_instances(["N-4-0", lab.instance, "N-4-0", lab.instance])
    assert list(named) == ["N-4-0", lab.instance.as_posix()]


def test_a_users_own_results_file_is_not_replaced(lab):
    lab.output.mkdir()
    (lab.output / "results.csv").write_text("mine")
    with pytest.raises(InputError, match="would be lost"):
        run_outside(lab)
    assert {path.name: path.read_text() for path in lab.output.iterdir()} == {"results.csv": "mine"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"algorithms": ["lnz"]}, "'lnz' is unknown.* lns"),
        ({"algorithms": ["lns"], "objective": "speed"}, "not an objective"),
        ({"solvers": {"x": "solve {instnace}"}}, "Did you mean 'instance'"),
        ({"solvers": {"x": "solve"}}, "never given"),
        ({"solvers": {"x": "solve '{instance}"}}, "quotes"),
        ({"solvers": {"x": "solve {instance} {iterations}"}}, "Give --iterations"),
        ({"solvers": {"lns": "solve {instance}"}}, "cannot name an outside solver"),
        ({"time_limit_s": float("nan")}, "time limit"),
        ({"seeds": []}, "a seed"),
        ({"baseline": "has"}, "baseline"),
        ({"instances": "N-3-0"}, "no such file or bundled instance"),
    ],
)
def test_a_bad_plan_is_refused_before_anything_is_written(lab, options, words):
    with pytest.raises(InputError, match=words):
        run_outside(lab, **options)
    assert not lab.output.exists()
