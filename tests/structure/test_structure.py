"""One geometry for the solver, the linear model and the drawing, also where its members differ."""

import re
from dataclasses import replace

import numpy as np
import pytest

from infillnet import analyze
from infillnet.mechanics.plane_frame import PlaneFrame
from infillnet.reports.drawing import draw_frame
from infillnet.structure.structure import Structure
from tests.helpers import WORKED_EXAMPLE, resolved_rows

BARE = {"bays": 2, "storeys": 1, "bay_length_mm": 4000, "storey_height_mm": 3000, "infill_thickness_mm": 0}
BARE |= {"column_depth_mm": 300, "column_width_mm": 300, "column_steel_mm2": 1200, "column_face_steel_share": 1}
BARE |= {"beam_depth_mm": 900, "beam_width_mm": 400, "beam_steel_mm2": 6000, "stirrups_mm2_per_m": 1000}
BARE |= {"concrete_fck_mpa": 30, "steel_fyk_mpa": 500, "floor_load_kn_per_m": 0}


def frame(columns):
    return resolved_rows([columns]).frame(0)


def uneven(structure):
    """Bays of 3 and 5 m, and a deeper middle column."""
    columns = replace(structure.columns, depth=np.array([[300.0, 450.0, 300.0]]))
    return replace(structure, bay_lengths_mm=np.array([3000.0, 5000.0]), columns=columns)


def test_storeys_walls_and_weights_by_hand():
    changes = {"ground_storey_height_mm": 4000, "open_ground_storey": True, "opening_ratio": 0.2, "column_load_kn": 7}
    structure = Structure.of(frame(WORKED_EXAMPLE | changes))
    assert structure.floor_levels_mm.tolist() == [4000, 7000]
    assert structure.line_positions_mm.tolist() == [0, 6000, 12_000]
    assert structure.walls.thickness.tolist() == [[0, 0], [250, 250]]
    column_kn_per_m, beam_kn, wall_kn = 25 * 0.32 * 0.25, 25 * 0.24 * 0.25 * 6, 12 * 0.25 * 3 * 6 * 0.8
    inner = [4 * column_kn_per_m + beam_kn + wall_kn, 3 * column_kn_per_m + beam_kn + 7]
    assert structure.joint_weights_n[:, 1] / 1000 == pytest.approx(inner)
    assert structure.joint_weights_n[1, 0] / 1000 == pytest.approx(3 * column_kn_per_m + beam_kn / 2 + 7)


def test_each_column_adds_its_own_mechanism_to_the_peak():
    steel = [800.0, 2800.0, 1200.0]
    strong_beams = BARE | {"column_steel_mm2": [steel], "beam_steel_mm2": 6000}
    # Half the bars yield against those opposite, and the dead load presses near the face.
    moments = np.array(steel) / 2 * 500 * 240 + Structure.of(frame(BARE)).joint_weights_n * 150
    clear_height = 3000 - BARE["beam_depth_mm"] / 2
    peak_kn = analyze([strong_beams], "pushover").capacity_kn[0]
    assert peak_kn == pytest.approx(2 * moments.sum() / clear_height / 1000, rel=0.05)


def test_each_column_adds_its_own_stiffness_under_a_rigid_beam():
    structure = uneven(Structure.of(frame(BARE | {"concrete_e_mpa": 30_000})))
    rigid = replace(structure.beams, modulus=1e6 * structure.beams.modulus)
    model = PlaneFrame(
        structure.bay_lengths_mm, structure.storey_heights_mm, structure.columns, rigid, np.zeros((1, 2))
    )
    expected = sum(12 * 0.5 * 30_000 * 300 * depth**3 / 12 / 3000**3 for depth in (300, 450, 300))
    assert model.lateral_stiffness.item() == pytest.approx(expected, rel=0.01)


def test_the_drawing_labels_each_run_of_equal_sizes():
    def labels(structure):
        return re.findall(r">([^<]+)</text>", draw_frame(structure, triangular_load=True))

    assert labels(Structure.of(frame(WORKED_EXAMPLE | {"storeys": 3}))) == ["2 x 6000 mm", "3000", "2 x 3000"]
    assert labels(uneven(Structure.of(frame(BARE)))) == ["3000", "5000", "3000"]
