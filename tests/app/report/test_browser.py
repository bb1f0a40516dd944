"""The page in headless Chromium."""

import pytest
from pypdf import PdfReader

from tests.app.report.samples import (
    DAYS,
    DAYS_PLAN,
    LATE,
    NONSENSE,
    PLACED,
    SCRIPT,
    SHIFTS,
    SHIFTS_PLAN,
    UNPLACED,
    VALID,
    placed,
)
from tests.builders import instance, plan, request, trailer, truck
from ttcrp.report import write_report
from ttcrp.report.style import MANY_TRUCKS


@pytest.fixture
def show(tab, tmp_path):
    """Opens a report, and fails the test if its script does."""

    def opened(instance=PLACED, solution=LATE, *, width=1300, **options):
        write_report(instance, solution, tmp_path / "report.html", **options)
        tab.set_viewport_size({"width": width, "height": 1500})
        tab.goto((tmp_path / "report.html").as_uri())
        return tab

    errors = []
    tab.on("pageerror", lambda error: errors.append(error))
    yield opened
    assert errors == []


def chosen(page):
    script = "parts => parts.map(part => [part.closest('section').id, part.dataset.trip])"
    return dict(page.eval_on_selector_all(".chosen", script))


def legs(page):
    """Where each leg of the chosen truck leads."""
    tips = page.eval_on_selector_all("#map path[data-tip]", "all => all.map(p => p.dataset.tip)")
    return [tip.splitlines()[1] for tip in tips]


def test_choosing_a_truck_anywhere_highlights_it_everywhere(show):
    page = show()
    page.click('#timeline [data-trip="1"] .name')
    assert chosen(page) == dict.fromkeys(("violations", "trucks", "timeline"), "1")
    assert page.input_value("#truck") == "1"
    assert page.is_visible("#stops-1")
    assert len(legs(page)) == 3
    page.select_option("#truck", "0")
    assert chosen(page) == dict.fromkeys(("trucks", "timeline"), "0")
    assert not page.is_visible("#stops-1")
    page.keyboard.press("Escape")
    assert chosen(page) == {}
    page.locator('#map path[data-trip="1"]').first.dispatch_event("click")
    assert page.input_value("#truck") == "1"


def test_choosing_a_day_narrows_the_map_the_stops_and_the_timeline(show):
    page = show(SHIFTS, SHIFTS_PLAN, truck="15C-678.90")
    assert legs(page) == ["D1 to ≈W1", "≈W1 to D1"]
    page.select_option("#day", label="Thu 1 Jan")
    assert legs(page) == ["D1 to ≈W1"]
    assert page.locator("#stops-1 [data-stop]:visible").count() == 2
    page.click('[aria-label="Next day"]')
    assert legs(page) == ["≈W1 to D1"]
    assert page.evaluate("document.querySelector('#timeline .scroll').scrollLeft") > 0


def test_a_plan_of_many_trucks_opens_on_the_first(show):
    numbers = range(MANY_TRUCKS + 1)
    many = instance(
        *(request(f"R{n}") for n in numbers),
        sites="D1 P1 W1",
        trucks=[truck(f"T{n}") for n in numbers],
        trailers=[trailer(f"M{n}") for n in numbers],
    )
    routes = (f"T{n}: take M{n}, pickup R{n}, delivery R{n}, return" for n in numbers)
    page = show(placed(many), plan(*routes))
    assert legs(page) == ["D1 to P1", "P1 to W1", "W1 to D1"]
    page.click('[aria-label="Previous truck"]')
    assert page.locator("#map .busy-routes").count() == len(numbers)


def test_a_violation_leads_to_its_stop_and_is_marked(show):
    page = show()
    page.click("#violations tbody tr")
    assert "time-window" in page.inner_text("#stops-1 .found")
    assert page.locator("#canvas .halo, #lanes .mark.found").count() == 2
    assert page.locator("#canvas .ring.violation").count() == 1
    page.hover("#lanes .mark")
    assert "time-window" in page.inner_text("#tip")


def test_a_search_shows_an_order_in_every_panel(show):
    page = show(DAYS, DAYS_PLAN)

    def found(typed):
        page.fill("#search", typed)
        return page.inner_text("#found output")

    def marked():
        stops = page.eval_on_selector_all(".stops .found", "all => all.map(s => s.dataset.stop)")
        return stops, page.locator("#canvas .site:has(.halo)").all_inner_texts()

    assert found("msku1234567").startswith("Town, on T1, from P1")
    assert marked() == (["2", "3"], ["P1", "W1"])
    assert page.locator("#canvas .found-legs, #lanes .full.found").count() == 2
    found("town")
    page.keyboard.press("Enter")
    assert marked() == (["5", "6"], ["P1", "W2"])
    assert found("duc " + SCRIPT).startswith("Town2")
    assert found("hung") == "Truck T1"
    assert "subcontracted" in found('sold"]')
    assert marked() == ([], ["P1", "W2"])
    assert page.get_attribute("#unserved .found", "data-request") == 'sold"]'
    assert found("<img src=x>").startswith("Nothing")
    assert marked() == ([], [])
    assert page.title().startswith(DAYS.name)


