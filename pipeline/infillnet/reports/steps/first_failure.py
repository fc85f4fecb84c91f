"""The steps of `thesis` and `strut`."""

from typing import Any

import numpy as np

from infillnet.mechanics.sections import STEEL_MODULUS_MPA
from infillnet.methods.first_failure.member_limits import Workings
from infillnet.methods.first_failure.modes import AXIAL_MODES, FLEXIBILITY, MODES, NO_DEMAND
from infillnet.reports.steps.writer import Step, StepWriter

SYMBOLS = {
    "bay_length_mm": "L",
    "storey_height_mm": "H",
    "column_depth_mm": "hc",
    "column_width_mm": "bc",
    "column_steel_mm2": "Asc",
    "beam_depth_mm": "hb",
    "beam_width_mm": "bb",
    "beam_steel_mm2": "Asb",
    "stirrups_mm2_per_m": "asw",
    "concrete_fck_mpa": "fck",
    "steel_fyk_mpa": "fy",
    "infill_thickness_mm": "t",
    "masonry_fk_mpa": "fk",
    "masonry_fvk_mpa": "fvk",
    "masonry_ftk_mpa": "ftk",
    "cover_mm": "c",
    "column_face_steel_share": "s",
    "concrete_fctk_mpa": "fctk",
    "concrete_e_mpa": "Ec",
    "masonry_e_mpa": "Em",
    "floor_load_kn_per_m": "p",
    "column_load_kn": "P",
}
_NICA = "Nica 2023, ch. 5"
_INFERRED = "inferred from Nica 2023"
_STRUT = "Stafford Smith and Carter 1969; fit: Nica 2023, ch. 5"
_RESISTANCES_N = {
    "column_cracking": ("fctk*(Ac + (m - 1)*Asc)", _NICA),
    "column_yield": ("Asc*fy", _NICA),
    "column_bond": ("0.75*Asc*fy/1.15", _INFERRED),
    "column_crushing": ("2/3*fck*Ac + Asc*(fy - 2/3*fck)", _NICA),
    "beam_cracking": ("fctk*(Ab + (m - 1)*Asb)", _NICA),
    "beam_yield": ("Asb*fy", _NICA),
    "beam_bond": ("0.75*Asb*fy/1.15", _INFERRED),
    "beam_crushing": ("2/3*fck*Ab + Asb*(fy - 2/3*fck)", _NICA),
    "column_shear": ("asw/1000*fy*0.9*(hc - c)/tan(31*pi/180)", "Nica 2023, ch. 5; angle inferred"),
    "infill_crushing": ("fk*H*t*pi/(2*lamH*cos(theta))", _STRUT),
    "infill_sliding": ("fvk*H*t*1.65*r^0.60*lamH^(-0.05*r^0.50)", _STRUT),
    "infill_diagonal_cracking": ("ftk*H*t*3.10*r^0.96*lamH^(-0.10*r^0.47)", _STRUT),
}


def _strut_steps(writer: StepWriter, members: dict[str, float]) -> list[Step]:
    add = writer.add
    add("Column area", "Ac", "hc*bc", unit="mm²")
    add("Beam area", "Ab", "hb*bb", unit="mm²")
    add("Modular ratio", "m", "Es/Ec")
    add("Column inertia", "Ic", "Ac*hc^2/12 + m*s*Asc*(hc/2 - c)^2", members["column_inertia"], "mm⁴", _INFERRED)
    add("Strut angle", "theta", "atan(H/L)", unit="rad")
    add("Diagonal", "d", "(L^2 + H^2)^0.5", unit="mm")
    add("Aspect", "r", "L/H")
    add("Clear aspect", "q", "(L - hc)/(H - hb)")
    lam_h = "H*(Em*t*sin(2*theta)/(4*Ec*Ic*(H - hb)))^0.25"
    add("Relative stiffness", "lamH", lam_h, members["lam_h"], "", "Nica 2023, eq. 5-1")
    area = "t*d*0.58*q^-0.445*lamH^(-0.335*q^0.064)"
    add("Strut area before damage", "A0", area, members["area_0"], "mm²", "Govindan 1986")
    add("Strut area at crushing", "A1", "t*d*0.286*q^-0.18*lamH^(-0.202*q^0.41)", members["area_1"], "mm²", _NICA)
    return writer.taken()


