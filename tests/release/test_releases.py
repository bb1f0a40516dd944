"""What each release wrote still opens, whole, and all that it offered is still there."""

import csv
import json
import shutil
import subprocess
import sys
from itertools import filterfalse
from pathlib import Path

import pytest

from tests.release.contents import contents
from tests.release.freeze import CAMPAIGN, N6
from tests.release.interface import commands, describe, supported_objects
from ttcrp.bench import campaign, run_campaign
from ttcrp.datasets.stored import unpacked
from ttcrp.problem import InputError

RELEASES = sorted(Path(__file__).with_name("stored").glob("[0-9]*"))
# Defaults that gave a wrong result: these two wrote JSON under a name in .csv.
CORRECTED = {
    "/ttcrp.write_instance/parameters/format: 'json' is now None",
    "/ttcrp.write_solution/parameters/format: 'json' is now None",
    # And a trailer that is dropped could not come before its appointment.
    "/orders/requests/4/delivery/earliest_s: gone",
}


def is_meant(loss):
    """No objective stands for the old default, on every instance that a release could read.

    So does no schedule, except with --now.
    """
    if "schedule" in loss and loss.endswith("compact' is now None"):
        return True
    return loss in CORRECTED or ("objective" in loss and loss.endswith(",travel' is now None"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "release")


def stored(path):
    return json.loads(path.read_text(encoding="utf-8"))


def rows(text):
    return list(csv.reader(text.removeprefix("\ufeff").splitlines()))


def run(folder, command, status=0):
    words = [sys.executable, "-m", "ttcrp", *command.split()]
    done = subprocess.run(words, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def losses(old, new, path=""):
    """Where `new` falls short of `old`. Mappings may gain keys, and None promises nothing."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key in new:
                yield from losses(old[key], new[key], f"{path}/{key}")
            else:
                yield f"{path}/{key}: gone"
    elif path.endswith("/required"):
        yield from (f"{path}: now also {name}" for name in new if name not in old)
    elif isinstance(old, list) and isinstance(new, list):
        may_grow = path.endswith(("/positional", "/arguments"))
        if len(new) < len(old) or (len(new) > len(old) and not may_grow):
            yield f"{path}: {len(old)} items are now {len(new)}"
        for place, pair in enumerate(zip(old, new, strict=False)):
            yield from losses(*pair, f"{path}/{place}")
    elif old is not None and old != new:
        yield f"{path}: {old!r} is now {new!r}"


def test_a_break_is_told_from_an_addition():
    def released(a, b=1, *, c=2): ...
    def widened(a=0, b=1, d=3, *, c=2, e=4): ...
    def broken(b, a, *, d): ...

    assert not list(losses(describe(released), describe(widened)))
    assert list(losses(describe(released), describe(broken))) == [
        "/positional/0: 'a' is now 'b'",
        "/positional/1: 'b' is now 'a'",
        "/required: now also b",
        "/required: now also d",
        "/parameters/b: 1 is now None",
        "/parameters/c: gone",
    ]


def test_every_name_keeps_its_signature(release):
    today = {name: describe(thing) for name, thing in supported_objects()}
    assert list(filterfalse(is_meant, losses(stored(release / "names.json"), today))) == []


def test_every_command_keeps_its_options(release):
    assert list(filterfalse(is_meant, losses(stored(release / "commands.json"), commands()))) == []


def test_every_file_opens_whole(release):
    lost = losses(stored(release / "contents.json"), contents(release))
    assert list(filterfalse(is_meant, lost)) == []


@pytest.mark.parametrize("recipe", ["recipe.yaml", "printed-recipe.yaml"])
def test_a_recipe_gives_the_same_bytes(release, recipe):
    run(release, f"generate --recipe {recipe} -o again")
    names = [path.relative_to(release / "again") for path in release.glob("again/**/N-*")]
    assert len(names) == 4  # two instances and their witnesses
    for name in names:
        assert unpacked(release / "again" / name) == unpacked(release / "set" / name)


def test_a_set_passes_its_check_and_lists_the_same_columns_first(release):
    for name in {"set", "days"} & {path.name for path in release.iterdir()}:
        run(release, f"sets check {name} --region region")
    listed = rows((release / "sets-list.csv").read_text(encoding="utf-8"))
    assert [row[: len(listed[0])] for row in rows(run(release, "sets list set --csv"))] == listed


def test_a_verdict_in_json_keeps_its_keys(release):
    verdict = json.loads(run(release, "validate set/N-6-0.json solutions/native.json --json"))
    assert list(losses(stored(release / "verdict.json"), verdict)) == []


def test_a_campaign_gives_its_tables_but_takes_no_new_run(release, monkeypatch):
    monkeypatch.chdir(release)
    monkeypatch.setattr(campaign, "version", lambda name: "99.0")
    tables = [Path("campaign", name) for name in ("results.csv", "summary.csv")]
    before = [rows(table.read_text(encoding="utf-8")) for table in tables]
    settings, instances = stored(Path("campaign/campaign.json")), [N6, "set/N-12-0.json"]
    for tabulate in (
        lambda: run_campaign(instances, "campaign", **CAMPAIGN),
        lambda: run(release, "bench --tables-only -o campaign", status=1),  # a solver was absent
    ):
        for table in tables:
            table.unlink()
        tabulate()
        for table, old in zip(tables, before, strict=True):
            new = rows(table.read_text(encoding="utf-8"))
            assert [row[: len(old[0])] for row in new] == old
            assert {row[new[0].index("travel_unit")] for row in new[1:]} == {"m"}
    with pytest.raises(InputError, match=r"99\.0 cannot add runs"):
        run_campaign([*instances, "N-4-0"], "campaign", **CAMPAIGN)
    assert stored(Path("campaign/campaign.json")) == settings
