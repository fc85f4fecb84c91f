import math
import tomllib
from statistics import NormalDist

import numpy as np
import pytest

import infillnet
from infillnet.assessment.entered.resolved_building import resolve_building
from infillnet.assessment.verdict import assess
from tests.assessment.buildings import SINGLE, assessed, block, significant_agr
from tests.assessment.random_buildings import random_building, weights_t
from tests.helpers import PORTAL

PARTS = ("earthquakes", "capacity", "inputs")


def uncertain(name, **distribution):
    return {"uncertain": {"samples": 20, name: distribution}}


def near_collapse(building):
    return infillnet.assess(building)["limit_states"]["near_collapse"]


def test_the_betas_and_the_probability_by_hand():
    result = assessed(
        SINGLE + '[uncertain]\nmasonry_fk_mpa = { distribution = "lognormal", cov = 0.3 }', {"= 1.0": "= 3.0"}
    )
    for years, state in zip((225, 475, 2475), result["limit_states"].values(), strict=True):
        assert state["beta"] == pytest.approx(math.hypot(0.29, *(state[f"beta_{part}"] for part in PARTS)))
        demand_sa = 3.0 * (years / 475) ** (1 / 3) * 1.2 * 2.5 * min(0.5 / state["t_star_s"], 1)
        expected = NormalDist().cdf(math.log(demand_sa / state["median_sa_m_per_s2"]) / state["beta"])
        assert state["probability"] == pytest.approx(expected) and 0 < state["beta_inputs"] < 0.2
    assert significant_agr(result) == pytest.approx(significant_agr(assessed(SINGLE)))


def test_the_median_and_the_chance_leave_out_the_importance_factor():
    usual = near_collapse(block())
    important = near_collapse(block(site={"importance_class": "IV"}))
    assert important["agr_m_per_s2"] == pytest.approx(usual["agr_m_per_s2"] / 1.4)
    for key in ("median_agr_m_per_s2", "median_sa_m_per_s2", "probability", "beta"):
        assert important[key] == pytest.approx(usual[key])
    row = infillnet.assess([block()]).iloc[0]
    plateau_share = min(0.5 / row.near_collapse_t_star_s, 1)
    assert row.near_collapse_median_sa_m_per_s2 == pytest.approx(3 * plateau_share * usual["median_agr_m_per_s2"])


def test_a_pass_with_a_high_chance_says_so():
    def notes(**uncertain):
        result = infillnet.assess(block(uncertain={"samples": 20, **uncertain}))
        assert result["verdict"] == "passes"
        return " ".join(result["notes"])

    assert "Though it passes" in notes(agr_m_per_s2={"distribution": "uniform", "min": 4, "max": 5})
    assert "Though it passes" not in notes()


def slender_portal(**changes):
    """Its period is beyond TC, so agR grows like the roof's displacement, and that like the columns' rotation."""
    frame = PORTAL | {"name": "A", "position_m": 0, "column_load_kn": 900, "concrete_fck_mpa": 20} | changes
    frame |= {"beam_width_mm": 3000, "beam_steel_mm2": 150_000}
    floors = {"floor_masses_t": [200], "storey_height_mm": 3000, "knowledge_level": "KL3"}
    return {"site": {"agr_m_per_s2": 1, "ground": "A"}, "building": floors, "frames": [frame]}


def test_the_scatter_of_a_rotation_goes_through_the_demand_rule():
    states = infillnet.assess(slender_portal(stirrups_mm2_per_m=5000))["limit_states"]
    assert states["near_collapse"]["t_star_s"] > 0.4 and "rotation" in states["near_collapse"]["expected_governed_by"]
    assert states["significant_damage"]["beta_capacity"] == pytest.approx(0.53, abs=0.01)
    assert states["damage_limitation"]["beta_capacity"] == pytest.approx(0.3, abs=0.01)
    # Without gamma_el, the rotation is 1.5 times that of the verdict.
    verdicts_percent = 100 * states["near_collapse"]["roof_without_torsion_mm"] / 3000
    assert states["near_collapse"]["expected_drift_percent"] == pytest.approx(1.5 * verdicts_percent, rel=0.01)


