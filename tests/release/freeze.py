"""Stores what the installed ttcrp writes and offers, for the tests of every later version.

At a release, run `python -m tests.release.freeze` and commit the new folder. Never edit an old one.
"""

import contextlib
import json
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from unittest import mock

from tests.release.contents import contents
from tests.release.interface import commands, describe, supported_objects
from ttcrp.bench import run_campaign

SITES = """id,kind,name,lat,lon
P1,port,Tân Vũ,20.80,106.70
W1,warehouse,"Kho 1, cổng B",20.90,106.50
W2,warehouse,,20.90,106.70
D1,depot,Yard,20.80,106.60
"""
ROAD = [[106.7, 20.8], [106.6, 20.8], [106.5, 20.9], [106.6, 20.93], [106.7, 20.9], [106.7, 20.8]]
RECIPE = """region: region
sizes: [6, 12]
seed: 7
mix: {IF: 2, OF: 2, IE: 1, OE: 1}
share_drops: 0.4
window_h: 4
plant_witness: true
"""
DAY_RECIPE = """preset: working-days
region: region
prefix: WD
sizes: [6]
driving_limits: eu
"""
DAY, DAY_PLAN = "days/WD-6-0.json", "days/best-known/WD-6-0.json"
N6, PLAN = "set/N-6-0.json", "solutions/native.json"
COMMANDS = (
    "region build --sites sites.csv --roads roads.geojson --name ring -o region",
    "generate --recipe recipe.yaml -o set",
    "generate --recipe published --requests 5 --region region --compress -o set",
    f"solve {N6} --iterations 200 -o {PLAN}",
    f"sets submit set N-6-0 {PLAN} --credit lns",
    f"convert {N6} -o instances/native.json",
    f"convert {N6} -o instances/native.json.gz",
    f"convert {N6} --format csv -o instances/csv",
    "convert set/N-5-0.json.gz --format published --omit-labels -o instances/published.json",
    f"convert {N6} {PLAN} -o solutions/stops.csv",
    f"convert {N6} {PLAN} --format published -o solutions/published.json",
    f"orders export {N6} {PLAN} -o solutions/export.xlsx",
    f"orders export {N6} {PLAN} -o solutions/export.csv",
    "orders template --region region -o orders.xlsx",
    f"convert {N6} -o instances/text.vrp",
    f"convert {N6} {PLAN} -o solutions/text.sol",
    "region build --sites sites.csv --roads roads.geojson --traffic rush-hours -o busy-region",
    "generate --recipe days.yaml -o days",
    "sets fill days --iterations 200 --proof-time 1 --jobs 1",
    f"convert {DAY} -o instances/day.vrp",
    f"convert {DAY} --format csv -o instances/day",
    f"convert {DAY} {DAY_PLAN} -o solutions/day.sol",
    f"orders export {DAY} {DAY_PLAN} --language vi -o solutions/day.xlsx",
)
CAMPAIGN = {
    "algorithms": ["has", "lns"],
    "solvers": {"absent": "./absent {instance}"},
    "iterations": 50,
}


def freeze():
    """Fills the current folder."""
    line = {"type": "LineString", "coordinates": ROAD}
    road = {"type": "Feature", "properties": {"highway": "primary"}, "geometry": line}
    _write("roads.geojson", json.dumps({"type": "FeatureCollection", "features": [road]}))
    _write("sites.csv", SITES)
    _write("recipe.yaml", RECIPE)
    _write("days.yaml", DAY_RECIPE)
    for command in COMMANDS:
        _ttcrp(command)
    _write("printed-recipe.yaml", _ttcrp("sets recipe recipe.yaml"))
    _write("sets-list.csv", _ttcrp("sets list set --csv"))
    _write("verdict.json", _ttcrp(f"validate {N6} {PLAN} --json"))
    with mock.patch("socket.gethostname", return_value="host"):
        run_campaign([N6, "set/N-12-0.json"], "campaign", **CAMPAIGN)
    _write_lines("contents.json", contents(Path()))
    _write_lines("commands.json", commands())
    _write_lines("names.json", {name: describe(thing) for name, thing in supported_objects()})


def _ttcrp(command):
    words = [sys.executable, "-m", "ttcrp", *command.split()]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def _write(name, text):
    Path(name).write_bytes(text.encode("utf-8"))


def _write_lines(name, mapping):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in mapping.items())
    _write(name, "{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    folder = Path(__file__).with_name("stored") / version("ttcrp")
    folder.mkdir(parents=True)
    with contextlib.chdir(folder):
        freeze()
