"""`nica2023/1`: the sixteen inputs of the thesis (Nica 2023, tables 22 and 23)."""

from typing import Any

from infillnet.support.arrays import Array, Values
from infillnet.tables.schema import Schema

LABELS = (
    *("bays", "storeys", "aspect", "Ac", "Asc", "Ab", "Asb", "asw"),
    *("fck", "Ec", "fctk", "fbk", "fk", "Em", "fvk", "ftk"),
)


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    return {"bond_over_tensile_strength": 2.25}


def compute(f: Values, k: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    shape = [f["bays"], f["storeys"], f["bay_length_mm"] / f["storey_height_mm"]]
    column = [f["column_depth_mm"] * f["column_width_mm"], f["column_steel_mm2"]]
    beam = [f["beam_depth_mm"] * f["beam_width_mm"], f["beam_steel_mm2"]]
    tensile = f["concrete_fctk_mpa"]
    concrete = [f["concrete_fck_mpa"], f["concrete_e_mpa"], tensile, k["bond_over_tensile_strength"] * tensile]
    masonry = [f[f"masonry_{name}_mpa"] for name in ("fk", "e", "fvk", "ftk")]
    return [*shape, *column, *beam, f["stirrups_mm2_per_m"], *concrete, *masonry], {}
