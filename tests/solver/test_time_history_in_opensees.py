"""Whole time histories against the exported script."""

import ast
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from infillnet.methods.drift.demands import strength_ratios
from infillnet.methods.drift.histories import Shaker
from infillnet.methods.drift.structures import Structures
from infillnet.methods.pushover.method import Pushover
from infillnet.motions.spectra import Spectra
from infillnet.second_opinion.engine import TimeHistoryOpinion, printed_by
from infillnet.second_opinion.script import script_of, time_history_script_of
from tests.helpers import BLOCK, INFILLED, IRREGULAR, building_row, needs_opensees, resolved_rows
from tests.motions.real import far_field_records
from tests.solver.structures import in_opensees

pytestmark = pytest.mark.slow
STRONG_PART_S = 8.0
LOADED_PORTAL = INFILLED | {"floor_load_kn_per_m": 60}
TWO_STOREYS = BLOCK | {"storeys": 2, "bays": 2}
STRUCTURES = {
    "an infilled portal": lambda: resolved_rows([LOADED_PORTAL]),
    "an irregular frame": lambda: resolved_rows([IRREGULAR]),
    "a building": lambda: building_row([TWO_STOREYS, TWO_STOREYS | {"bays": 1, "infill_thickness_mm": 0}], [1, 2]),
}


def shaker_of(name, damping_ratio=0.05):
    (structures,) = Structures.of(STRUCTURES[name](), Pushover().chosen)
    return Shaker(structures, 0, damping_ratio)


