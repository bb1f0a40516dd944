"""No command writes a file whose content contradicts its name."""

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
# In each, {} is an output. No command writes a Word document.
WRITERS = (
    "bench N-4-0 -o {}",
    "convert N-4-0 -o {}",
    "convert N-4-0 --format csv -o {}",
    f"convert {SOLVED} -o {{}}",
    "demo -o {}",
    "generate --requests 4 -o {}",
    "model N-4-0 -o {}",
    "orders build orders.xlsx --region region -o {}",
    f"orders export {SOLVED} -o {{}}",
    "orders template -o {}",
    "plan orders.xlsx --region region -o {}",
    "region add --sites sites.csv -o {}",
    f"region build {ROADS} -o {{}}",
    f"region build {ROADS} -o new --export-graphml {{}}",
    "region download --box 106.6,20.7,106.61,20.71 -o {}",
    "region sites --roads roads.geojson -o {}",
    f"report {SOLVED} -o {{}}",
    "sets describe set -o {}",
    "sets export set -o {}",
    "simulate N-4-0 -o {}",
    "solve N-4-0 -o {}",
    "solve N-4-0 -o plan.json --trace {}",
    f"stress {SOLVED} -o {{}}",
)


@pytest.mark.parametrize("line", WRITERS)
def test_a_name_of_another_kind_is_refused_and_nothing_is_written(line, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(INPUTS, tmp_path / "inputs"))
    for call in ("socket.getaddrinfo", "socket.socket.connect"):
        monkeypatch.setattr(call, lambda *_, **__: pytest.fail("the name is checked too late"))
    before = set(Path().rglob("*"))
    with pytest.raises(InputError, match=r"out\.docx: .*(End it in|Leave the ending out)"):
        CliRunner().invoke(app, line.format("out.docx"), catch_exceptions=False)
    assert set(Path().rglob("*")) == before


def test_every_command_with_an_output_is_tried():
    writers = [name for name, command in commands().items() if "-o" in command["options"]]
    assert [n for n in writers if not any(f"ttcrp {line}".startswith(n) for line in WRITERS)] == []
