"""The FRESCO database of laboratory tests (Vanian and others), in its published form, as frames."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from infillnet.structure.bars import bars_mm2, stirrups_mm2_per_m
from infillnet.structure.columns import BY_NAME, FRAME_COLUMNS, PHYSICAL
from infillnet.support.errors import InputError
from infillnet.tables.cells import Unreadable, read_cell
from infillnet.tables.column import Column
from infillnet.tables.table import Table, from_records
from infillnet.tables.units import squash

STUDY = "source"
KIND = "specimen_kind"
EXCLUDED = "left_out_of_validation"
MEASURED = "measured_peak_kn"
MEASURED_DRIFT = "measured_drift_percent"
PRISM_STRENGTH = "inf_assembly_compressive_strength_height"
KINDS = ("solid", "opening", "bare")
WEAKEST_PRISM_MPA = 0.5
UNREPORTED_STRENGTH_FACTOR = 0.15
"""Times the root of the prism strength in MPa, it stands in for a diagonal strength that is not reported."""
_EARLY_STOP_DRIFT = 0.005
_LANDMARKS = tuple(Column(name, kind="choice") for name in ("entry_id", "frm_h", "frm_l", "col_h"))
FRAME_OR_FRESCO_COLUMNS = FRAME_COLUMNS + _LANDMARKS
"""What a reader looks for to find the header of a file of frames, in our form or in the database's."""

_UNITS = {
    **dict.fromkeys(("frm_h", "frm_l", "col_h", "col_d", "bm_h", "bm_t", "inf_ut", "col_cover"), "mm"),
    **dict.fromkeys(("fc", "fy", PRISM_STRENGTH), "MPa"),
    **dict.fromkeys(("glb_peak_lateral_load", "inp_column_vertical_load"), "kN"),
    "Ec": "GPa",
}
_BARS = re.compile(r"(\d+)#(\d+(?:\.\d+)?)")
_STIRRUPS = re.compile(r"(\d*)#(\d+(?:\.\d+)?)@(\d+(?:\.\d+)?)")
_MORE_BAYS = re.compile(r"(additional\w*|two|three|four|multi\w*|[2-9])\W+(\w+\s+)?(bays?|stor(e?ys?|ies))\b")
_ALTERED = re.compile(r"retrofit|repair|strengthen|replaced|jacket|frp|trm\b|tie-col|\bties\b|plaster|mesh|epoxy|dowel")
_PLAIN = re.compile(r"^(none|no\b|not\b|n/a)|without (\w+ )?(retrofit|strengthen)|un-?(retrofitted|strengthened) spec")
_ANY_NUMBER = Column("number")


class _Unmappable(Exception):
    """A specimen that is no frame of ours. The message says why."""


class _Specimen:
    """One row of the database, read by the database's own column names."""

    def __init__(self, cells: Mapping[str, Any], source: str) -> None:
        self._cells = {squash(name): cell for name, cell in cells.items()}
        self._source = source

    def text(self, name: str) -> str:
        if squash(name) not in self._cells:
            raise InputError(f"{self._source} looks like the FRESCO database but lacks its column {name!r}")
        cell = self._cells[squash(name)]
        return str(cell).strip() if cell else ""

    def number(self, name: str, unreported: float = 0.0) -> float:
        """A cell's value. The database has 0, or nothing, where it is not reported."""
        text = self.text(name)
        try:
            # Its cells come from one program and have no thousands separators.
            value = read_cell(text.replace(",", "."), _ANY_NUMBER, 1.0, frozenset("."), True)
        except Unreadable:
            raise _Unmappable(f"{name} is {text!r}, which is not a number") from None
        return unreported if value == 0 or math.isnan(value) else value

    def reported(self, name: str, what: str) -> float:
        """A value without which the specimen is no frame."""
        value = self.number(name)
        if value <= 0:
            raise _Unmappable(f"no {what} reported")
        return value

    def notation(self, name: str, pattern: re.Pattern[str]) -> list[float]:
        """The numbers in a cell such as `4#12` or `#8@90`. A count that is left out is 1."""
        found = pattern.fullmatch(self.text(name).replace(" ", ""))
        if not found:
            raise _Unmappable(f"{name} is {self.text(name)!r}, which is not the database's notation for bars")
        return [float(group) if group else 1.0 for group in found.groups()]

    def steel_mm2(self, member: str, *places: str) -> float:
        bars = (self.notation(f"{member}_long_reinf_{place}", _BARS) for place in places)
        return sum(bars_mm2(count, diameter) for count, diameter in bars)


