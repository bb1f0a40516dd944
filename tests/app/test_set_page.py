"""`ttcrp sets describe`."""

import re
import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path
from urllib.parse import unquote

import pytest

from tests.app.test_sets import quick_bounds, ttcrp  # noqa: F401
from ttcrp.formats import instance_bytes, read_solution
from ttcrp.formats.notes import InputWarning
from ttcrp.loading import read_instance
from ttcrp.problem import Solution
from ttcrp.sets.finding import open_set
from ttcrp.sets.page import rendered
from ttcrp.sets.plan_map import plan_svg
from ttcrp.sets.submitting import submit
from ttcrp.validators import Rule

CREDIT = "<img/src=x>Hà&Co"
SUBMIT = "sets submit 'set #1' N-5-0 'set #1/witnesses/N-5-0.json' --proof-time 0"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        ttcrp("generate --requests 12 --requests 5 --witness -o 'set #1'")
        ttcrp("generate --requests 100 --recipe published -o 'set #1'")
        ttcrp(f"{SUBMIT} --credit {CREDIT}")
        ttcrp("sets describe 'set #1' -o index.html")
    return folder


def test_its_links_lead_to_the_sets_files(site):
    links = set(
        re.findall(r'<a href="(?!#|https:)([^"]+)"', (site / "index.html").read_text("utf-8"))
    )
    assert len(links) == 5  # three instances, one solution and the manifest
    assert all((site / unquote(link)).is_file() and "#" not in link for link in links)


def test_in_a_browser_it_shows_credit_sorts_and_fits_a_phone(site, tab):
    errors = []
    tab.on("pageerror", lambda error: errors.append(error))
    tab.set_viewport_size({"width": 390, "height": 800})
    tab.goto((site / "index.html").as_uri())
    text = tab.inner_text("body")
    assert all(words in text for words in (CREDIT, "OpenStreetMap", "travel (m or s)"))
    assert tab.locator("#features svg").count() == 11
    tab.click("#rules summary >> nth=1")
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390
    assert tab.locator("#plans img").evaluate("map => map.decode().then(() => map.naturalWidth)")
    for order in (["N-5-0", "N-12-0", "N-100-0"], ["N-100-0", "N-12-0", "N-5-0"]):
        tab.click("#features th button:text-is('requests')")
        assert tab.locator("#features tbody th").all_inner_texts() == order
    assert errors == []


def test_its_rules_name_every_rule_of_the_validator():
    assert [rule for rule in Rule if f"| `{rule}` |" not in rendered("rules.md")] == []


def test_its_formats_name_every_section_that_a_solver_may_need():
    text = instance_bytes(read_instance("VO-20-0"), format="vrp").decode()
    sections = re.findall(r"^\w+_SECTION", text, re.MULTILINE)
    assert len(sections) >= 10
    assert [section for section in sections if f"`{section}`" not in rendered("formats.md")] == []


def test_its_text_formats_are_the_manuals_word_for_word():
    manual = (Path(__file__).parents[2] / "docs" / "text-formats.md").read_text("utf-8")
    guide = rendered("formats.md")
    shared = guide[guide.index("The layout is VRPLIB's") : guide.index("A list of request numbers")]
    blocks = [block for block in shared.strip().split("\n\n") if not block.startswith("#")]
    assert len(blocks) >= 10
    assert [block for block in blocks if f"\n{block}\n\n" not in manual] == []


def test_in_the_sets_folder_it_follows_the_table_unless_it_was_edited(site, tmp_path, monkeypatch):
    monkeypatch.setattr("ttcrp.sets.page.plot_by_size", lambda *_: None)  # slow, and seen above
    folder = shutil.copytree(site / "set #1", tmp_path / "set")
    page, found = folder / "index.html", open_set(folder)
    ttcrp(f"sets describe {folder} -o {page} --title 'Ours & theirs'")
    assert "<h1>Ours &amp; theirs</h1>" in page.read_text("utf-8")
    submit(found, "N-12-0", Solution(routes=()), credit="Idle", proof_s=0)
    idle_map = (folder / "maps/N-12-0.svg").read_bytes()
    submit(
        found, "N-12-0", read_solution(folder / "witnesses/N-12-0.json"), credit="Busy", proof_s=0
    )
    text = page.read_text("utf-8")
    assert re.search(
        rf"<h1>Ours &amp; theirs.*Busy, {date.today()}.*12 / 0 / 0 m.*Idle", text, re.S
    )
    assert (folder / "maps/N-12-0.svg").read_bytes() != idle_map

    page.write_text(edited := text.replace("<h1>", "<h1>Welcome to "), "utf-8")
    with pytest.warns(InputWarning, match="index.html was edited"):
        assert submit(found, "N-100-0", Solution(routes=()), credit="", proof_s=0).accepted
    assert page.read_text("utf-8") == edited


def test_sites_with_no_coordinates_are_sketched_from_the_matrix():
    instance = read_instance("N-4-0")
    plan = open_set("north-vietnam").read_plan(open_set("north-vietnam").table()["N-4-0"], instance)
    sites = [replace(site, lat=None, lon=None) for site in instance.sites]
    svg = plan_svg(replace(instance, sites=sites), plan, title="")
    points = {(int(x), int(y)) for x, y in re.findall(r"M(-?\d+) (-?\d+)Q", svg)}
    assert len(points) >= 4
    assert all(0 < x < 480 and 0 < y < 330 for x, y in points)
