"""The buildings that the tests start from."""

import tomllib
from pathlib import Path

import pandas as pd

import infillnet
from tests.helpers import EXAMPLES, FAULTS

EXAMPLE = (EXAMPLES / "building.toml").read_text()
FRAME = """
[[frames]]
name = "{name}"
position_m = {position}
bays = 3
bay_length_mm = 5000
section = 5
concrete = "C30/37"
masonry = "hollow-clay-weak"
stirrups_mm2_per_m = 1500
floor_load_kn_per_m = 25
"""
SITE_AND_FLOORS = """
[site]
agr_m_per_s2 = 1.0
ground = "B"
[building]
floor_masses_t = [100, 100, 100]
storey_height_mm = 3000
"""
SINGLE = SITE_AND_FLOORS.replace("100, 100, 100", "50, 50, 50") + FRAME.format(name="A", position=0)
TWINS = SITE_AND_FLOORS + FRAME.format(name="A", position=0) + FRAME.format(name="B", position=8)
ACROSS = "".join(FRAME.format(name=name, position=at) + 'direction = "y"\n' for name, at in (("1", 0), ("2", 15)))
WRAP = {"layers": 2, "layer_thickness_mm": 0.165, "fibre_e_mpa": 230_000, "fibre_strength_mpa": 3450}
WRAP |= {"corner_radius_mm": 25}
JACKET = {"thickness_mm": 75, "concrete_fck_mpa": 38, "steel_fyk_mpa": 550, "column_steel_mm2": "8d18"}
JACKET |= {"stirrups_mm2_per_m": "d10/100"}


def block(frames=None, **tables):
    """An old block of three frames, at 0, 5.5 and 11 m, whose middle one is bare. A key given as None is left out."""
    content = tomllib.loads((FAULTS / "buildings/block.toml").read_text())
    for frame in content["frames"]:
        frame |= (frames or {}).get("*", {}) | (frames or {}).get(frame["name"], {})
    content["frames"] = [{key: own for key, own in frame.items() if own is not None} for frame in content["frames"]]
    return content | {name: content.get(name, {}) | keys for name, keys in tables.items()}


def assessed(text=TWINS, changes=None, opensees=False):
    for old, new in (changes or {}).items():
        assert old in text
        text = text.replace(old, new)
    Path("building.toml").write_text(text)
    return infillnet.assess("building.toml", opensees=opensees)


def check(result, name):
    return next(check for check in result["checks"] if check["name"].startswith(name))


def significant(result):
    return result["limit_states"]["significant_damage"]


def significant_agr(result):
    return significant(result)["agr_m_per_s2"]


def members(result, state="significant_damage"):
    """The member table of one limit state, by the members' names."""
    table = pd.DataFrame(result["members"])
    return table[table.limit_state == state].set_index("member")
