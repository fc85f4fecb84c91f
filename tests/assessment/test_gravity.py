"""Floor loads that follow from the masses, and loads and masses that disagree."""

import tomllib

import numpy as np
import pytest

import infillnet
from infillnet import InputError
from infillnet.assessment.entered.resolved_building import resolve_building
from infillnet.assessment.verdict import assess
from tests.assessment.buildings import block, significant_agr
from tests.assessment.random_buildings import random_building
from tests.helpers import FAULTS

LOAD = "floor_load_kn_per_m"
UNLOADED = {"*": {LOAD: None}}
LENGTH_M = 16.8
# For each metre of the block's length, in kN: three beams, fifteen columns and two walls.
MEMBERS = 3 * 25 * 0.5 * 0.3 + 15 * 25 * 0.35 * 0.3 * 3 / LENGTH_M
WALLS = 2 * 12 * 0.24 * 3
FLOOR_SLAB = 190 * 9.81 / LENGTH_M - MEMBERS - WALLS
ROOF_SLAB = 150 * 9.81 / LENGTH_M - MEMBERS


def first_floor_loads(content, direction=0):
    frames = resolve_building(content, "block").directions[direction].frames
    return [frames.frame(row)[LOAD][0, 0] for row in range(len(frames))]


def test_a_building_without_loads_is_the_one_with_them_typed():
    derived = infillnet.assess(FAULTS / "buildings/no-floor-loads.toml")
    slabs = np.array([FLOOR_SLAB] * 3 + [ROOF_SLAB])
    shares = {"A": 1 / 4, "B": 1 / 2, "C": 1 / 4}
    loads = {name: {LOAD: (share * slabs).tolist()} for name, share in shares.items()}
    typed = infillnet.assess(block(loads | {"*": {"open_ground_storey": True}}))
    assert significant_agr(derived) == pytest.approx(significant_agr(typed), rel=1e-4)
    assert significant_agr(derived) < 1.14  # that of block-open.toml, whose typed loads are lighter
    assert derived["gravity"]["derived_floor_loads_kn_per_m"]["B"] == pytest.approx(slabs / 2)
    assert typed["gravity"]["derived_floor_loads_kn_per_m"] == {}
    assert [floor["frames_weight_t"] for floor in derived["gravity"]["floors"]] == pytest.approx([190, 190, 190, 150])


@pytest.mark.parametrize(
    ("frames", "plan", "shares"),
    [
        ({"B": {"position_m": 3}}, {}, [1.5 / 11, 5.5 / 11, 4 / 11]),
        ({}, {"width_m": 14}, [4.25 / 14, 5.5 / 14, 4.25 / 14]),
        ({"*": {"position_m": 0, LOAD: None}}, {}, [1 / 3, 1 / 3, 1 / 3]),
    ],
)
def test_a_frame_carries_its_strip_of_the_floor(frames, plan, shares):
    assert first_floor_loads(block(UNLOADED | frames, building=plan)) == pytest.approx(FLOOR_SLAB * np.array(shares))


def test_frames_in_one_line_share_its_strip_by_their_lengths():
    content = block(UNLOADED | {"A": {"bays": 1}, "B": {"bays": 3, "position_m": 0}})
    loads = first_floor_loads(content)
    assert loads == pytest.approx([loads[0]] * 3)


def test_frames_without_a_load_take_what_the_others_leave():
    assert first_floor_loads(block({"B": {LOAD: None}})) == pytest.approx([14, FLOOR_SLAB - 28, 14])
    with pytest.raises(InputError, match=r"leave 9\.2 t of floor 1 for frame B, whose share of the plan is 64\.5 t"):
        first_floor_loads(block({"*": {LOAD: 35}, "B": {LOAD: None}}))


def test_walls_that_outweigh_a_frames_share_stay_on_that_frame():
    loads = first_floor_loads(block(UNLOADED | {"A": {"infill_thickness_mm": 900}}))
    assert loads == pytest.approx((FLOOR_SLAB - 12 * 0.66 * 3) * np.array([1 / 4, 1 / 2, 1 / 4]))


