import random
import tomllib
from pathlib import Path

import pytest

from infillnet.assessment.entered.resolved_building import resolve_building
from infillnet.assessment.verdict import assess
from infillnet.reports import pages
from infillnet.reports.buildings.sheet import write_assessment_sheet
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
