from dataclasses import replace
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from tests.app.report.samples import LATE, NONSENSE, PLACED, UNPLACED, VALID
from tests.builders import plan
from ttcrp.cli import app
from ttcrp.formats import write_instance, write_solution
from ttcrp.problem import InputError
from ttcrp.report import write_report


def report(tmp_path, instance, solution, suffix="html", **options):
    path = tmp_path / f"report.{suffix}"
    write_report(instance, solution, path, **options)
    return path.read_text(encoding="utf-8")


def test_the_page_has_the_verdict_the_reasons_and_no_outside_resource(tmp_path):
    page = report(tmp_path, PLACED, VALID)
    assert '"pill valid">Valid<' in page
    assert "its windows cannot be met even alone" in page
    assert not any(link in page for link in (" src=", ' href="http', "@import", "url(http"))


def test_an_instance_without_coordinates_has_no_map(tmp_path):
    assert "<svg" not in report(tmp_path, UNPLACED, VALID)
    with pytest.raises(InputError, match="no coordinates"):
        report(tmp_path, UNPLACED, VALID, panels="map")


def test_an_instance_alone_shows_its_requests(tmp_path):
    page = report(tmp_path, PLACED, None)
    assert "No solution" in page
    assert page.count('<i class="pickup_window"') == len(PLACED.requests)


@pytest.mark.parametrize("suffix", ["html", "svg"])
def test_a_nonsensical_or_empty_plan_is_still_drawn(tmp_path, suffix):
    assert "Invalid: " in report(tmp_path, PLACED, NONSENSE, suffix)
    assert "Valid" in report(tmp_path, replace(PLACED, requests=()), plan(), suffix)


def test_svg_keeps_names_as_text_and_is_reproducible(tmp_path):
    svg = report(tmp_path, PLACED, LATE, "svg", panels="map")
    texts = {element.text for element in ElementTree.fromstring(svg).iter()}
    assert {PLACED.name, "<i>$^$", "Invalid: 1 violation"} <= texts
    assert svg == report(tmp_path, PLACED, LATE, "svg", panels="map")


def test_the_command_draws_an_invalid_solution_and_exits_1(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(PLACED, "instance.json")
    write_solution(LATE, "late.json", instance=PLACED)
    result = CliRunner().invoke(app, ["report", "instance.json", "late.json", "-o", "late.png"])
    assert result.exit_code == 1
    assert (tmp_path / "late.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("suffix", "options", "message"),
    [("docx", {}, ".html, .png or .svg"), ("html", {"truck": "t1"}, "Did you mean 'T1'")],
)
def test_an_unusable_option_writes_nothing(tmp_path, suffix, options, message):
    with pytest.raises(InputError, match=message):
        report(tmp_path, PLACED, VALID, suffix, **options)
    assert not any(tmp_path.iterdir())
