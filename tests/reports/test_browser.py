import re
import shutil
from math import factorial
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from harness import evaluate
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
        rows, (attention,) = (
            page.locator("#summary tr[data-claim]:visible"),
            page.locator("#attention li").all(),
        )
        assert rows.count() == 5 and "at n = 4" in attention.inner_text()
        assert attention.bounding_box()["y"] < rows.first.bounding_box()["y"]

        assert page.locator("#refuted li:visible").count() == 1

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

        page.select_option("#verdict", "proved")
        assert rows.count() == page.locator(".claim:visible .badge.qed").count() == 1
        assert page.locator("math:visible").first.bounding_box()["width"] > 10

        page.select_option("#verdict", "")
        page.select_option("#tag", label="paper")
        assert rows.count() == 4
        attention.locator("a").click()
        page.wait_for_selector(".claim:target:visible")
        assert page.url.endswith("#spec:zebra.1") and rows.count() == 5

        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        light = page.evaluate("getComputedStyle(document.body).backgroundColor")
        page.emulate_media(color_scheme="dark")
        assert page.evaluate("getComputedStyle(document.body).backgroundColor") != light
    assert (problems, requests) == ([], [address])


@pytest.mark.skipif(BROWSER is None, reason="no Chromium is on PATH")
def test_numbers_objects_and_groups(project):
    for name, source in [("a/x", "Theorem 10"), ("a/y", "Theorem 2"), ("b/z", "Section 1.2; after Euler")]:
        top = f'source = "Author (2020), {source}"\n'
        project.spec(
            "check = 'factorial(n) == n * factorial(n - 1)'", n="1..30", name=f"specs/{name}.toml", top=top
        )
    claim = """from = "I(n, '021')"\nto = 'BlackWhiteTrees(n - 1)'\nmap = 'tau'\nrandom = false"""
    project.spec(claim, n="1..4", name="specs/a/trees.toml", top='source = "Someone else"\n')
    assert (
        "Author (2020)\n  a  2 verified\n  b  1 verified\nOther sources\n  a  1 verified" in project.run().out
    )
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=BROWSER) as browser:
        page = browser.new_page(viewport={"width": 360, "height": 700})
        page.goto(Path("results/report.html").absolute().as_uri())
        parts = ["Author (2020) · a", "Author (2020) · b", "Other sources · a"]
        assert page.locator(".part > h2").all_inner_texts() == parts
        assert page.locator("h3").all_inner_texts() == [
            "Theorem 2. T",
            "Theorem 10. T",
            "Section 1.2. T",
            "T",
        ]
        assert page.locator("svg.ratios:visible").count() == 3
        tree = page.locator("figcaption").last.inner_text()
        assert re.fullmatch(r"y = (beta|omega)\(.*\)", tree) and evaluate(f"{tree[4:]} in BlackWhiteTrees(3)")

        number = page.locator(".long").nth(2 * (30 - 18))
        assert number.inner_text() == "2.6525…×1032"
        number.locator("button").click()
        assert number.inner_text().endswith(str(factorial(30)))
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.emulate_media(media="print")
        assert not page.locator("#filter").is_visible() and page.pdf().startswith(b"%PDF")
