"""What the tests in a real browser share."""

import os
import shutil
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import infillnet

BROWSER = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
WITH_THE_SERVER = [pytest.mark.slow, pytest.mark.xdist_group("page")]
IN_A_BROWSER = [pytest.mark.skipif(not BROWSER, reason="no Chromium on PATH or in CHROMIUM"), *WITH_THE_SERVER]
START = {"bays": 3, "storeys": 3, "bay_length_mm": 4500, "storey_height_mm": 3000, "floor_load_kn_per_m": 20}
START |= {"section": 4, "concrete": "C25/30", "masonry": "hollow-clay-medium"}


def shown_kn(frame, method="pushover"):
    return f"{float(f'{infillnet.analyze([frame], method).capacity_kn[0]:.3g}'):g} kN"


def wait_for_answer(page):
    page.wait_for_function("() => document.querySelector('#results').ariaBusy === 'false'")


def open_frame(page, **changes):
    """Load the address of the first frame with these changes."""
    page.goto(f"{page.url.partition('?')[0]}?{urlencode(START | changes)}")
    wait_for_answer(page)


def expect_peak(page, **changes):
    wait_for_answer(page)
    expect(page.locator("#peak .figure")).to_have_text(shown_kn(START | changes))
    expect(page.locator("#old")).to_be_hidden()


def fill(page, **texts):
    for name, text in texts.items():
        page.locator(f"[name={name}]").evaluate("field => field.closest('details')?.setAttribute('open', '')")
        page.fill(f"[name={name}]", text)


def panel(page, storey, bay):
    return page.get_by_role("button", name=f"Storey {storey}, bay {bay}", exact=True)


def click_panel(page, storey, bay):
    panel(page, storey, bay).click()
