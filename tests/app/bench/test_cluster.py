"""Campaigns on a real `dask scheduler` and `dask worker`s, all on loopback."""

import json
import os
import socket
import subprocess
import sys

import psutil
import pytest

from tests.app.bench.lab import has_ended, wait_until
from ttcrp.bench import cluster, run_campaign
from ttcrp.problem import InputError

pytest.importorskip("distributed")

LOOPBACK_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def start(tmp_path):
    """Starts processes, each with a working and a temporary folder of its own, and ends them."""
    processes = []

    def start_process(*arguments, **options):
        home = tmp_path / f"machine-{len(processes)}"
        home.mkdir()
        environment = os.environ | {"TMPDIR": str(home)}
        processes.append(subprocess.Popen(arguments, cwd=home, env=environment, **options))
        return processes[-1]

    yield start_process
    for process in processes:
        process.kill()
        process.communicate()


def start_cluster(start, folder, *, workers):
    dask, note = [sys.executable, "-m", "dask"], folder / "scheduler.json"
    scheduler = start(*dask, "scheduler", *LOOPBACK_ONLY, "--port", "0", "--scheduler-file", note)
    wait_until(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
    address = json.loads(note.read_text())["address"]
    worker = [*dask, "worker", address, *LOOPBACK_ONLY, "--no-nanny", "--nthreads", "1"]
    return address, scheduler, [start(*worker) for _ in range(workers)]


def test_a_campaign_survives_the_loss_of_one_of_two_workers(lab, start):
    address, _, workers = start_cluster(start, lab.folder, workers=2)
    lab.hold(*range(1, 4))
    campaign = start(*lab.command("--seeds", "4", "--time-limit", "60", "--scheduler", address))

    def solvers_held_by(worker):
        family = {child.pid for child in psutil.Process(worker.pid).children(recursive=True)}
        return [(seed, pid) for _, seed, pid in lab.calls() if seed and pid in family]

    wait_until(lambda: lab.stored() == 1 and all(map(solvers_held_by, workers)))
    ((lost_seed, lost_solver),) = solvers_held_by(workers[0])
    workers[0].kill()
    wait_until(lambda: has_ended(lost_solver))
    lab.release()

    assert campaign.wait(timeout=120) == 0
    assert [(row["seed"], row["status"]) for row in lab.results()] == [
        (seed, "valid") for seed in "0123"
    ]
    assert sorted(seed for _, seed, _ in lab.calls()) == sorted([*range(4), lost_seed])


def test_losing_the_campaign_or_the_scheduler_stops_the_runs_and_records_none(lab, start):
    address, scheduler, _ = start_cluster(start, lab.folder, workers=1)
    lab.hold(0)
    command = lab.command("--time-limit", "60", "--scheduler", address)
    campaign = start(*command)
    wait_until(lab.calls)
    campaign.kill()
    wait_until(lambda: has_ended(lab.calls()[0][2]))

    campaign = start(*command, stderr=subprocess.PIPE, text=True)
    wait_until(lambda: len(lab.calls()) == 2)
    scheduler.kill()
    assert "the same command resumes" in campaign.communicate(timeout=120)[1]
    assert (campaign.returncode, lab.stored()) == (2, 0)


def test_a_scheduler_that_is_not_there_is_named(lab, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match=f"{address}: no scheduler answers"):
            run_campaign(lab.instance, lab.output, scheduler=address)
