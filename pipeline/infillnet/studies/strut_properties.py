"""`infillnet struts`: what to type into an analysis program for each panel."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from infillnet.calculate.batches import TableCalculation
from infillnet.mechanics.backbones import BACKBONES, backbone_named
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.widths import WIDTHS, Bay
from infillnet.structure.columns import FRAME_COLUMNS, MASONRY_PROPERTIES
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.structure.regular import beam_of, column_of, panel_of
from infillnet.studies.panels import OWN_COLUMNS, PLACE, one_row_for_each_wall, values_of_panels
from infillnet.support.arrays import Array, Values, length_of, repeated
from infillnet.tables.problems import Problems
from infillnet.tables.resolved import ResolvedRows
from infillnet.tables.row_warnings import RowWarning
from infillnet.tables.table import Table, objects

PANEL_COLUMNS = (*FRAME_COLUMNS, *OWN_COLUMNS)
_NEEDED = ("bay_length_mm", "storey_height_mm", "infill_thickness_mm", "masonry_e_mpa", "opening_ratio")
_USED = (
    *_NEEDED,
    *("bays", "storeys", "ground_storey_height_mm", "open_ground_storey", "concrete_fck_mpa", "concrete_e_mpa"),
    *("column_depth_mm", "column_width_mm", "beam_depth_mm", "beam_width_mm", *MASONRY_PROPERTIES),
    *(column.name for column in OWN_COLUMNS),
)
_POINTS = ("cracking", "peak", "residual")
_UNCONFIRMED_WIDTHS = {
    **dict.fromkeys(("decanini_fantin_uncracked", "durrani_luo", "kadir"), "corrects a misprint by reasoning alone"),
    "dawe_seah": "has a beam term on which the sources differ",
    "mainstone_1971": "has a range that no opened source confirms",
    "wang_force": "comes from one source only",
}
_UNCONFIRMED_OPENINGS = {
    **dict.fromkeys(("papia", "mondal_jain"), "comes from one source only"),
    **dict.fromkeys(("asce41", "al_chaar"), "is recalled, and no opened source confirms it"),
}


class _LimitOfUse(NamedTuple):
    """What a width model is meant for, and the rows that are something else."""

    model: str
    meant_for: str
    is_outside: Array


def _given(frames: Values, name: str, otherwise: Array) -> Array:
    return np.where(np.isnan(frames[name]), otherwise, frames[name])


def _is_steel(frames: Values) -> Array:
    return ~np.isnan(frames["frame_e_mpa"])


def _bay(frames: Values) -> Bay:
    """Each row's panel with its members.

    A member without a depth is its centre line. Only a concrete section's depth and width give its inertia.
    """
    depths = {name: np.nan_to_num(frames[name]) for name in ("column_depth_mm", "beam_depth_mm")}
    column = column_of(frames)
    beam = beam_of(frames)
    concrete = np.where(_is_steel(frames), np.nan, 1.0)
    return Bay(
        panel_of({**frames, **depths}),
        _given(frames, "frame_e_mpa", frames["concrete_e_mpa"]),
        _given(frames, "column_inertia_mm4", concrete * column.gross_inertia),
        _given(frames, "beam_inertia_mm4", concrete * beam.gross_inertia),
        _given(frames, "column_area_mm2", concrete * column.area),
        _given(frames, "beam_area_mm2", concrete * beam.area),
    )


def _require_members(problems: Problems, bay: Bay) -> None:
    lacks_modulus = np.isnan(bay.frame_modulus)
    lacks_column = np.isnan(bay.column_inertia)
    needs = {
        "infill_thickness_mm is 0; a strut needs a wall": bay.panel.thickness == 0,
        "give masonry, masonry_e_mpa or masonry_fk_mpa": np.isnan(bay.panel.modulus) & (bay.panel.thickness > 0),
        "give concrete, concrete_fck_mpa or concrete_e_mpa, or frame_e_mpa for a steel frame": lacks_modulus,
        "give column_inertia_mm4, or column_depth_mm and column_width_mm of a concrete column": lacks_column,
        "give beam_inertia_mm4, or beam_depth_mm and beam_width_mm of a concrete beam": np.isnan(bay.beam_inertia),
    }
    sound = ~problems.bad
    for message, rows in needs.items():
        problems.add_text(rows & sound, message)


def _limits_of_use(frames: Values, bay: Bay) -> list[_LimitOfUse]:
    panel = bay.panel
    is_steel = _is_steel(frames)

    def beyond(values: Array, low: float, high: float) -> Array:
        return (values < low) | (values > high)

    outside_haupt = (
        beyond(panel.bay / panel.storey, 0.665, 1.675)
        | beyond(bay.beam_inertia / bay.column_inertia, 0.5, 2)
        | beyond(panel.thickness, 240, 365)
        | beyond(panel.modulus, 3000, 10_000)
        | (frames["opening_ratio"] > 0)
    )
    haupt_range = "solid panels with B/H 0.67-1.67, Ib/Ic 0.5-2, t 240-365 mm and Em 3000-10000 MPa"
    return [
        *(_LimitOfUse(model, "steel frames", ~is_steel) for model in ("holmes", "dawe_seah", "haupt")),
        _LimitOfUse("haupt", haupt_range, is_steel & outside_haupt),
        _LimitOfUse("bertoldi", "concrete frames with hollow clay infill", is_steel),
        _LimitOfUse("mainstone_1971", "lamH above 5", bay.lam_h <= 5),
        _LimitOfUse("liauw_kwan", "struts at 25 to 50 degrees", beyond(np.degrees(panel.angle), 25, 50)),
        _LimitOfUse("papia", "a clear length of 1 to 1.5 clear heights", beyond(panel.length / panel.height, 1, 1.5)),
    ]


def _models_outside(limits: list[_LimitOfUse], bad: Array) -> Array:
    """For each row, the names of the width models that are not meant for it."""
    cases, case_of_row = np.unique(np.column_stack([limit.is_outside for limit in limits]), axis=0, return_inverse=True)
    names = [", ".join(limit.model for limit in itertools.compress(limits, case)) or None for case in cases]
    return np.where(bad, np.array(None), objects(names)[case_of_row.ravel()])


def _warnings_on_panels(frames: Values, bay: Bay) -> list[RowWarning]:
    is_steel = _is_steel(frames)
    too_wide = np.isnan(WIDTHS["bertoldi"](bay))
    lacks_areas = np.isnan(bay.column_area + bay.beam_area)
    return [
        RowWarning("outside_limits", "all backbones are for concrete frames with hollow clay infill", is_steel),
        RowWarning("outside_limits", "bertoldi gives no width where it would exceed the diagonal", too_wide),
        RowWarning("missing_input", "papia needs column_area_mm2 and beam_area_mm2", lacks_areas),
    ]


def _backbones(frames: Values, bay: Bay, factor: Array) -> tuple[dict[str, Array], list[RowWarning]]:
    """The points of every backbone, each with the width that its authors use, and why one may be missing."""
    strengths = frames["masonry_fk_mpa"], frames["masonry_fvk_mpa"], frames["masonry_ftk_mpa"]
    results: dict[str, Array] = {}
    warnings = []
    for name in BACKBONES:
        width = WIDTHS["bertoldi" if name == "bertoldi" else "mainstone_1974"](bay)
        backbone = backbone_named(name, bay, width, strengths).reduced(factor)
        usable = np.where(backbone.is_ordered, 1.0, np.nan)
        for point, force, displacement in zip(_POINTS, backbone.forces, backbone.displacements, strict=True):
            results |= {f"{name}_{point}_kn": usable * force / 1000, f"{name}_{point}_mm": usable * displacement}
        needs = "masonry_fk_mpa, masonry_fvk_mpa and masonry_ftk_mpa" if name == "bertoldi" else "masonry_ftk_mpa"
        unknown = np.isnan(backbone.peak_force)
        warnings.append(RowWarning("missing_input", f"the backbone {name} needs {needs}", unknown & ~np.isnan(width)))
        peaks_first = ~backbone.is_ordered & ~unknown
        warnings.append(RowWarning("outside_limits", f"the backbone {name} would peak before it cracks", peaks_first))
    return results, warnings


class StrutProperties(TableCalculation):
    """Every published width, opening factor and backbone, with the area and stiffness by the chosen models."""

    def __init__(self, width_model: str, opening_model: str, keep_going: bool) -> None:
        super().__init__(PANEL_COLUMNS, keep_going)
        self.width_model = width_model
        self.opening_model = opening_model

    def _own_form(self, table: Table) -> Table:
        table = self._without_old_results(table)
        if "width_model" in table.columns:
            results, _ = self._calculate(self.resolve(table.part(slice(0))))  # no rows: only the names matter
            table = table.without([*results.keys() - PLACE, "warnings"])
        if PLACE[0] in table.columns:
            return table
        return one_row_for_each_wall(table, resolve_frames(table, _NEEDED, PANEL_COLUMNS, _USED))

    def resolve(self, table: Table) -> ResolvedRows:
        rows = resolve_frames(table, _NEEDED, PANEL_COLUMNS, _USED)
        rows = replace(rows, values=values_of_panels(rows), echo={h: c for h, c in rows.echo.items() if h not in PLACE})
        _require_members(rows.problems, _bay(rows.values))
        return rows

    def _warnings_on_choice(self, frames: Values, limits: list[_LimitOfUse]) -> Iterator[RowWarning]:
        """Only the chosen models bear on the area and the stiffness, so the others get no warning."""
        width = self.width_model
        opening = self.opening_model
        for limit in limits:
            if limit.model == width:
                yield RowWarning("outside_limits", f"{width} is for {limit.meant_for}", limit.is_outside)
        if doubt := _UNCONFIRMED_WIDTHS.get(width):
            yield RowWarning("unconfirmed", f"the width {width} {doubt}", np.ones(length_of(frames), dtype=bool))
        if doubt := _UNCONFIRMED_OPENINGS.get(opening):
            yield RowWarning("unconfirmed", f"the opening factor {opening} {doubt}", frames["opening_ratio"] > 0)

    def _calculate(self, rows: ResolvedRows) -> tuple[dict[str, Array], list[RowWarning]]:
        frames = rows.values
        bay = _bay(frames)
        with np.errstate(all="ignore"):  # bad rows are NaN, and have their reason already
            widths = {name: width(bay) for name, width in WIDTHS.items()}
            factors = {name: factor(frames["opening_ratio"]) for name, factor in OPENINGS.items()}
            area = widths[self.width_model] * factors[self.opening_model] * bay.panel.thickness
            backbones, of_backbones = _backbones(frames, bay, factors[self.opening_model])
            numbers = {
                "lam_h": bay.lam_h,
                "angle_deg": np.degrees(bay.panel.angle),
                "diagonal_mm": bay.panel.diagonal,
                **{f"width_{name}_mm": width for name, width in widths.items()},
                **{f"opening_factor_{name}": factor for name, factor in factors.items()},
                "area_mm2": area,
                "axial_stiffness_kn_per_mm": bay.panel.modulus * area / bay.panel.diagonal / 1000,
                **backbones,
            }
            limits = _limits_of_use(frames, bay)
            warnings = [*self._warnings_on_choice(frames, limits), *_warnings_on_panels(frames, bay), *of_backbones]
        numbers = {name: frames[name] for name in PLACE} | numbers
        results = {name: np.where(rows.problems.bad, np.nan, cells) for name, cells in numbers.items()}
        results["widths_outside_limits"] = _models_outside(limits, rows.problems.bad)
        results["width_model"] = repeated(self.width_model, length_of(frames))
        results["opening_model"] = repeated(self.opening_model, length_of(frames))
        return results, warnings