@pytest.mark.parametrize("number", range(6))
def test_each_direction_carries_the_whole_mass(number):
    content = random_building(11, number)
    content["frames"] += [frame | {"name": frame["name"] + "y", "direction": "y"} for frame in content["frames"][:2]]
    for frame in content["frames"]:
        del frame[LOAD]
    for direction in resolve_building(content, "random").directions:
        weights_t = sum(case.structure.floor_masses_t for case in direction.cases)
        assert weights_t == pytest.approx(content["building"]["floor_masses_t"])


def test_half_the_masses_are_refused_with_both_numbers():
    weight_t = (MEMBERS + WALLS + 58) * LENGTH_M / 9.81
    with pytest.raises(InputError, match=rf"floor 1 has a mass of 95 t, but .* weigh {weight_t:.1f} t.*Correct floor_"):
        infillnet.assess(FAULTS / "buildings/half-masses.toml")


@pytest.mark.parametrize(("ratio", "is_refused"), [(1.31, True), (1.29, False), (0.67, False), (0.66, True)])
def test_one_floor_is_enough_to_refuse(ratio, is_refused):
    roof_t = (MEMBERS + 58) * LENGTH_M / 9.81 / ratio
    content = block(building={"floor_masses_t": [190, 190, 190, roof_t]})
    if is_refused:
        with pytest.raises(InputError, match="floor 4 has a mass"):
            resolve_building(content, "block")
    else:
        resolve_building(content, "block")


@pytest.mark.parametrize(
    ("frames", "masses_t", "message"),
    [
        ({"*": {LOAD: 0}}, [190, 190, 190, 150], "the loads follow from the masses"),
        ({"*": {LOAD: None, "column_load_kn": 300}}, [190, 190, 190, 150], "floor 1 has a mass of 190 t"),
        (UNLOADED, [19, 19, 19, 15], "60.9 t of members and walls"),
        (UNLOADED, [1864, 1864, 1864, 1470], "give the masses in tonnes"),
    ],
)
def test_loads_and_masses_that_cannot_both_be_right(frames, masses_t, message):
    with pytest.raises(InputError, match=message):
        resolve_building(block(frames, building={"floor_masses_t": masses_t}), "block")


def test_a_catalogues_modulus_follows_a_sampled_strength_and_a_typed_one_stays():
    def median(frames):
        halved = {"samples": 20, "masonry_fk_mpa": {"distribution": "uniform", "min": 0.4999, "max": 0.5001}}
        state = infillnet.assess(block({"*": frames}, uncertain=halved))["limit_states"]["damage_limitation"]
        return state["median_agr_m_per_s2"] / agr(frames)

    def agr(frames):
        return infillnet.assess(block({"*": frames}))["limit_states"]["damage_limitation"]["median_agr_m_per_s2"]

    def by_the_rule(frames):
        """Samples act through the demand rule."""
        (direction,) = assess(resolve_building(block({"*": frames}), "block")).directions
        return direction.pushover.limit_states["damage_limitation"].fragility.limit.agr_m_per_s2

    following = by_the_rule({"masonry_fk_mpa": 0.75, "masonry_e_mpa": 749})
    staying = by_the_rule({"masonry_fk_mpa": 0.75, "masonry_e_mpa": 1498})
    assert abs(following / staying - 1) > 0.1
    assert median({}) / median({"masonry_e_mpa": 1498}) == pytest.approx(following / staying, rel=0.02)


def test_a_sample_that_does_not_stand_counts_as_reaching_every_limit_state():
    content = tomllib.loads((FAULTS / "buildings/block.toml").read_text())
    content["site"]["agr_m_per_s2"] = 0.001
    heavy = {"distribution": "uniform", "min": 1, "max": 6}
    result = infillnet.assess(content | {"uncertain": {"samples": 20, "floor_masses_t": heavy}})
    probability = result["limit_states"]["near_collapse"]["probability"]
    assert 0.1 < probability < 0.9 and f"{100 * probability:.0f} % of the samples do not stand" in result["notes"][0]
    with pytest.raises(InputError, match="none of the 20 samples"):
        infillnet.assess(content | {"uncertain": {"samples": 20, "floor_masses_t": heavy | {"min": 80, "max": 120}}})
