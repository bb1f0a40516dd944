"""The page in headless Chromium."""

import shutil

import pytest

from tests.app.report.samples import LATE, PLACED
from ttcrp.report import write_report

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]


@pytest.fixture(scope="module")
def tab():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("no chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        yield browser.new_page(viewport={"width": 1300, "height": 1500}, offline=True)
        browser.close()


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(PLACED, LATE, path)
    return path.as_uri()


@pytest.fixture
def page(tab, address):
    errors = []
    tab.on("pageerror", lambda error: errors.append(error))
    tab.goto(address)
    yield tab
    assert errors == []


def chosen(page):
    script = "parts => parts.map(part => [part.closest('section').id, part.dataset.trip])"
    return dict(page.eval_on_selector_all(".chosen", script))


def test_choosing_a_truck_anywhere_highlights_it_everywhere(page):
    page.click('#timeline [data-trip="1"] .name')
    assert chosen(page) == dict.fromkeys(("violations", "map", "trucks", "timeline"), "1")
    assert page.input_value("#truck") == "1"
    assert page.is_visible("#stops-1")
    page.select_option("#truck", "0")
    assert chosen(page) == dict.fromkeys(("map", "trucks", "timeline"), "0")
    assert not page.is_visible("#stops-1")
    page.keyboard.press("Escape")
    assert chosen(page) == {}


def test_a_violation_leads_to_its_stop_and_is_marked(page):
    page.click("#violations tbody tr")
    assert "time-window" in page.inner_text("#stops-1 .explanation")
    assert page.is_visible("#fault-0")
    page.hover("#timeline .mark")
    assert "time-window" in page.inner_text("#tip")


def test_zooming_enlarges_the_map_and_the_timeline(page):
    for panel, part in (("#map", "#route-0"), ("#timeline", "#lanes .trailer")):
        width = page.locator(part).first.bounding_box()["width"]
        page.click(f'{panel} [data-zoom="2"]')
        assert page.locator(part).first.bounding_box()["width"] == pytest.approx(2 * width, 0.05)


def test_names_stay_text(page):
    assert page.inner_text("h1") == PLACED.name
    assert page.title().startswith(PLACED.name)
    page.hover("#site-2")
    assert PLACED.name in page.inner_text("#tip")
