"""`ttcrp sets export`: the folder is all that an entrant needs."""

import gzip
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.app.test_sets import contents, in_scratch_folder, quick_bounds, ttcrp  # noqa: F401
from tests.generator.regions import made_region
from ttcrp.geodata import write_region
from ttcrp.problem import InputError, Solution
from ttcrp.sets.finding import open_set
from ttcrp.sets.submitting import submit

STORED = Path(__file__).parents[1] / "release" / "stored" / "0.2.0"


@pytest.fixture(autouse=True)
def no_plots(monkeypatch):
    """They take a second a page, and tests/app/test_set_page.py looks at them."""
    monkeypatch.setattr("ttcrp.sets.page.plot_by_size", lambda *_: None)


@pytest.fixture
def source():
    write_region(made_region(), "roads")
    ttcrp("generate --requests 6 --replicas 2 --witness --compress --region roads -o set")
    ttcrp("sets submit set N-6-0 set/witnesses/N-6-0.json.gz --credit first")


@pytest.mark.usefixtures("source")
@pytest.mark.parametrize("format", ["json", "vrp"])
def test_a_copy_lists_checks_and_regenerates_by_itself(format):
    ttcrp(f"sets export set --format {format} --region roads -o copy")
    shutil.rmtree("roads")
    assert ttcrp("sets list copy --csv") == ttcrp("sets list set --csv")
    assert open_set("copy").history() == open_set("set").history() != []
    ttcrp("sets check copy --regenerate")
    ttcrp("generate --recipe copy/recipe.yaml -o again")
    packed = Path("set/N-6-1.json.gz").read_bytes()
    assert Path("again/N-6-1.json").read_bytes() == gzip.decompress(packed)


@pytest.mark.usefixtures("source")
def test_a_copy_is_replaced_until_it_has_a_record_of_its_own():
    ttcrp("sets export set --region roads -o copy")
    ttcrp("sets export set --region roads --format vrp -o copy")
    assert sorted(path.name for path in Path("copy").glob("N-*")) == ["N-6-0.vrp", "N-6-1.vrp"]
    submit(open_set("copy"), "N-6-1", Solution(routes=()), credit="")
    before = contents(Path("copy"))
    with pytest.raises(InputError, match=r"best-known\.yaml.* changed.*--force"):
        ttcrp("sets export set --region roads -o copy")
    assert contents(Path("copy")) == before


@pytest.mark.usefixtures("source")
@pytest.mark.parametrize("name", ["README.md", "N-6-1.json", "best-known/N-6-0.json"])
def test_a_users_file_of_the_same_name_is_kept(name):
    Path("copy/best-known").mkdir(parents=True)
    Path("copy", name).write_text("mine")
    with pytest.raises(InputError, match=f"{name} is not known"):
        ttcrp("sets export set --region roads -o copy")
    assert contents(Path("copy")) == {Path("copy", name): b"mine"}


def test_a_copy_that_was_stored_with_no_record_is_replaced():
    shutil.copytree(STORED / "set", "copy")
    ttcrp(f"sets export {STORED}/set --region {STORED}/region -o copy")
    assert "N-6-0" in open_set("copy").table()


def test_the_copy_of_a_hidden_set_gives_nothing_away():
    ttcrp("generate --requests 6 --witness --hidden --seed 918273 -o set")
    before = contents(Path("set"))
    ttcrp("generate --requests 6 --witness --hidden --seed 918273 -o set")
    with pytest.raises(InputError, match="lose their secret"):
        ttcrp("generate --requests 6 -o set")
    assert contents(Path("set")) == before
    ttcrp("sets submit set N-6-0 set/witnesses/N-6-0.json")
    ttcrp("sets export set -o copy")
    secret = open_set("set").manifest.batches[0].origin.secret
    public = b"".join(data for p, data in contents(Path("copy")).items() if p.suffix != ".pyz")
    assert [word for word in (secret, "918273", "<img") if word.encode() in public] == []
    assert [path.name for path in Path("copy").iterdir() if path.is_dir()] == [".github"]
    assert open_set("copy").table()["N-6-0"].score == open_set("set").table()["N-6-0"].score
    ttcrp("sets check copy")
    with pytest.raises(InputError, match="hidden set"):
        ttcrp("sets check copy --regenerate")


@pytest.mark.usefixtures("source")
@pytest.mark.skipif(not (shutil.which("git") and shutil.which("bash")), reason="runs both")
def test_the_workflow_passes_a_valid_entry_alone():
    ttcrp("sets export set --region roads --format vrp -o copy")
    workflow = yaml.safe_load(Path("copy/.github/workflows/check.yml").read_text("utf-8"))
    script = workflow["jobs"]["check"]["steps"][-1]["run"]
    commit = "git add -A && git -c user.name=a -c user.email=a@example.org commit -qm entry"

    def status(commands):
        python = f'python() {{ "{sys.executable}" -I -S "$@"; }}'  # without ttcrp
        environment = os.environ | {"GIT_CONFIG_GLOBAL": os.devnull}
        command = ["bash", "-ec", f"{python}\n{commands}"]
        return subprocess.run(command, cwd="copy", env=environment, capture_output=True).returncode

    entry = "'submissions/A team/N-6-0.sol'"
    assert status(f"git init -q && {commit} && mkdir -p 'submissions/A team'") == 0
    assert status(f"cp best-known/N-6-0.sol {entry} && {commit}\n{script}") == 0
    assert status(f"echo 'Route #1: t1 1' > {entry} && {commit}\n{script}") == 1
    assert status(f"cp best-known/N-6-0.sol {entry} && touch new && {commit}\n{script}") == 1
