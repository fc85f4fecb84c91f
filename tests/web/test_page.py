"""The page in a real browser, against `infillnet serve`."""

import os
import shutil
import subprocess

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

import infillnet
from tests.helpers import COMMAND, EXAMPLES, free_port, listens, wait_until

BROWSER = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
pytestmark = [
    pytest.mark.skipif(not BROWSER, reason="no Chromium on PATH or in CHROMIUM"),
    pytest.mark.slow,
    pytest.mark.xdist_group("page"),
]
START = {"bays": 3, "storeys": 3, "bay_length_mm": 4500, "storey_height_mm": 3000, "floor_load_kn_per_m": 20}
START |= {"section": 4, "concrete": "C25/30", "masonry": "hollow-clay-medium"}


@pytest.fixture(scope="module")
def browser_and_address():
    port = free_port()
    with subprocess.Popen([*COMMAND, "serve", "--port", str(port)]) as server, sync_playwright() as playwright:
        try:
            wait_until(lambda: listens(port))
            yield playwright.chromium.launch(executable_path=BROWSER), f"http://127.0.0.1:{port}/"
        finally:
            server.terminate()


@pytest.fixture
def page(browser_and_address):
    browser, address = browser_and_address
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: address in request.url or faults.append(request.url))
    page.goto(address)
    expect(page.locator("#peak .figure")).to_contain_text("kN", timeout=30_000)
    yield page
    page.close()
    assert not faults


def shown_kn(frame, model):
    return f"{float(f'{infillnet.predict(frame, model).capacity_kn[0]:.3g}'):g} kN"


def test_results_and_drawing_follow_the_inputs(page):
    expect(page.locator("#first_failure .figure")).to_have_text(shown_kn(START, "strut"))
    expect(page.locator("#drawing .strut")).to_have_count(9)
    page.fill("[name=bays]", "2")
    page.select_option("[name=masonry]", "hollow-clay-weak")
    expect(page.locator("#peak .figure")).to_have_text(
        shown_kn(START | {"bays": 2, "masonry": "hollow-clay-weak"}, "pushover")
    )
    expect(page.locator("#drawing .strut")).to_have_count(6)
    expect(page.locator("#curve .reached")).to_have_count(1)
    expect(page.locator("[name=infill_thickness_mm]")).to_have_attribute("placeholder", "80")


def test_outside_the_domain_and_outside_a_method_it_says_so(page):
    page.fill("[name=storeys]", "8")
    expect(page.locator("#first_failure .alert")).to_contain_text("Do not rely on this number")
    page.check("[name=open_ground_storey]")
    expect(page.locator("#first_failure .alert")).to_contain_text("does not apply")
    expect(page.locator("#first_failure .figure")).to_be_empty()


def test_a_bad_value_takes_the_old_numbers_away_and_stays_text(page):
    page.fill("[name=bay_length_mm]", "<img src=x>")
    expect(page.locator("#problem")).to_contain_text("bay_length_mm is '<img src=x>'")
    expect(page.locator("#cards")).to_be_hidden()


def test_a_dropped_spreadsheet_comes_back(page):
    make = "text => { const d = new DataTransfer(); d.items.add(new File([text], 'mine.csv')); return d; }"
    dropped = page.evaluate_handle(make, (EXAMPLES / "frames.csv").read_text())
    with page.expect_download() as download:
        page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    assert download.value.suggested_filename == "mine-results.csv"
    expected = infillnet.predict(EXAMPLES / "frames.csv").capacity_kn.tolist()
    assert pd.read_csv(download.value.path()).capacity_kn.tolist() == pytest.approx(expected)
    expect(page.locator("#upload")).to_contain_text("Note: from default: cover_mm = 30")


def test_it_fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