def test_a_fragile_stop_leads_to_its_stop_and_is_marked(show):
    page = show(PLACED, VALID, on_time={("T1", 3): 0.62, ("T1", 4): 0.99})
    page.click("#fragile tbody tr")
    assert page.inner_text("#stops-0 .fragile") == "62% on time"
    assert page.locator("#canvas .ring.fragile, #lanes .mark.fragile").count() == 2


def test_zooming_enlarges_the_map_and_the_timeline(show):
    page = show()
    measures = {
        "#map": "siteMap.map.options.crs.scale(siteMap.map.getZoom())",
        "#timeline": "document.querySelector('#lanes .trailer').getBoundingClientRect().width",
    }
    for panel, measure in measures.items():
        before = page.evaluate(measure)
        page.click(f'{panel} [data-zoom="2"]')
        page.wait_for_function(f"() => Math.abs({measure} / {before} - 2) < 0.05", timeout=10_000)


def test_names_stay_text_and_show_on_hover(show):
    page = show()
    assert page.inner_text("h1") == PLACED.name
    assert page.title().startswith(PLACED.name)
    page.hover("#canvas .symbol.port")
    assert PLACED.name in page.inner_text("#tip")


def test_nothing_is_fetched_until_the_streets_are_asked_for(show, tab):
    asked = []

    def answer(route):
        asked.append(route.request.url)
        route.fulfill(
            content_type="image/svg+xml", body='<svg xmlns="http://www.w3.org/2000/svg"/>'
        )

    tab.route(lambda url: url.startswith("http"), answer)
    page = show()
    page.click('#map [data-zoom="2"]')
    page.select_option("#truck", "1")
    assert asked == []
    assert "OpenStreetMap" not in page.inner_text("#canvas")
    page.click("#streets")
    page.wait_for_selector("#canvas.has-streets")
    assert {url.split("/")[2] for url in asked} == {"tile.openstreetmap.org"}
    assert "© OpenStreetMap contributors" in page.inner_text("#canvas")
    page.click("#streets")
    assert page.locator(".leaflet-tile").count() == 0
    tab.unroute_all(behavior="ignoreErrors")


def test_a_phone_shows_whole_number_plates_and_nothing_sticks_out(show):
    page = show(SHIFTS, SHIFTS_PLAN, width=390, truck="15C-123.45")
    parts = "html, #fleet, #stops-0, #work .name"
    cut = "all => all.filter(part => part.scrollWidth > part.clientWidth).map(part => part.id)"
    assert page.eval_on_selector_all(parts, cut) == []
    page = show(DAYS, DAYS_PLAN, width=390, truck="T1")
    assert page.eval_on_selector_all(parts + ", #unserved .scroll, #late .scroll", cut) == []


@pytest.mark.parametrize(
    ("shown", "solution", "options"),
    [
        (PLACED, NONSENSE, {"truck": "T1"}),
        (PLACED, None, {}),
        (PLACED, plan(), {}),
        (PLACED, VALID, {"panels": "map"}),
        (UNPLACED, VALID, {}),
    ],
)
def test_the_script_runs_whichever_panels_there_are(show, shown, solution, options):
    page = show(shown, solution, **options)
    assert page.locator("#canvas .site").count() == (4 if shown is PLACED else 0)


def printed(page, path, **options):
    page.pdf(path=path, format="A4", **options)
    return " ".join(each.extract_text() for each in PdfReader(path).pages)


@pytest.mark.parametrize("landscape", [False, True])
def test_paper_has_every_stop_and_names_the_filter(show, tmp_path, landscape):
    ids = [f"BOX{number:02}" for number in range(30)]
    long_day = placed(instance(*map(request, ids), request("Extra"), sites="D1 P1 W1"))
    stops = ", ".join(f"pickup {id}, delivery {id}" for id in ids)
    second = "T2: take M2, pickup Extra, delivery Extra, return"
    page = show(long_day, plan(f"T1: take M1, {stops}, return", second))
    text = printed(page, tmp_path / "all.pdf", landscape=landscape)
    assert [text.count(id) for id in (*ids, "Extra")] == [2] * 31
    assert "All trucks · All days" in text
    page.select_option("#truck", "0")
    text = printed(page, tmp_path / "one.pdf", landscape=landscape)
    assert [text.count(id) for id in (*ids, "Extra")] == [2] * 30 + [0]
    assert "Truck T1 · All days" in text


def test_after_back_the_menus_and_the_panels_agree(show):
    page = show(SHIFTS, SHIFTS_PLAN)
    page.select_option("#truck", "1")
    page.select_option("#day", label="Fri 2 Jan")
    page.goto("about:blank")
    page.go_back()
    assert (page.input_value("#truck"), page.input_value("#day")) == ("1", "1")
    assert chosen(page) == dict.fromkeys(("trucks", "timeline"), "1")
    assert legs(page) == ["≈W1 to D1"]


def test_the_tip_of_a_tapped_bar_stays(tab, tmp_path):
    write_report(SHIFTS, SHIFTS_PLAN, tmp_path / "report.html")
    viewport = {"width": 390, "height": 700}
    page = tab.context.browser.new_page(viewport=viewport, has_touch=True, offline=True)
    page.goto((tmp_path / "report.html").as_uri())
    page.locator('#timeline [data-trip="0"] i.driving').nth(1).tap()
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert page.input_value("#truck") == "0"
    assert page.is_visible("#tip")
    assert "Driving" in page.inner_text("#tip")
    page.close()
