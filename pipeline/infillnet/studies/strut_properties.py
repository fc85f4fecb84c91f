"""`infillnet struts`: what to type into an analysis program for each panel."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from infillnet.frames.columns import FRAME_COLUMNS, Column
from infillnet.frames.resolve import Frames, describe_origins, resolve_frames
from infillnet.mechanics.backbones import BACKBONES, backbone_named
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.panel import panel_of
from infillnet.mechanics.sections import beam_of, column_of
from infillnet.mechanics.widths import WIDTHS, Bay
from infillnet.methods.result_columns import carried_headers, without_old_results
from infillnet.support.arrays import Array, Values, concatenate
from infillnet.tables.row_warnings import Flag, warning_texts
from infillnet.tables.table import BadRows, Table

PANEL_COLUMNS = (
    *FRAME_COLUMNS,
    Column("frame_e_mpa", "Modulus of a steel frame", "MPa", 100_000, 250_000),
    Column("column_inertia_mm4", "Column's second moment of area", "mm4", 1e5, 1e13),
    Column("beam_inertia_mm4", "Beam's second moment of area", "mm4", 1e5, 1e13),
    Column("column_area_mm2", "Column's area", "mm2", 100, 1e7),
    Column("beam_area_mm2", "Beam's area", "mm2", 100, 1e7),
)
_NEEDED = ("bay_length_mm", "storey_height_mm", "infill_thickness_mm", "masonry_e_mpa", "opening_ratio")
_UNCONFIRMED = (
    "no opened source confirms decanini_fantin_uncracked, durrani_luo, kadir, the beam term of dawe_seah, the range of "
    "mainstone_1971 or the peak of de_risi; one alone gives wang_force and the opening factors papia and mondal_jain"
)


def _given(frames: Values, name: str, otherwise: Array) -> Array:
    return np.where(np.isnan(frames[name]), otherwise, frames[name]) if name in frames else otherwise


def _bay(frames: Values, is_steel: Array) -> Bay:
    """A member without a depth is its centre line. Only a concrete section's depth and width give its inertia."""
    depths = {name: np.nan_to_num(frames[name]) for name in ("column_depth_mm", "beam_depth_mm")}
    column, beam, concrete = column_of(frames), beam_of(frames), np.where(is_steel, np.nan, 1.0)
    return Bay(
        panel_of({**frames, **depths}),
        _given(frames, "frame_e_mpa", frames["concrete_e_mpa"]),
        _given(frames, "column_inertia_mm4", concrete * column.gross_inertia),
        _given(frames, "beam_inertia_mm4", concrete * beam.gross_inertia),
        _given(frames, "column_area_mm2", concrete * column.area),
        _given(frames, "beam_area_mm2", concrete * beam.area),
    )


def _require(frames: Frames, bay: Bay) -> None:
    needs = {
        "infill_thickness_mm is 0; a strut needs a wall": bay.panel.thickness == 0,
        "give masonry, masonry_e_mpa or masonry_fk_mpa": np.isnan(bay.panel.modulus) & (bay.panel.thickness > 0),
        "give concrete, concrete_fck_mpa or concrete_e_mpa, or frame_e_mpa for a steel frame": np.isnan(
            bay.frame_modulus
        ),
        "give column_inertia_mm4, or column_depth_mm and column_width_mm of a concrete column": np.isnan(
            bay.column_inertia
        ),
        "give beam_inertia_mm4, or beam_depth_mm and beam_width_mm of a concrete beam": np.isnan(bay.beam_inertia),
    }
    sound = ~frames.problems.bad
    for message, rows in needs.items():
        frames.problems.add_text(rows & sound, message)


