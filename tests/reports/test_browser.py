import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.support import ROOT

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@pytest.mark.skipif(BROWSER is None, reason="no Chromium is on PATH")
def test_the_report_in_a_browser(project):
    project.spec("for = 'e in I(n)'\ncheck = 'asc(e) < 3'", name="specs/zebra.toml")
    specs = [
        ROOT / "conjectures/errata/kappa-zeros.toml",
        ROOT / "conjectures/avoiding-021/ascent-symmetry.toml",
    ]
    project("run", *specs, "specs", "--max-n", 6, "--jobs", 1)
    address, problems, requests = Path("results/report.html").absolute().as_uri(), [], []
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=BROWSER) as browser:
        page = browser.new_page(viewport={"width": 1200, "height": 800})
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", problems.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        rows = page.locator("#summary tbody tr:visible")
        assert rows.count() == 5 and "at n = 4" in rows.first.inner_text()

        printed, corrected = (card.bounding_box() for card in page.locator(".erratum .claim").all())
        assert printed["y"] == corrected["y"] and printed["x"] < corrected["x"]

        page.fill("#filter", "zebra")
        assert rows.count() == page.locator(".spec:visible").count() == 1
        assert page.locator(".counterexample:visible svg circle").count() == 4
        page.fill("#filter", "symmetry")
        assert page.locator(".chart:visible rect").count() == 2 * 6
        page.fill("#filter", "")
        page.select_option("#verdict", "refuted")
        assert rows.count() == 2

        page.select_option("#verdict", "")
        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        light = page.evaluate("getComputedStyle(document.body).backgroundColor")
        page.emulate_media(color_scheme="dark")
        assert page.evaluate("getComputedStyle(document.body).backgroundColor") != light
    assert (problems, requests) == ([], [address])
