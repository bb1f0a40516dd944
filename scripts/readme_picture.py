"""Makes docs/images/report.png: the page that `ttcrp demo` writes, with its first truck chosen.

    python scripts/readme_picture.py

It needs chromium on the PATH, and the `dev` extra.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "report.png"
WIDTH_PX, HEIGHT_PX = 1400, 900
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "ttcrp", "demo", "-o", folder], check=True)
        (page,) = Path(folder).glob("*.html")
        PICTURE.write_bytes(screenshot(page))
    print(f"Wrote {PICTURE}")


def screenshot(page: Path) -> bytes:
    """All but the footer."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
        tab = browser.new_page(viewport={"width": WIDTH_PX, "height": HEIGHT_PX}, offline=True)
        tab.goto(page.as_uri())
        tab.select_option("#truck", index=1)
        height = tab.evaluate("document.querySelector('footer').offsetTop")
        return tab.screenshot(
            full_page=True, clip={"x": 0, "y": 0, "width": WIDTH_PX, "height": height}
        )


if __name__ == "__main__":
    main()