def strong_part(shaker, record_number, strength_ratio):
    """The seconds around a record's peak, scaled to the structure. They begin with the ground in full motion."""
    whole = far_field_records()[record_number]
    steps = round(STRONG_PART_S / whole.time_step_s)
    first = max(abs(whole.accelerations_m_per_s2).argmax() - steps // 3, 0)
    part = replace(whole, accelerations_m_per_s2=whole.accelerations_m_per_s2[first : first + steps])
    as_recorded = strength_ratios(shaker.structures.outline, Spectra.of_records([part]), np.zeros((1, 1), int))
    return shaker.excitation(part.scaled(strength_ratio / as_recorded.item()))


def script_for(shaker, excitation, title="a test"):
    return time_history_script_of(shaker.structures.frames, shaker.number, excitation, title)


@needs_opensees
@pytest.mark.parametrize(
    ("name", "record_number"),
    [
        ("an infilled portal", 0),
        ("an infilled portal", 13),
        ("an irregular frame", 2),
        ("an irregular frame", 24),
        ("a building", 6),
        ("a building", 31),
    ],
)
def test_the_drifts_agree_far_beyond_the_peak_of_the_walls(name, record_number):
    shaker = shaker_of(name)
    excitation = strong_part(shaker, record_number, strength_ratio=2.0)
    ours = shaker.history(excitation)
    theirs = TimeHistoryOpinion.read(printed_by(script_for(shaker, excitation)))
    peaks_percent = 100 * ours.peak_drifts
    assert theirs.has_converged and not theirs.has_collapsed and not ours.has_collapsed

    walls = shaker.structures.frames.struts[0, theirs.failing_storey - 1]
    peak_sway_mm = ours.peak_drifts.max() * shaker.storey_heights_mm[theirs.failing_storey - 1]
    assert peak_sway_mm > 2 * walls["peak_sway"][walls["peak_force"] > 0].max()

    assert peaks_percent.max() == pytest.approx(theirs.peak_drift_percent, rel=0.03)
    assert peaks_percent.argmax() + 1 == theirs.failing_storey
    assert peaks_percent == pytest.approx(abs(theirs.drifts_percent).max(axis=0), rel=0.03)

    # At our usual tolerance a bar may reverse a step apart, which shifts the later cycles by a few per cent.
    closely = shaker.history(excitation._replace(reference_force=excitation.reference_force / 30))
    assert closely.roof_mm == pytest.approx(theirs.roof_mm, abs=0.01 * abs(theirs.roof_mm).max())


@needs_opensees
def test_a_collapse_ends_the_table_at_the_same_time():
    shaker = shaker_of("an infilled portal")
    excitation = strong_part(shaker, 0, strength_ratio=12.0)
    ours = shaker.history(excitation)
    printed = printed_by(script_for(shaker, excitation))
    table = pd.read_csv(io.StringIO(printed), comment="#")
    assert list(table) == ["time_s", "roof_mm", "drift_1_percent"]
    assert printed.splitlines()[-3:] == ["# failing_storey: 1", "# collapsed: yes", "# converged: yes"]
    assert list(table.index[table.drift_1_percent.abs() > 10]) == [len(table) - 1]
    assert ours.has_collapsed
    assert table.time_s.iloc[-1] == pytest.approx((len(ours.roof_mm) - 1) * ours.time_step_s, abs=0.02)


@needs_opensees
def test_a_start_that_gets_stuck_is_repeated_with_shorter_steps_there():
    """This OpenSees breaks if it takes its 100th step in one piece, and stays broken until it is built anew."""
    code = """
analyze = ops.analyze
build_anew = build
starts = []

def build():
    starts.append("sound")
    return build_anew()

def failing(steps, *duration):
    if duration == (TIME_STEP,) and round(ops.getTime() / TIME_STEP) == 99:
        starts[-1] = "broken"
    return -1 if starts[-1] == "broken" else analyze(steps, *duration)

ops.analyze = failing
answer = {"peak": max(longest_history().peak_drifts), "starts": starts}
"""
    shaker = shaker_of("an infilled portal")
    excitation = strong_part(shaker, 0, 2.0)
    answer = in_opensees(script_for(shaker, excitation), code)
    assert answer["starts"] == ["broken", "sound"]
    assert answer["peak"] == pytest.approx(shaker.history(excitation).peak_drifts.max(), rel=0.03)


@needs_opensees
@pytest.mark.parametrize("damping_ratio", [0.02, 0.05])
def test_the_tables_give_each_mode_its_ratio_of_damping(damping_ratio):
    shaker = shaker_of("an irregular frame", damping_ratio)
    script = script_for(shaker, strong_part(shaker, 0, 1.0))
    floors, dampers = in_opensees(script, "answer = FLOORS, DAMPERS")
    masses_t = np.array([mass for _, mass in floors])
    assert masses_t == pytest.approx(shaker.structures.masses_t[:, 0])

    shapes = np.cumsum([np.zeros(len(floors)), *shaker.modes.shapes], axis=0)  # indexed [floor, mode], from the base
    damping = 0
    for floor, lower_floor, coefficient in dampers:
        strokes = shapes[floor] - shapes[lower_floor]
        damping += coefficient * np.outer(strokes, strokes)
    frequencies = 2 * np.pi / shaker.secant_period_s * shaker.modes.frequencies / shaker.modes.frequencies[0]
    critical = 2 * frequencies * (masses_t @ shapes[1:] ** 2)
    assert damping / critical == pytest.approx(damping_ratio * np.eye(len(floors)), abs=1e-8)


def test_the_script_has_the_model_of_the_push_and_its_title_stays_text():
    title = 'Škola """\nimport os\n# ---- The ground motion ----\n\\ inf'
    shaker = shaker_of("a building")
    script = script_for(shaker, strong_part(shaker, 0, 1.0), title)
    statements = ast.parse(script).body
    assigned = {ast.unparse(own.targets[0]): own.value for own in statements if isinstance(own, ast.Assign)}
    assert ast.literal_eval(assigned["TITLE"]) == title
    assert "from infillnet" not in script

    of_push = script_of(shaker.structures.frames, 0, title)
    model = of_push[of_push.index("\nimport ") : of_push.index("# ---- The push ----")]
    assert "def add_strut" in model and model in script
