"""What must hold for any structure, on seeded samples of the shipped space."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import infillnet
from infillnet.methods.pushover.method import Pushover
from infillnet.solver.frames import Ending
from infillnet.solver.push import histories
from tests.helpers import BLOCK, INFILLED, resolved_rows
from tests.solver.structures import history_of, sampled, solver_frames


@pytest.fixture(scope="module")
def rows():
    return sampled(300, seed=41)


def each_push(rows):
    """The records of each structure, with its own steps."""
    for frames in solver_frames(rows):
        for pushes, history in histories(frames):
            ends = np.cumsum(history.step_counts)
            for number, start, end in zip(
                range(len(frames.storeys))[pushes], ends - history.step_counts, ends, strict=True
            ):
                yield [records[number] for records in frames], [of_steps[start:end] for of_steps in history[2:]]


def shears(members, given):
    return (members["start_moment"] + members["end_moment"]) / np.where(given["length"] > 0, given["length"], np.inf)


def test_each_storey_and_each_joint_is_in_equilibrium_at_every_step(rows):
    def from_above(of_columns):
        return np.concatenate([of_columns[:, 1:], np.zeros_like(of_columns[:, :1])], axis=1)

    def on_left_and_right(at_start, at_end):
        return np.pad(at_start, ((0, 0), (0, 0), (0, 1))) + np.pad(at_end, ((0, 0), (0, 0), (1, 0)))

    for (columns, beams, struts, storeys), (base_shear, _, of_columns, of_bays) in each_push(rows):
        allowed = 1e-3 * np.maximum.accumulate(base_shear)[:, None] + 1e-6 * columns["weight"].sum()
        # A joint turns by the difference of its column's chord rotations, from the fixed base up.
        top_turn = np.cumsum(of_columns["end_rotation"] - of_columns["start_rotation"], axis=1)
        foot_turn = top_turn - (of_columns["end_rotation"] - of_columns["start_rotation"])
        leaning = of_columns["compression"] * (of_columns["start_rotation"] - foot_turn)
        column_shear, beam_shear = shears(of_columns, columns) - leaning, shears(of_bays, beams)

        resisted = column_shear.sum(axis=2) + of_bays["thrust"].sum(axis=2)
        assert np.all(abs(resisted - base_shear[:, None] * storeys["shear_share"]) <= allowed)

        lift = of_bays["thrust"] * struts["slope"]
        upwards = of_columns["compression"] - from_above(of_columns["compression"]) - columns["weight"]
        upwards += on_left_and_right(lift - beam_shear, beam_shear - from_above(lift))
        assert np.all(abs(upwards) <= allowed[..., None])

        loads = np.cumsum(columns["weight"][::-1], axis=0)[::-1]
        moments = of_columns["end_moment"] + (column_shear - loads * top_turn) * columns["end_offset"]
        moments += from_above(of_columns["start_moment"] + (column_shear - loads * foot_turn) * columns["start_offset"])
        moments += on_left_and_right(
            of_bays["start_moment"] + beam_shear * beams["start_offset"],
            of_bays["end_moment"] + beam_shear * beams["end_offset"],
        )
        assert np.all(abs(moments) <= (allowed * storeys["height"])[..., None])


def test_the_chord_rotations_at_the_base_follow_from_the_drift_and_the_top_joints_turn(rows):
    for (columns, _, _, storeys), (_, drifts, of_columns, _) in each_push(rows[:40]):
        ground, given = of_columns[:, 0], columns[0]
        turn = ground["end_rotation"] - ground["start_rotation"]
        sway = ground["start_rotation"] * given["length"] - turn * given["end_offset"]
        assert sway - sway[0] == pytest.approx(
            np.outer(drifts[:, 0] * storeys["height"][0], np.ones(len(given))), abs=1e-6
        )


def test_under_gravity_a_mirror_image_has_the_mirrored_forces():
    frame = BLOCK | {"bay_length_mm": [6000, 3000, 4000], "column_depth_mm": [[500, 300, 350, 400]]}
    rows = resolved_rows([frame])
    one, mirrored = (history_of(*solver_frames(frames)) for frames in (rows, rows.mirrored()))
    first, second = one.columns[0], mirrored.columns[0][:, ::-1]
    assert abs(first["end_moment"]).max() > 1e4
    assert second["end_moment"] == pytest.approx(-first["end_moment"], rel=1e-4, abs=1)
    assert second["compression"] == pytest.approx(first["compression"], rel=1e-6)


def test_a_frame_and_its_mirror_image_give_the_same_from_opposite_sides():
    frame = BLOCK | {"bay_length_mm": [6000, 3000, 4000], "column_depth_mm": [[500, 300, 350, 400]]}
    mirrored = BLOCK | {"bay_length_mm": [4000, 3000, 6000], "column_depth_mm": [[400, 350, 300, 500]]}
    one, other = infillnet.analyze([frame, mirrored], "pushover").itertuples()
    assert one.capacity_kn == pytest.approx(other.capacity_kn, rel=1e-9)
    assert {one.push_direction, other.push_direction} == {"left", "right"}


def test_nearly_every_push_reaches_near_collapse(rows):
    statuses = Pushover().analyze(rows)["solver_status"]
    assert np.isin(statuses, ["stuck_after_peak", "not_converged"]).sum() <= 1


def test_a_rows_results_do_not_depend_on_its_neighbours_or_on_threads(rows):
    together = Pushover().analyze(rows[:40])
    with ThreadPoolExecutor(2) as pool:
        alone = list(pool.map(lambda row: Pushover().analyze(rows[row : row + 1]), range(40)))
    for name, cells in together.items():
        found = [own[name][0] for own in alone]
        if cells.dtype == object and isinstance(cells[0], str):
            assert found == cells.tolist()
        else:
            np.testing.assert_allclose(np.hstack(found), np.hstack(cells.tolist()), rtol=1e-6, err_msg=name)


def test_more_pushes_than_one_history_holds_come_in_several():
    lengths = np.linspace(3000, 6000, 150)
    (frames,) = solver_frames(resolved_rows([BLOCK | {"bay_length_mm": length} for length in lengths]))
    parts = list(histories(frames))
    assert len(parts) > 1 and [pushes.start for pushes, _ in parts[1:]] == [pushes.stop for pushes, _ in parts[:-1]]
    peaks = np.concatenate([history.by_push(history.base_shear).max(axis=1) for _, history in parts])
    assert len(peaks) == 150 and np.all(abs(np.diff(np.log(peaks))) < 0.02)


def test_a_column_that_gives_way_under_its_compression_ends_the_push_and_says_so():
    """The overturning moment of a tall wall bears on one small column."""
    tower = INFILLED | {"storeys": 8, "bay_length_mm": 2500, "infill_thickness_mm": 380, "masonry_fk_mpa": 15}
    tower |= {"column_depth_mm": [[600, 200]], "column_width_mm": [[400, 200]], "concrete_fck_mpa": 25}
    tower |= {"column_steel_mm2": [[9000, 200]], "stirrups_mm2_per_m": 5000}
    history = history_of(*solver_frames(resolved_rows([tower])))
    squash_load = 200 * 200 * 25 + 200 * 500
    assert history.endings[0] == Ending.COLUMN_CRUSHED
    assert history.columns["compression"][:, 0, 1].max() == pytest.approx(squash_load, rel=0.1)
    slender = tower | {"column_depth_mm": 200, "column_width_mm": 200, "column_steel_mm2": 600, "concrete_fck_mpa": 20}
    row = infillnet.analyze(slender | {"floor_load_kn_per_m": 20}, "pushover", curves=True).iloc[0]
    assert "column_crushed" in row.warnings and row.near_collapse_mm == pytest.approx(max(row.curve_displacement_mm))
