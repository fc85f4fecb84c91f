import random
import re
import tomllib
from pathlib import Path

import pytest

import infillnet
from infillnet.assessment.entered.resolved_building import resolve_building
from infillnet.assessment.verdict import assess
from infillnet.reports import pages
from infillnet.reports.buildings.sheet import write_assessment_sheet
from infillnet.reports.drawing import RATIO_COLOURS
from tests.assessment.buildings import JACKET, WRAP, block
from tests.assessment.random_buildings import sheared_by_a_strut
from tests.helpers import EXAMPLES
from tests.reports.checker import checked_lines

SUPPORTS = ("four_edges", "three_edges", "top_and_bottom", "both_sides", "base")


@pytest.fixture(autouse=True)
def _without_pictures(monkeypatch):
    monkeypatch.setattr(pages.Plot, "data_url", "")


def example():
    return tomllib.loads((EXAMPLES / "building.toml").read_text())


def sheet_of(content):
    write_assessment_sheet(assess(resolve_building(content, "building")), Path("sheet.html"))
    return Path("sheet.html").read_text(encoding="utf-8")


def varied_panel(panel, number, chance):
    supports = SUPPORTS[number % len(SUPPORTS)]
    reinforcement = chance.choice([{"mesh_mm2_per_m": 50}, {"fibre_tension_mpa": 0.5}])
    layer = {"thickness_mm": 40, "anchored": chance.random() < 0.7, "faces": chance.choice([1, 2]), **reinforcement}
    optional = {"alpha_2": 0.04, "cohesion_mpa": 0.3, "period_s": 0.1, "strut_force_kn": 900, "overlap_mm": 60}
    return panel | {
        "name": str(number),
        "storey": chance.randint(1, 3),
        "supports": supports,
        "head_joints_mortared": supports in ("three_edges", "both_sides") or chance.random() < 0.5,
        "overlay": layer | {"axial_load_kn_per_m": chance.choice([0, 20])},
        **{key: value for key, value in optional.items() if chance.random() < 0.4},
    }


def test_the_base_shear_of_the_example_can_be_followed():
    page = sheet_of(example())
    assert "Fb = Sd·M·lam" in page and "= 1.6 · 370 · 0.85<" in page  # 0.8 * 1.2 * 2.5 / 1.5, and 135 + 135 + 100
    assert "hollow-clay-strong" in page and "sig_1_mpa" not in page


@pytest.mark.parametrize("seed", range(6))
def test_every_line_works_out_from_its_printed_numbers(seed):
    content = example()
    chance = random.Random(seed)
    content["site"] |= {"agr_m_per_s2": chance.uniform(0.5, 4), "ground": chance.choice("ABD")}
    content["site"] |= {"spectrum_type": 1 + seed % 2, "importance_class": "III", "damping_percent": 4 + seed}
    content["building"] |= {"behaviour_factor": 3, "regular_in_elevation": seed < 3, "plane_models": seed != 1}
    content["building"]["mass_centre_m"] = chance.uniform(4, 6)
    content["frames"][2] |= {"stirrups_mm2_per_m": chance.choice([200, 900]), "opening_ratio": chance.choice([0, 0.3])}
    content["panels"] = [varied_panel(content["panels"][0], number, chance) for number in range(10)]
    assert checked_lines(sheet_of(content)) > 500


OPEN = {"*": {"open_ground_storey": True}}
CLOSE = {"stirrups_mm2_per_m": "d12/70"}
THIN_WRAP = WRAP | {"layers": 1, "layer_thickness_mm": 0.02, "fibre_e_mpa": 10_000}
WEAK_JACKET = JACKET | {"stirrups_mm2_per_m": "d6/400", "column_steel_mm2": "12d25"}


@pytest.mark.parametrize(
    ("building", "words"),
    [
        (block(), "EN 1998-3:2005, A.12"),
        (block({"*": {"stirrups_mm2_per_m": 600}}), "assumed as for two legs"),
        (block() | {"wraps": [THIN_WRAP]}, "At which the web crushes"),
        (block(OPEN) | {"jackets": [WEAK_JACKET]}, "0.9·"),
        (sheared_by_a_strut(), "Elwood and Moehle"),
        (sheared_by_a_strut() | {"wraps": [THIN_WRAP]}, "asw/1000·fy + tw"),
        (block({"*": CLOSE | {"seismic_detailing": True}}), "Its confined share"),
        (block(OPEN) | {"wraps": [WRAP]}, "The share that it confines"),
        (block(OPEN, building={"limit_states": "damage_limitation"}) | {"wraps": [WRAP]}, "min(thy, 0.75·thu)"),
        (block({"*": CLOSE}, building={"limit_states": "damage_limitation"}), "The most that a storey may have"),
        (block({"*": {"masonry": "no-wall", "floor_load_kn_per_m": 27}}) | {"jackets": [JACKET]}, "end of storey"),
    ],
)
def test_the_governing_check_can_be_recomputed_and_is_at_its_capacity(building, words):
    page = sheet_of(building)
    part = page[page.index("<h2>The governing check") : page.index("<h2>Limit states")]
    assert words in part and checked_lines(part) and checked_lines(page)
    assert float(re.search(r"ratio = ([\d.]+) <", part)[1]) == pytest.approx(1, abs=0.003)


def test_the_chance_can_be_recomputed_with_the_sites_scatter():
    uncertain = {name: {"distribution": "lognormal", "cov": 0.4} for name in ("agr_m_per_s2", "masonry_fk_mpa")}
    building = block(site={"importance_class": "III"}, uncertain={"samples": 20, **uncertain})
    page = sheet_of(building)
    printed = re.findall(r'data-value="([^"]+)">= 100 · \(0 \+', page)
    states = infillnet.assess(building)["limit_states"].values()
    assert list(map(float, printed)) == pytest.approx([100 * state["probability"] for state in states])
    assert checked_lines(page) and all(state["beta_site"] > 0.3 for state in states)


def test_the_sheet_starts_with_its_conclusion_and_colours_each_member():
    page = sheet_of(block(OPEN))
    parts = ("<b>Fails.</b>", "by shear in storey 1", "What limits the trust", "The next step", "<svg", "<h2>The site")
    assert list(map(page.index, parts)) == sorted(map(page.index, parts))
    colours = re.findall(r'<line class="ratio"[^>]*stroke="(#\w+)"', page)
    assert len(colours) == 108 and sum(colour in list(RATIO_COLOURS.values())[3:] for colour in colours) == 15


def test_a_building_without_a_curve_has_a_sheet():
    slender = block({"*": {"column_depth_mm": 130, "column_width_mm": 900, "masonry": "no-wall"}})
    slender["building"] |= {"storey_height_mm": 9000}
    assert "There is no curve" in sheet_of(slender)
