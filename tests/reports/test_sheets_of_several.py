"""A comparison of options and a stock conclude, and all three kinds of sheet fit a phone and A4."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import tomlkit
from playwright.sync_api import sync_playwright

from tests.assessment.random_buildings import better_with_windows
from tests.helpers import FAULTS, infillnet
from tests.web.browsing import BROWSER

STOCK = pd.DataFrame(
    {
        "name": ["quiet", "<i>shop</i>", "school", "lost", "twisted"],
        "based_on": ["block.toml", "block-open.toml", "block.toml", "nothing.toml", "block.toml"],
        "agr_m_per_s2": [0.3, 0.85, 1.2, 1, 0.1],
        "mass_centre_m": [None, None, None, None, 10],
    }
)


@pytest.fixture(autouse=True)
def _buildings():
    shutil.copytree(FAULTS / "buildings", ".", dirs_exist_ok=True)
    STOCK.to_csv("stock.csv", index=False)


def sheet_of(*files):
    shown = infillnet("assess", *files, "--sheet", "sheet.html").stdout
    return shown, Path("sheet.html").read_text(encoding="utf-8")


def test_a_comparison_names_the_best_and_says_why_each_other_fails():
    for text in sheet_of("block-open.toml", "unknown-stirrups.toml", "block.toml", "half-masses.toml"):
        assert "The best option is “Block, solid walls”. It is the only one that passes" in text
        assert text.count("The building fails damage limitation, significant damage and near collapse, by shear") == 2
        assert "count as none" in text and "floor 1 has a mass of" in text and "median Sa" not in text
    shown, _ = sheet_of("wide-stirrups.toml", "block-open.toml")
    assert shown.startswith("No option passes. The nearest is “Block, open ground storey”")


def test_a_comparison_says_why_weaker_walls_rank_higher():
    Path("solid.toml").write_text(tomlkit.dumps(better_with_windows()))
    Path("windows.toml").write_text('based_on = "solid.toml"\n[[frames]]\nname = "*"\nopening_ratio = 0.2')
    assert all("A strong wall can shear a weak column" in text for text in sheet_of("solid.toml", "windows.toml"))
    assert not any("A strong wall" in text for text in sheet_of("block.toml", "block-open.toml"))


def test_a_stock_marks_the_buildings_whose_stirrups_are_in_doubt():
    Path("stock.csv").write_text("name,based_on\nknown,block.toml\nunknown,unknown-stirrups.toml")
    _, page = sheet_of("stock.csv")
    assert re.findall(r"shear, storey 1( †)?<", page) == [" †", ""]


def test_a_stock_is_sorted_by_need_with_demand_beside_capacity():
    shown, page = sheet_of("stock.csv")
    assert shown.startswith("Of 5 buildings, 2 fail, 1 passes, 1 has no verdict and 1 could not be assessed.")
    assert re.findall(r'class="name lead">([^<]+)<', page) == ["&lt;i&gt;shop&lt;/i&gt;", "school", "twisted", "quiet"]
    demands, capacities = (re.findall(rf'data-label="{label}">([\d.]+)<', page) for label in ("site", "withstands"))
    assert demands == ["0.850", "1.20", "0.100", "0.300"] and capacities[1] == capacities[3]
    assert "cannot read" in page and "three-dimensional" in page and "<i>shop" not in page


@pytest.mark.slow
@pytest.mark.xdist_group("page")
@pytest.mark.skipif(not BROWSER, reason="no Chromium on PATH or in CHROMIUM")
def test_no_sheet_is_wider_than_a_phone_or_than_a4():
    overflowing = """() => [document.documentElement, ...document.querySelectorAll('table')]
        .filter(part => part.scrollWidth > Math.min(part.clientWidth, innerWidth) + 1).length"""
    infillnet("assess", "block-open.toml", "--propose", "retrofit.toml")
    sheets = [sheet_of(*files)[1] for files in (["retrofit.toml"], ["block.toml", "retrofit.toml"], ["stock.csv"])]
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER).new_page()
        for sheet in sheets:
            page.set_content(sheet)
            for media, width in (("screen", 390), ("print", 673)):  # A4 less its margins
                page.emulate_media(media=media)
                page.set_viewport_size({"width": width, "height": 800})
                assert page.evaluate(overflowing) == 0
