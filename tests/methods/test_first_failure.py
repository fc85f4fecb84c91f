import itertools

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.methods.first_failure.member_limits import workings
from tests.helpers import REFERENCE, WORKED_EXAMPLE, random_frames, resolved


def test_the_appendix_of_the_thesis():
    results = infillnet.analyze(REFERENCE / "nica2023_appendix.csv", "thesis")
    assert len(results) == 44
    assert (results.capacity_kn - results.input_capacity_kn).abs().max() <= 0.06
    assert (results.displacement_mm - results.input_displacement_mm).abs().max() <= 0.05


@pytest.mark.parametrize("method", ["thesis", "strut"])
def test_frames_solved_by_an_independent_implementation(method):
    results = infillnet.analyze(REFERENCE / "off_grid_frames.csv", method)
    for name in ("capacity_kn", "displacement_mm"):
        np.testing.assert_allclose(results[name], results[f"{method}_{name}"], rtol=1e-6)
    assert results.failure_mode.tolist() == results[f"{method}_failure_mode"].tolist()


def test_the_worked_example():
    worked = workings(resolved(WORKED_EXAMPLE), shear_in_every_storey=False)
    printed = {"column_inertia": 86140e4, "area_0": 440770, "area_1": 292667, "infill_crushing": 1378560}
    printed |= {"infill_sliding": 409450, "column_shear": 187540}
    assert {name: worked.members[name] for name in printed} == pytest.approx(printed, rel=1e-4)
    assert worked.members["lam_h"] == pytest.approx(3.82, abs=0.005)
    np.testing.assert_allclose(worked.forces.columns[..., 0], [[0.523, 0.133, -0.156], [0.344, 0.156, 0]], atol=1e-3)
    np.testing.assert_allclose(worked.forces.beams[..., 0], [[0.358, 0.312], [-0.312, 0]], atol=1e-3)
    np.testing.assert_allclose(worked.forces.struts[..., 0], [[-0.400, -0.718], [-0.769, -0.349]], atol=1e-3)
    limits = {"column_cracking": 440.62, "beam_cracking": 372.78, "infill_sliding": 532.49}
    limits |= {"infill_crushing": 1792.81, "column_shear": 292.17}
    assert {mode: worked.limits[mode] for mode in limits} == pytest.approx(limits, rel=1e-4)
    row = infillnet.analyze(WORKED_EXAMPLE, "thesis").iloc[0]
    assert (row.failure_mode, round(row.displacement_mm, 1)) == ("column_shear", 2.1)
    assert row.drift_percent == pytest.approx(row.displacement_mm / 60)
    assert infillnet.analyze(WORKED_EXAMPLE).capacity_kn[0] == pytest.approx(272.7, abs=0.05)


def test_how_the_two_methods_differ_on_the_grid():
    concretes = ["C20/25", "C25/30", "C30/37", "C40/50"]
    masonries = ["ytong-pv4-060", "porotherm-25-38", "porotherm-25-38-objekt"]
    levels = [(1, 2, 3), (1, 2, 3), (1, 1.5, 2, 2.5), range(1, 7), concretes, masonries]
    grid = pd.DataFrame(itertools.product(*levels), columns=list(WORKED_EXAMPLE))
    ratio = infillnet.analyze(grid, "thesis").capacity_kn / infillnet.analyze(grid, "strut").capacity_kn
    assert ((ratio > 1.001).sum(), round(ratio.max(), 2), ratio.min()) == (411, 1.49, 1)


def test_a_frame_gives_the_same_alone_as_in_a_batch():
    frames = random_frames(70_000, seed=3)
    batch = infillnet.analyze(frames)
    for row in np.random.default_rng(0).choice(len(frames), 60):
        alone = infillnet.analyze(frames.iloc[row].to_dict()).iloc[0]
        assert alone.failure_mode == batch.failure_mode[row] and alone.warnings == batch.warnings[row]
        assert alone.capacity_kn == pytest.approx(batch.capacity_kn[row], rel=1e-12)
        assert alone.displacement_mm == pytest.approx(batch.displacement_mm[row], rel=1e-12)


def test_the_warnings():
    assert infillnet.analyze(WORKED_EXAMPLE).warnings[0] == ""
    assert infillnet.analyze(WORKED_EXAMPLE | {"aspect": 2.6}).warnings[0].startswith("aspect_out_of_range: ")
    frames = random_frames(1500, seed=4)
    flagged = infillnet.analyze(frames).warnings.str.contains("strut_in_tension")
    for row, expected in ((flagged.idxmax(), True), (flagged.idxmin(), False)):
        assert (workings(resolved(frames.iloc[row].to_dict()), True).forces.struts.max() > 0) == expected


@pytest.mark.parametrize(
    "change",
    [
        {"opening_ratio": 0.2},
        {"open_ground_storey": True},
        {"ground_storey_height_mm": 4000},
        {"infill_thickness_mm": 0},
    ],
)
@pytest.mark.parametrize("calculate", [infillnet.analyze, infillnet.predict])
def test_what_only_the_pushover_covers_is_refused(calculate, change):
    with pytest.raises(InputError, match=rf"row 1: {next(iter(change))} is .*'pushover'"):
        calculate(WORKED_EXAMPLE | change)


def test_a_column_that_its_dead_load_crushes_is_refused():
    # 2/3*30*80000 + 2010*530 = 2665 kN, and the inner column carries 84 kN of its own.
    assert infillnet.analyze(WORKED_EXAMPLE | {"column_load_kn": 2581}).failure_mode[0] == "column_crushing"
    with pytest.raises(InputError, match="is 2666 kN; allowed: less than its crushing resistance of 2665 kN"):
        infillnet.analyze(WORKED_EXAMPLE | {"column_load_kn": 2582})