def test_the_scatter_of_shear_before_yield_is_that_of_its_formula():
    strong = {"column_steel_mm2": 9000, "stirrups_mm2_per_m": "d6/300", "column_load_kn": 0}
    building = slender_portal(**strong)
    building["building"]["floor_masses_t"] = [17]
    state = near_collapse(building)
    assert "shear" in state["expected_governed_by"] and state["beta_capacity"] == pytest.approx(0.19, abs=0.015)


def scaled(building, name, factor):
    """The building as a user would enter it with another value, whose masses and weight then still agree."""
    floors = dict(building["building"])
    frames = building["frames"]
    weights = weights_t(frames, floors)
    if name == "floor_masses_t":
        (frame,) = frames
        added_kn_per_m = (factor - 1) * weights * 9.81 / (sum(frame["bay_length_mm"]) / 1000)
        frames = [frame | {"floor_load_kn_per_m": (frame["floor_load_kn_per_m"] + added_kn_per_m).tolist()}]
    elif name == "storey_height_mm":
        floors |= {key: floors[key] * factor for key in (name, "ground_storey_height_mm")}
    else:
        frames = [frame | {name: np.multiply(frame[name], factor).tolist()} for frame in frames]
    growth = weights_t(frames, floors).sum() / weights.sum()
    floors["floor_masses_t"] = np.multiply(floors["floor_masses_t"], growth).tolist()
    return building | {"building": floors, "frames": frames}


def expected_agr(building):
    (direction,) = assess(resolve_building(building, "")).directions
    return direction.pushover.limit_states["near_collapse"].fragility.limit.agr_m_per_s2


@pytest.mark.parametrize(
    "name",
    [
        "concrete_fck_mpa",
        "column_steel_mm2",
        "infill_thickness_mm",
        "floor_load_kn_per_m",
        "floor_masses_t",
        "storey_height_mm",
    ],
)
def test_the_samples_scatter_as_buildings_do_that_are_entered_one_by_one(name):
    building = random_building(7, 1)  # in it, the same pushes govern every sample
    building["frames"] = building["frames"][:1]  # the samples keep the torsion of the building as entered
    building["building"]["floor_masses_t"] = (1.1 * weights_t(building["frames"], building["building"])).tolist()
    factors = 0.9 + 0.2 * (np.arange(20) + 0.5) / 20
    logs = np.log([expected_agr(scaled(building, name, factor)) for factor in factors])
    entered = near_collapse(building)
    sampled = near_collapse(building | uncertain(name, distribution="uniform", min=0.9, max=1.1))
    assert sampled["beta_inputs"] == pytest.approx(logs.std(), rel=1e-3) and logs.std() > 1e-3
    shift = math.exp(logs.mean()) / expected_agr(building)
    assert sampled["median_sa_m_per_s2"] == pytest.approx(shift * entered["median_sa_m_per_s2"], rel=1e-4)


def test_an_uncertain_site_changes_the_probability_and_not_the_curve():
    building = tomllib.loads(SINGLE)
    wide = {"uncertain": {"samples": 2000, "agr_m_per_s2": {"distribution": "lognormal", "cov": 0.6}}}
    entered = near_collapse(building)
    sampled = near_collapse(building | wide)
    beta = math.sqrt(math.log(1 + 0.6**2))
    margin = math.log(entered["demand_agr_m_per_s2"] / entered["median_agr_m_per_s2"]) - beta**2 / 2
    assert sampled["probability"] == pytest.approx(
        NormalDist().cdf(margin / math.hypot(beta, entered["beta"])), rel=2e-3
    )
    assert sampled["beta"] == pytest.approx(entered["beta"], abs=1e-4)


def test_samples_that_do_not_stand_count_as_the_weakest_and_get_a_note():
    building = tomllib.loads(SINGLE)
    usual = infillnet.assess(building | uncertain("floor_load_kn_per_m", distribution="uniform", min=1.0, max=2.0))
    overloaded = infillnet.assess(
        building | uncertain("floor_load_kn_per_m", distribution="uniform", min=1.0, max=12.0)
    )
    assert "samples do not stand" in " ".join(overloaded["notes"])
    assert "samples do not stand" not in " ".join(usual["notes"])
    medians = [each["limit_states"]["near_collapse"]["median_agr_m_per_s2"] for each in (usual, overloaded)]
    assert 0 < medians[1] < 0.8 * medians[0]
