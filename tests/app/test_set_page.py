"""`ttcrp sets describe`."""

import re
from urllib.parse import unquote

import pytest

from tests.app.test_sets import ttcrp

CREDIT = "<img/src=x>Hà&Co"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        ttcrp("generate --requests 12 --requests 5 --witness -o 'set #1'")
        ttcrp("generate --requests 100 --recipe published -o 'set #1'")
        ttcrp(f"sets submit 'set #1' N-5-0 'set #1/witnesses/N-5-0.json' --credit {CREDIT}")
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
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390
    for order in (["N-5-0", "N-12-0", "N-100-0"], ["N-100-0", "N-12-0", "N-5-0"]):
        tab.click("#features th button:text-is('requests')")
        assert tab.locator("#features tbody th").all_inner_texts() == order
    assert errors == []