def _frame(specimen: _Specimen) -> dict[str, float]:
    if _MORE_BAYS.search(specimen.text("comments").lower()):
        raise _Unmappable("more than one bay or storey, which only its comment describes")
    column_depth = specimen.reported("col_h", "column depth")
    beam_depth = specimen.reported("bm_h", "beam depth")
    face_steel = specimen.steel_mm2("col", "corner", "top", "bot")
    column_steel = face_steel + specimen.steel_mm2("col", "mid")
    if not column_steel:
        raise _Unmappable("no column bars reported")
    pieces, stirrup, spacing = specimen.notation("col_trans_mid_reinf", _STIRRUPS)
    legs = pieces + 1  # `2#8@90` is a hoop and one tie: the database's own text calls it three-legged
    _, corner_bar = specimen.notation("col_long_reinf_corner", _BARS)
    return {
        "bays": 1,
        "storeys": 1,
        "bay_length_mm": specimen.reported("frm_l", "length") - column_depth,
        "storey_height_mm": specimen.reported("frm_h", "height") - beam_depth / 2,
        "column_depth_mm": column_depth,
        "column_width_mm": specimen.number("col_d"),
        "column_steel_mm2": column_steel,
        "column_face_steel_share": face_steel / column_steel,
        "beam_depth_mm": beam_depth,
        "beam_width_mm": specimen.number("bm_t"),
        "beam_steel_mm2": specimen.steel_mm2("bm", "corner", "top", "mid", "bot"),
        "stirrups_mm2_per_m": stirrups_mm2_per_m(legs, stirrup, spacing) if spacing else 0.0,
        "stirrup_spacing_mm": spacing,
        "cover_mm": specimen.number("col_cover") + stirrup + corner_bar / 2,
        "concrete_fck_mpa": specimen.reported("fc", "concrete strength"),
        "concrete_e_mpa": 1000 * specimen.number("Ec", math.nan),
        "steel_fyk_mpa": specimen.reported("fy", "steel strength"),
        "column_load_kn": specimen.number("inp_column_vertical_load"),
        "floor_load_kn_per_m": specimen.number("inp_beam_vertical_load"),
    }


def _infill(specimen: _Specimen, frame: Mapping[str, float]) -> dict[str, float]:
    if specimen.text("inf_type") == "none":
        return {"infill_thickness_mm": 0}
    if specimen.text("inf_type") != "one_wythe":
        raise _Unmappable(f"the infill is {specimen.text('inf_type')!r}, and only one wythe's thickness is given")
    if specimen.text("inf_bnd_pat") in ("english", "flemish"):
        raise _Unmappable("in this bond the wall is thicker than the unit, and its thickness is not given")
    if specimen.text("inf_inff_intfc") != "mortar_bond":
        raise _Unmappable(f"the joint to the frame is {specimen.text('inf_inff_intfc')!r}, not mortar")
    kind = specimen.text("inf_opn_type")
    opening = sum(specimen.number(f"inf_{hole}_h") * specimen.number(f"inf_{hole}_v") for hole in ("win", "door"))
    if kind != "none" and (kind not in ("window", "door") or not opening):
        raise _Unmappable(f"the opening is {kind!r}, without a usable size")
    clear_length = frame["bay_length_mm"] - frame["column_depth_mm"]
    clear_height = frame["storey_height_mm"] - frame["beam_depth_mm"] / 2
    fk = specimen.reported(PRISM_STRENGTH, "prism strength")
    diagonal = specimen.number("inf_assembly_compressive_strength_diagonal", UNREPORTED_STRENGTH_FACTOR * fk**0.5)
    return {
        "infill_thickness_mm": specimen.reported("inf_ut", "unit thickness"),
        "masonry_fk_mpa": fk,
        "masonry_fvk_mpa": diagonal,
        "masonry_ftk_mpa": diagonal,
        "opening_ratio": 0.0 if kind == "none" else opening / max(clear_length * clear_height, 1.0),
    }


