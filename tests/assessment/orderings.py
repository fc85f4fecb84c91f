"""Changes to a building, each in a pair whose first should not withstand more than its second."""

import math

from tests.assessment.buildings import WRAP

STATES = ("damage_limitation", "significant_damage", "near_collapse")


def in_every_frame(building, **keys):
    return building | {"frames": [frame | keys for frame in building["frames"]]}


def at_level(building, level):
    return building | {"building": building["building"] | {"knowledge_level": level}}


def _stirrups(building):
    diameter, spacing = building["frames"][0]["stirrups_mm2_per_m"].removeprefix("d").split("/")
    return int(diameter), int(spacing)


def _with_stirrups(building, diameter, spacing):
    return in_every_frame(building, stirrups_mm2_per_m=f"d{diameter}/{spacing}")


def thicker_stirrups(building):
    diameter, spacing = _stirrups(building)
    return building, _with_stirrups(building, diameter + 2, spacing)


def closer_stirrups(building):
    diameter, spacing = _stirrups(building)
    detailed = in_every_frame(building, seismic_detailing=True)
    return detailed, _with_stirrups(detailed, diameter, spacing - 50)


def known_stirrups(building):
    return in_every_frame(building, stirrups_mm2_per_m=0), building


def known_spacing(building):
    diameter, spacing = _stirrups(building)
    return in_every_frame(building, stirrups_mm2_per_m=2 * math.pi / 4 * diameter**2 * 1000 / spacing), building


def from_kl1_to_kl2(building):
    return at_level(building, "KL1"), at_level(building, "KL2")


def from_kl2_to_kl3_with_wraps(building):
    wrapped = building | {"wraps": [WRAP]}
    return at_level(wrapped, "KL2"), at_level(wrapped, "KL3")


def wraps_on_one_line(building):
    return building, building | {"wraps": [WRAP | {"columns": [2]}]}


def wraps_on_all_columns(building):
    return building, building | {"wraps": [WRAP]}


def thicker_wraps(building):
    return building | {"wraps": [WRAP]}, building | {"wraps": [WRAP | {"layers": 12}]}


def walls_in_the_ground_storey(building):
    return in_every_frame(building, open_ground_storey=True), building


def walls_without_openings(building):
    return in_every_frame(building, opening_ratio=0.2), building


ALWAYS = (
    *(thicker_stirrups, closer_stirrups, known_stirrups, known_spacing),
    *(from_kl1_to_kl2, from_kl2_to_kl3_with_wraps),
    *(wraps_on_one_line, wraps_on_all_columns, thicker_wraps),
)
MOSTLY = (walls_in_the_ground_storey, walls_without_openings)


def accelerations(result):
    """All of a result's agR at the design level. One that is never reached is infinite."""
    keys = ("agr_m_per_s2", "ductile_agr_m_per_s2", "brittle_agr_m_per_s2")
    return {(state, key): result["limit_states"][state][key] or math.inf for state in STATES for key in keys}


def lowered(worse, better):
    """The agR that the better building has less of, beyond rounding."""
    before = accelerations(worse)
    return [key for key, after in accelerations(better).items() if after < before[key] * (1 - 1e-6)]