def _limits(frames: Values, bay: Bay, is_steel: Array) -> list[Flag]:
    panel = bay.panel

    def beyond(values: Array, low: float, high: float) -> Array:
        return (values < low) | (values > high)

    haupt = beyond(panel.bay / panel.storey, 0.665, 1.675) | beyond(bay.beam_inertia / bay.column_inertia, 0.5, 2)
    haupt |= beyond(panel.thickness, 240, 365) | beyond(panel.modulus, 3000, 10_000) | (frames["opening_ratio"] > 0)
    limits = {
        "holmes, dawe_seah and haupt are for steel frames": ~is_steel,
        "bertoldi and all backbones are for concrete frames with hollow clay infill": is_steel,
        "mainstone_1971 is for lamH above 5": bay.lam_h <= 5,
        "liauw_kwan is for struts at 25 to 50 degrees": beyond(np.degrees(panel.angle), 25, 50),
        "papia is for a clear length of 1 to 1.5 clear heights": beyond(panel.length / panel.height, 1, 1.5),
        "bertoldi gives no width where it would exceed the diagonal": np.isnan(WIDTHS["bertoldi"](bay)),
        "haupt is for solid panels with B/H 0.67-1.67, Ib/Ic 0.5-2, t 240-365 mm and Em 3000-10000 MPa": is_steel
        & haupt,
    }
    other = abs(frames["ground_storey_height_mm"] - frames["storey_height_mm"]) > 0.5
    return [
        *(Flag("outside_limits", message, rows) for message, rows in limits.items()),
        Flag(
            "missing_input", "papia needs column_area_mm2 and beam_area_mm2", np.isnan(bay.column_area + bay.beam_area)
        ),
        Flag("upper_storey_only", "the ground storey has another height; give it a row of its own", other),
        Flag("unconfirmed", _UNCONFIRMED, np.ones(len(is_steel), dtype=bool)),
    ]


def _backbones(frames: Values, bay: Bay, factor: Array) -> tuple[dict[str, Array], list[Flag]]:
    """Each with the width that its authors use. Forces are horizontal, displacements those of the storey."""
    strengths = frames["masonry_fk_mpa"], frames["masonry_fvk_mpa"], frames["masonry_ftk_mpa"]
    results: dict[str, Array] = {}
    flags = []
    for name in BACKBONES:
        width = WIDTHS["bertoldi" if name == "bertoldi" else "mainstone_1974"](bay)
        backbone = backbone_named(name, bay, width, strengths).reduced(factor)
        usable = np.where(backbone.is_ordered, 1.0, np.nan)
        for point, force, displacement in zip(
            ("cracking", "peak", "residual"), backbone.forces, backbone.displacements, strict=True
        ):
            results |= {f"{name}_{point}_kn": usable * force / 1000, f"{name}_{point}_mm": usable * displacement}
        needs = "masonry_fk_mpa, masonry_fvk_mpa and masonry_ftk_mpa" if name == "bertoldi" else "masonry_ftk_mpa"
        unknown = np.isnan(backbone.forces[1])
        flags.append(Flag("missing_input", f"the backbone {name} needs {needs}", unknown & ~np.isnan(width)))
        flags.append(
            Flag("outside_limits", f"the backbone {name} would peak before it cracks", ~backbone.is_ordered & ~unknown)
        )
    return results, flags


def _properties(table: Table, width_model: str, opening_model: str) -> tuple[Frames, dict[str, Array]]:
    frames = resolve_frames(table, _NEEDED, PANEL_COLUMNS)
    values, count = frames.values, len(table)
    is_steel = ~np.isnan(values.get("frame_e_mpa", np.full(count, np.nan)))
    bay = _bay(values, is_steel)
    _require(frames, bay)
    with np.errstate(all="ignore"):  # bad rows are NaN, and get their reason below
        widths = {name: width(bay) for name, width in WIDTHS.items()}
        factors = {name: factor(values["opening_ratio"]) for name, factor in OPENINGS.items()}
        area = widths[width_model] * factors[opening_model] * bay.panel.thickness
        backbones, flags = _backbones(values, bay, factors[opening_model])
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
        flags = _limits(values, bay, is_steel) + flags + frames.misspellings()
    results = {name: np.where(frames.problems.bad, np.nan, cells) for name, cells in numbers.items()}
    models = {
        "width_model": np.full(count, width_model, dtype=object),
        "opening_model": np.full(count, opening_model, dtype=object),
    }
    return frames, results | models | {"warnings": warning_texts(flags, frames.problems)}


class Struts(NamedTuple):
    inputs: Values
    results: Values
    notes: list[str]


def strut_properties(tables: Iterable[Table], width_model: str, opening_model: str, keep_going: bool) -> Struts:
    inputs, outputs, bad = [], [], BadRows()
    notes: dict[str, None] = {}
    origins: dict[str, str] = {}
    for table in tables:
        frames, results = _properties(without_old_results(table, ()), width_model, opening_model)
        notes, origins = notes | dict.fromkeys(table.notes), origins | frames.origins
        if not keep_going:
            bad.gather(frames.problems, table)
        is_result_file = "width_model" in frames.echo
        echo = {name: cells for name, cells in frames.echo.items() if not (is_result_file and name in results)}
        inputs.append(dict(zip(carried_headers(list(echo), results), echo.values(), strict=True)))
        outputs.append(results)
    bad.refuse()
    return Struts(concatenate(inputs), concatenate(outputs), [*notes, *describe_origins(origins)])
