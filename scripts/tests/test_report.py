import shutil
from pathlib import Path
from xml.etree import ElementTree

from conftest import QUIET
from playwright.sync_api import sync_playwright

HOSTILE = "=1+1 <img src=x onerror=alert(1)>&"


def test_the_report_opens_offline_sorts_and_keeps_names_as_text(cmtrp, experiment):
    cmtrp("run", "e.toml", "--out", "out")
    cmtrp("report", "out")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_context(offline=True).new_page()
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(Path("out/report.html").resolve().as_uri())
        assert (len(requests), errors, page.locator("img").count()) == (1, [], 0)
        assert HOSTILE in page.locator("#instances td:first-child").all_inner_texts()
        for figure in ["convergence", "time-to-target", "performance-profile", "gaps", "evolution-curve", "map-plain"]:
            assert page.locator(f"#{figure} svg").bounding_box()["height"] > 100

        for descending in (False, True):
            page.locator("#instances th").get_by_text("Mean", exact=True).click()
            costs = [float(text) for text in page.locator("#instances td:nth-child(6)").all_inner_texts()]
            assert len(set(costs)) > 3 and costs == sorted(costs, reverse=descending)

    figures = {path.stem: ElementTree.parse(path) for path in Path("out/figures").glob("*.svg")}
    # An axis shortens a long name.
    assert any(HOSTILE[-20:] in text for text in figures["gaps"].getroot().itertext())
    assert "sweep-gap-alpha-nloop" in figures
