"""A small planted set with an outside solver for it, in one folder."""

import csv
import shlex
import sys
import time
from pathlib import Path

import psutil

from tests.generator.regions import made_region
from ttcrp.generator import load_recipe
from ttcrp.sets.writing import BatchToWrite, write_set


class Lab:
    def __init__(self, folder):
        self.folder, self.set, self.output = folder, folder / "set", folder / "campaign"
        recipe = load_recipe(plant_witness=True)
        write_set(self.set, [BatchToWrite(made_region(), recipe, [(4, 0), (6, 0)])])
        self.instance = self.set / "N-4-0.json"

    def solver(self, manner="copy"):
        script = Path(__file__).with_name("outside_solver.py")
        words = [sys.executable, "-S", script, self.folder, manner, "{instance}", "{seed}"]
        return shlex.join(map(str, words if manner == "print" else [*words, "{solution}"]))

    def command(self, *options):
        """`ttcrp bench` with the copying solver on one instance."""
        words = [sys.executable, "-m", "ttcrp", "bench", self.instance, "-o", self.output]
        return [*map(str, words), "--solver", f"copy={self.solver()}", *options]

    def calls(self):
        """The instance, seed and process id of each start of the solver."""
        journal = self.folder / "journal"
        lines = journal.read_text(encoding="utf-8").splitlines() if journal.exists() else []
        return [(name, int(seed), int(pid)) for name, seed, pid in map(str.split, lines)]

    def hold(self, *seeds):
        for seed in seeds:
            (self.folder / f"hold-{seed}").touch()

    def release(self):
        for hold in self.folder.glob("hold-*"):
            hold.unlink()

    def stored(self):
        return len(list(self.output.glob("runs/*.json")))

    def results(self):
        with (self.output / "results.csv").open(encoding="utf-8-sig", newline="") as table:
            return list(csv.DictReader(table))


def wait_until(condition):
    give_up_s = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < give_up_s, "it never came to pass"
        time.sleep(0.02)
    return value


def has_ended(process_id):
    try:
        return psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
