"""No command writes a file whose content contradicts its name, or that replaces a user's."""

import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from tests.release.interface import commands
from ttcrp.cli import app
from ttcrp.problem import InputError

INPUTS = Path(__file__).parents[1] / "release" / "stored" / "0.1.0"
SOLVED = "set/N-6-0.json solutions/native.json"
ROADS = "--sites sites.csv --roads roads.geojson"
# In each, {} is an output. Beside it is a file that it would write. None writes a Word document.
WRITERS = {
    "bench N-4-0 -o {}": "out/results.csv",
    "convert N-4-0 -o {}": "out.json",
    "convert N-4-0 --format csv -o {}": "out/requests.csv",
    f"convert {SOLVED} -o {{}}": "out.json",
    "demo -o {}": "out/N-100-0.json",
    "generate --requests 4 -o {}": "out/N-4-0.json",
    "judge set solutions -o {}": "out/leaderboard.html",
    "model N-4-0 -o {}": "out.lp",
    "orders build orders.xlsx --region region -o {}": "out.json",
    f"orders export {SOLVED} -o {{}}": "out.xlsx",
    "orders template -o {}": "out/requests.csv",
    "plan orders.xlsx --region region -o {}": "out/plan.xlsx",
    "region add --sites sites.csv -o {}": "out/sites.csv",
    f"region build {ROADS} -o {{}}": "out/sites.csv",
    f"region build {ROADS} -o new --export-graphml {{}}": "out.graphml",
    "region download --box 106.6,20.7,106.61,20.71 -o {}": "out.graphml",
    "region sites --roads roads.geojson -o {}": "out.csv",
    f"report {SOLVED} -o {{}}": "out.html",
    "sets describe set -o {}": "out.html",
    "sets export set -o {}": "out/README.md",
    "simulate N-4-0 -o {}": "out.json",
    "solve N-4-0 -o {}": "out.csv",
    "solve N-4-0 -o plan.json --trace {}": "out.csv",
    f"stress {SOLVED} -o {{}}": "out.csv",
}


@pytest.mark.parametrize("line", WRITERS)
def test_a_name_of_another_kind_is_refused_and_nothing_is_written(line, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(INPUTS, tmp_path / "inputs"))
    for call in ("socket.getaddrinfo", "socket.socket.connect"):
        monkeypatch.setattr(call, lambda *_, **__: pytest.fail("the name is checked too late"))
    before = set(Path().rglob("*"))
    with pytest.raises(InputError, match=r"out\.docx: .*(End it in|Leave the ending out)"):
        CliRunner().invoke(app, line.format("out.docx"), catch_exceptions=False)
    assert set(Path().rglob("*")) == before


@pytest.mark.parametrize(("line", "file"), WRITERS.items())
def test_a_users_orders_are_kept_under_any_name(line, file, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(INPUTS, tmp_path / "inputs"))
    for call in ("socket.getaddrinfo", "socket.socket.connect", "ttcrp.solver.solve"):
        monkeypatch.setattr(call, lambda *_, **__: pytest.fail("the refusal comes too late"))
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).write_bytes(orders := b"order,from,to\n1,Port,Plant\n")
    before = set(Path().rglob("[!.]*"))
    with pytest.raises(InputError, match=r"would be lost.*--force"):
        CliRunner().invoke(app, line.format(Path(file).parts[0]), catch_exceptions=False)
    assert (set(Path().rglob("[!.]*")), Path(file).read_bytes()) == (before, orders)


def test_every_command_with_an_output_is_tried():
    writers = [name for name, command in commands().items() if "-o" in command["options"]]
    assert [n for n in writers if not any(f"ttcrp {line}".startswith(n) for line in WRITERS)] == []
    assert [name for name in writers if "--force" not in commands()[name]["options"]] == []
