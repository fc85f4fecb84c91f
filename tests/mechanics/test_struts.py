"""Widths, openings and backbones. The references are in metres."""

import math
from dataclasses import replace

import numpy as np
import pytest

from infillnet.mechanics import backbones, openings, widths
from infillnet.mechanics.panel import Panel
from tests.helpers import reference


def bay_of(given, **more):
    length, height = 1000 * given["B"], 1000 * given["H"]
    panel = Panel(length, height, length, height, 1000 * given["t"], given["Em"])
    return widths.Bay(panel, given["E"], 1e12 * given["Ic"], 1e12 * given["Ib"], **more)


(OTHERS,) = reference("haupt")["other_widths"]
BAY = bay_of(OTHERS["input"], column_area=7000, beam_area=7000, poisson=0.0)
STIFFNESS = 6650 * 500 * 300 * (25 / 34) / math.hypot(5000, 3000)


@pytest.mark.parametrize("example", reference("printed")["haupt_width"], ids=lambda e: e["source"])
def test_haupts_variant(example):
    given = example["input"]
    strut, angle = widths.haupt_strut(bay_of(given), given["alpha_rad"]), math.atan2(given["H"], given["B"])
    a_c, a_b = strut.column_contact / 1000, strut.beam_contact / 1000
    found = {"a_c": a_c, "a_b": a_b, "lam_c": math.pi / (1.5 * a_c), "lam_b": math.pi / (1.5 * a_b)}
    found |= {"w1": strut.corner_width / 1000, "w2": strut.centre_width / 1000, "l1": strut.corner_length / 1000}
    found |= {"l1y": a_b * math.cos(angle), "l1x": a_c * math.sin(angle)}
    assert {name: found[name] for name in example["printed"]} == pytest.approx(example["printed"], abs=0.005)


def test_the_other_widths_of_haupts_example():
    found = {name: float(width(BAY)) / 1000 for name, width in widths.WIDTHS.items()}
    found |= {"d": BAY.panel.diagonal / 1000, "lam": 1000 * BAY.lam, "lamH": BAY.lam_h}
    found |= dict(zip(("hc", "hb", "b1", "b2"), np.array(widths.pubal_lengths(BAY)) / 1000, strict=True))
    assert {name: found[name] for name in OTHERS["printed"]} == pytest.approx(
        OTHERS["printed"], abs=OTHERS["tolerance"]
    )
    recomputed = {name: value for name, value in OTHERS["recomputed"].items() if name != "tms_402"}
    assert {name: found[name] for name in recomputed} == pytest.approx(recomputed, abs=1e-4)
    assert (found["holmes"], found["paulay_priestley"]) == pytest.approx((5.831 / 3, 5.831 / 4), abs=1e-4)
    assert found["decanini_fantin_cracked"] == pytest.approx(OTHERS["recomputed"]["bertoldi"], abs=1e-4)


def test_papias_width_by_hand():
    lam_star = 6650 / 210_000 * (300 * 3000 / 7000) * (0.36 + 5 / 12)
    assert widths.papia(BAY) == pytest.approx(0.249 / (1 + 0.25 * 2 / 3) * lam_star**-0.146 * 5830.95, rel=1e-5)


def test_papias_width_with_the_usual_poisson_ratio():
    bay = bay_of(OTHERS["input"], column_area=7000, beam_area=7000)
    lam_star = 6650 / 210_000 * (300 * 3000 / 7000) * (0.36 + 5 / 12)
    assert widths.papia(bay) == pytest.approx(0.26936 / (1 + 0.25 * 2 / 3) * lam_star**-0.1525 * 5830.95, rel=1e-5)


@pytest.mark.parametrize(
    ("lam_h", "uncracked", "cracked", "bertoldi"),
    [
        (3.1, 0.32629, 0.23806, 0.24135),
        (3.2, 0.31875, 0.23094, 0.23094),
        (7.8, 0.18090, 0.10064, 0.10064),
        (8.0, 0.17913, 0.09875, 0.09875),
    ],
)
def test_each_branch_of_the_widths_by_hand(lam_h, uncracked, cracked, bertoldi):
    bay = replace(BAY, column_inertia=BAY.column_inertia * (BAY.lam_h / lam_h) ** 4)
    names = ("decanini_fantin_uncracked", "decanini_fantin_cracked", "bertoldi")
    shares = [widths.WIDTHS[name](bay) / bay.panel.diagonal for name in names]
    assert shares == pytest.approx([uncracked, cracked, bertoldi], abs=1e-5)