def _kind(frame: Mapping[str, float]) -> str:
    if not frame["infill_thickness_mm"]:
        return "bare"
    return "opening" if frame["opening_ratio"] else "solid"


def _reason_to_exclude(specimen: _Specimen, frame: Mapping[str, float]) -> str:
    """Why a specimen is left out of the validation, or nothing. How well a method fits it plays no part."""
    at_peak = specimen.number("glb_drift_at_peak_lateral_load")
    largest = specimen.number("glb_peak_lateral_drift")
    retrofit = specimen.text("retrofit_techniques").lower()
    reasons = {
        "no peak load reported": specimen.number("glb_peak_lateral_load") <= 0,
        "retrofitted or repaired": _ALTERED.search(retrofit) and not _PLAIN.search(retrofit),
        "tapered joints": "tapered" in specimen.text("comments").lower(),
        f"a prism strength below {WEAKEST_PRISM_MPA} MPa": frame.get("masonry_fk_mpa", math.inf) < WEAKEST_PRISM_MPA,
        "its drift at peak exceeds its largest drift": 0 < largest < at_peak,
        f"stopped at its peak below {100 * _EARLY_STOP_DRIFT:g} % drift": 0 < largest == at_peak < _EARLY_STOP_DRIFT,
    }
    return next((reason for reason, applies in reasons.items() if applies), "")


def is_fresco(table: Table) -> bool:
    """Whether a table has the database's columns in place of ours."""
    return {"entryid", "frmh"} <= set(map(squash, table.columns))


def specimens_as_frames(table: Table) -> Table:
    """One row for each specimen. One that is no frame of ours keeps its row, with the reason as its fault."""
    if ours := [name for name in table.columns if name in BY_NAME]:
        raise InputError(
            f"{table.source} is the FRESCO database, whose own columns give every value, so {ours[0]} would be "
            "ignored; leave it out, or add it to a result file of these specimens"
        )
    stated = {squash(name): unit for name, unit in table.units.items()}
    for name, unit in _UNITS.items():
        if squash(stated.get(squash(name), unit)) != squash(unit):
            raise InputError(f"{table.source}: {name} is in {stated[squash(name)]!r}; FRESCO publishes it in {unit}")
    records = []
    faults = dict(table.faults)
    for row, number in enumerate(table.row_numbers.tolist()):
        specimen = _Specimen({name: cells[row] for name, cells in table.columns.items()}, table.source)
        record: dict[str, Any] = {name: specimen.text(name) for name in ("entry_id", "specimen_id", STUDY)}
        record |= dict.fromkeys([MEASURED, MEASURED_DRIFT], math.nan) | {KIND: "", EXCLUDED: ""}
        record |= {column.name: math.nan for column in PHYSICAL if column.default is None}
        try:
            record[MEASURED] = specimen.number("glb_peak_lateral_load", math.nan)
            record[MEASURED_DRIFT] = 100 * specimen.number("glb_drift_at_peak_lateral_load", math.nan)
            frame = _frame(specimen)
            frame |= _infill(specimen, frame)
            record |= frame | {KIND: _kind(frame), EXCLUDED: _reason_to_exclude(specimen, frame)}
        except _Unmappable as reason:
            record[EXCLUDED] = faults.setdefault(number, str(reason))
        records.append(record)
    frames = from_records(records, table.source)
    numbers = {name: frames.columns[name].astype(float) for name in (MEASURED, MEASURED_DRIFT) if records}
    return replace(
        frames, columns=frames.columns | numbers, row_numbers=table.row_numbers, faults=faults, expects_bad_rows=True
    )