def _resistance_steps(writer: StepWriter, members: dict[str, float]) -> list[Step]:
    for mode, (formula, source) in _RESISTANCES_N.items():
        writer.add(mode, "R", f"({formula})/1000", members[mode] / 1000, "kN", source)
    return writer.taken()


def _dead_load_steps(writer: StepWriter, members: dict[str, float], bays: int) -> list[Step]:
    spans = {"outer": "L/2", "inner": "L"} if bays > 1 else {"outer": "L/2"}
    for line, span in spans.items():
        floor = f"25e-6*(Ac*H + Ab*{span}) + p*{span}"
        top = members[f"{line}_top_load"] / 1000
        each = members[f"{line}_load_per_storey"] / 1000
        writer.add(f"Top storey, {line} column", "G", f"({floor})/1000 + P", top, "kN", _INFERRED)
        writer.add("Each storey above adds", "dG", f"({floor} + 12e-6*t*H*{span})/1000", each, "kN", _INFERRED)
    return writer.taken()


def _displacement_steps(writer: StepWriter, workings: Workings) -> list[Step]:
    results = workings.results
    writer.known |= {
        "V": float(results["capacity_kn"][0]),
        "Vc": workings.limits["infill_crushing"],
        "f": float(results[FLEXIBILITY][0]),
        "S": float((workings.forces.struts**2).sum()),
    }
    formula = "V*f + 1000*V^2/(2*Vc)*S*d/Em*(A0 - A1)/(A0*A1)"
    writer.add("Roof displacement", "u", formula, results["displacement_mm"][0], "mm", _NICA)
    return writer.taken()


def _sign(axial_mode: str) -> int:
    """That of the force which brings the mode about. Tension is positive."""
    return -1 if axial_mode.endswith("_crushing") else 1


def _most_loaded(mode: str, workings: Workings, shear_in_every_storey: bool) -> str:
    """Where a mode comes first whose resistance is the same in every beam or panel."""
    member = "bay"
    demands = abs(workings.forces.struts[..., 0])
    if mode.startswith("beam_"):
        member = "beam"
        demands = _sign(mode) * workings.forces.beams[..., 0]
    elif mode == "column_shear":
        member = "at the strut of bay"
        demands = demands if shear_in_every_storey else demands[:1]
    storey, position = np.unravel_index(demands.argmax(), demands.shape)
    return f"storey {storey + 1}, {member} {position + 1}"


def _limit_rows(workings: Workings, shear_in_every_storey: bool) -> list[dict[str, Any]]:
    """For each mode: its resistance with the dead load, the demand per unit load, and where it comes first."""
    rows = []
    for mode in MODES:
        resistance = workings.members[mode]
        demand = workings.demands.get(mode, 0.0)
        if mode.startswith("column_") and mode.removeprefix("column_") in AXIAL_MODES:
            demands = _sign(mode) * workings.forces.columns[..., 0]
            resistances = resistance + _sign(mode) * workings.dead_loads
            storey, line = np.unravel_index(np.argmax(demands / resistances), demands.shape)
            resistance = resistances[storey, line]
            demand = float(demands[storey, line])
            place = f"storey {storey + 1}, column {line + 1}"
        else:
            place = _most_loaded(mode, workings, shear_in_every_storey)
        loaded = demand > NO_DEMAND
        rows.append(
            {
                "mode": mode,
                "place": place if loaded else "no member is loaded this way",
                "resistance_kn": float(resistance / 1000),
                "demand": demand if loaded else None,
                "limit_kn": workings.limits[mode] if loaded else None,
            }
        )
    return rows


def first_failure_steps(frame: dict[str, float], workings: Workings, shear_in_every_storey: bool) -> dict[str, Any]:
    """Each part of the sheet's calculation, by the name that its template uses."""
    writer = StepWriter({symbol: frame[name] for name, symbol in SYMBOLS.items()} | {"Es": STEEL_MODULUS_MPA})
    return {
        "strut": _strut_steps(writer, workings.members),
        "resistances": _resistance_steps(writer, workings.members),
        "dead_load": _dead_load_steps(writer, workings.members, int(frame["bays"])),
        "limits": _limit_rows(workings, shear_in_every_storey),
        "displacement": _displacement_steps(writer, workings),
        "known": writer.known,
    }