def test_bertoldi_gives_no_strut_wider_than_it_is_long():
    assert np.isnan(widths.bertoldi(bay_of(OTHERS["input"] | {"Ic": 1.0})))


def test_opening_factors():
    assert [float(factor(0.0)) for factor in openings.OPENINGS.values()] == [1] * 5
    assert openings.asce41(np.array([0.2, 0.6])) == pytest.approx([0.6, 0])
    assert openings.al_chaar(0.5) == pytest.approx(0.35)
    assert openings.papia(np.array([0.25, 1])) == pytest.approx([0.364, 0.004], abs=5e-4)
    assert openings.mondal_jain(np.array([0.049, 0.05, 0.2, 0.4])) == pytest.approx([1, 0.87, 0.48, 0])
    assert openings.decanini(0.25) == pytest.approx(0.55 * math.exp(-0.035 * 25) + 0.44 * math.exp(-0.025 * 50))


def test_sassun_peaks_and_levels_off_at_fixed_drifts():
    backbone, peak = backbones.backbone_named("sassun", BAY, 500, (4, 0.2, 0.3)), 0.3 * 300 * 5000
    assert backbone.forces == pytest.approx((0.7 * peak, peak, 0.1 * peak))
    height = BAY.panel.storey
    assert backbone.displacements == pytest.approx((0.25 * peak / STIFFNESS, 0.0046 * height, 0.0188 * height))


def test_de_risi():
    backbone, peak = backbones.backbone_named("de_risi", BAY, 500, (4, 0.2, 0.3)), 0.3 * 300 * 5000
    assert backbone.forces == pytest.approx((0.7 * peak, peak, 0))
    assert backbone.displacements == pytest.approx(np.array([0.25, 1.25, 11.25]) * peak / STIFFNESS)
    assert backbone.reduced(0.5).displacements == backbone.displacements


def test_panagiotakos_fardis():
    backbone = backbones.backbone_named("panagiotakos_fardis", BAY, 500, (4, 0.2, 0.3), peak_factor=1.25)
    cracking, elastic = 450_000, 0.4 * 6650 * 300 * 5 / 3
    assert backbone.forces == pytest.approx((cracking, 1.25 * cracking, 0.01 * cracking))
    at_peak = 1.25 * cracking / STIFFNESS
    assert backbone.displacements == pytest.approx((cracking / elastic, at_peak, at_peak + 124 * cracking / elastic))
    usual = backbones.backbone_named("panagiotakos_fardis", BAY, 500, (4, 0.2, 0.3))
    assert usual.peak_force == pytest.approx(1.3 * cracking)


def test_bertoldi_takes_the_weakest_mode():
    sin, cos, lam_h, share = 3 / 34**0.5, 5 / 34**0.5, 6.2576, 500 / 5830.95
    expected = (
        1.16 * 4 * 0.6 / (0.707 + 0.01 * lam_h),
        1.12 * 4 * sin * cos / (0.707 * lam_h**-0.12 + 0.01 * lam_h**0.88),
        (1.2 * sin + 0.45 * cos) * 0.2 / share,
        0.6 * 0.3 / share,
    )
    assert backbones.bertoldi_stresses(BAY, 500, 4, 0.2, 0.3) == pytest.approx(expected, rel=1e-4)
    peak = min(expected) * 300 * 500 * cos
    backbone = backbones.bertoldi(BAY, 500, 4, 0.2, 0.3)
    assert backbone.forces == pytest.approx((0.8 * peak, peak, 0.35 * peak), rel=1e-4)
    assert backbone.displacements == pytest.approx(np.array([0.2, 1, 33.5]) * peak / STIFFNESS, rel=1e-4)
