"""`nica2023/1`: the sixteen inputs of the thesis (Nica 2023, tables 22 and 23)."""

from typing import Any

from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values

LABELS = (
    *("bays", "storeys", "aspect", "Ac", "Asc", "Ab", "Asb", "asw"),
    *("fck", "Ec", "fctk", "fbk", "fk", "Em", "fvk", "ftk"),
)


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    return {"bond_over_tensile_strength": 2.25}


def compute(frames: Values, constants: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    """The features in the order of `LABELS`, and no scales."""
    shape = [frames["bays"], frames["storeys"], frames["bay_length_mm"] / frames["storey_height_mm"]]
    column = [frames["column_depth_mm"] * frames["column_width_mm"], frames["column_steel_mm2"]]
    beam = [frames["beam_depth_mm"] * frames["beam_width_mm"], frames["beam_steel_mm2"]]
    tensile = frames["concrete_fctk_mpa"]
    bond = constants["bond_over_tensile_strength"] * tensile
    concrete = [frames["concrete_fck_mpa"], frames["concrete_e_mpa"], tensile, bond]
    masonry = [frames[f"masonry_{name}_mpa"] for name in ("fk", "e", "fvk", "ftk")]
    return [*shape, *column, *beam, frames["stirrups_mm2_per_m"], *concrete, *masonry], {}
