"""Time histories against exact responses, the push, and what must hold for any structure."""

import numpy as np
import pytest
from scipy import linalg, signal

import infillnet
from infillnet.calculate.shaking.analysed import shakers_of
from infillnet.calculate.shaking.subjects import Subjects
from infillnet.methods.drift.demands import strength_ratios
from infillnet.methods.pushover.method import Pushover
from infillnet.motions.record import Record
from infillnet.motions.spectra import Spectra
from infillnet.solver import shake
from tests.helpers import BLOCK, INFILLED, IRREGULAR, PORTAL, resolved_rows
from tests.motions.real import far_field_records, strong_part
from tests.solver.structures import sampled

pytestmark = pytest.mark.slow
HEAVY_PORTAL = PORTAL | {"column_load_kn": 200}
HEAVY_INFILLED = INFILLED | {"column_load_kn": 200}


def shaker_of(frames, damping_percent=5.0):
    rows = resolved_rows([frames]) if isinstance(frames, dict) else frames
    return shakers_of(Subjects(rows, Pushover().chosen, damping_percent))[0]


def record_for(shaker, strength_ratio, number=0):
    """The strong part of a real record, at so many times the structure's yield acceleration."""
    record = strong_part(far_field_records()[number])
    own = strength_ratios(shaker.structures.outline, Spectra.of_records([record]), np.array([[shaker.number]]))
    return record.scaled(strength_ratio / own.item())


def history_of(shaker, record, **options):
    return shaker.history(shaker.excitation(record, **options), with_members=True)


def exact_floors_mm(mass, damping, stiffness, excitation):
    """The floors of a linear structure, from the matrix exponential."""
    count = len(mass)
    dynamics = np.block([[np.zeros((count, count)), np.eye(count)], [*(-np.linalg.solve(mass, [stiffness, damping]))]])
    system = (dynamics, np.repeat([0.0, -1.0], count)[:, None], np.eye(count, 2 * count), np.zeros((count, 1)))
    times_s = excitation.time_step * np.arange(len(excitation.ground))
    return signal.lsim(system, excitation.ground, times_s)[1].reshape(-1, count)


@pytest.mark.parametrize("frame", [HEAVY_PORTAL, HEAVY_INFILLED])
@pytest.mark.parametrize("damping_percent", [2.0, 5.0])
def test_an_elastic_oscillator_follows_its_exact_response(frame, damping_percent):
    """Its mass is by hand, and its stiffness and its secant are those of `analyze`."""
    pushed = infillnet.analyze(frame, "pushover").iloc[0]
    mass_t = (400 + 25 * (0.5 * 0.3 * 4 + 2 * 0.3 * 0.3 * 3)) / 9.81
    secant_frequency = np.sqrt(1000 * pushed.capacity_kn / pushed.displacement_mm / mass_t)
    damping = 2 * damping_percent / 100 * mass_t * secant_frequency
    shaker = shaker_of(frame, damping_percent)
    excitation = shaker.excitation(record_for(shaker, 0.002), longest_step_s=0.002)
    exact_mm = exact_floors_mm(*np.reshape([mass_t, damping, 1000 * pushed.stiffness_kn_per_mm], (3, 1, 1)), excitation)
    roof_mm = shaker.history(excitation).roof_mm
    assert abs(roof_mm).max() == pytest.approx(abs(exact_mm).max(), rel=0.03)
    assert np.corrcoef(roof_mm, exact_mm[:, 0])[0, 1] > 0.99


def test_three_elastic_storeys_follow_their_modes():
    shaker = shaker_of(BLOCK | {"infill_thickness_mm": 0})
    to_sways = np.eye(3) - np.eye(3, k=-1)
    stiffness = to_sways.T @ shake.stiffness_at_rest(shaker.structures.frames, 0) @ to_sways
    mass = np.diag(shaker.structures.masses_t[:, 0])
    squares, shapes = linalg.eigh(stiffness, mass)
    slowed = np.sqrt(squares / squares[0]) * 2 * np.pi / shaker.secant_period_s
    damping = mass @ shapes @ np.diag(0.1 * slowed) @ shapes.T @ mass
    excitation = shaker.excitation(record_for(shaker, 0.002), longest_step_s=0.002)
    exact_drifts = exact_floors_mm(mass, damping, stiffness, excitation) @ to_sways.T / 3000
    assert shaker.history(excitation).peak_drifts == pytest.approx(abs(exact_drifts).max(axis=0), rel=0.02)


@pytest.mark.parametrize("row", range(6))
def test_the_energy_balances(row):
    """What the ground puts in is in the motion, in the damping, or in the members."""
    shaker = shaker_of(sampled(6, seed=8)[row : row + 1])
    excitation = shaker.excitation(record_for(shaker, 1.5, number=2 * row), longest_step_s=0.005)
    motion = shaker.history(excitation).shaken.motion
    ground = excitation.ground[: len(motion.drifts)]
    masses = shaker.structures.masses_t[:, 0]

    def means(by_step):
        return (by_step[1:] + by_step[:-1]) / 2

    sways = np.diff(motion.drifts * shaker.storey_heights_mm, axis=0)
    put_in = np.cumsum(-means(ground) * (np.cumsum(sways, axis=1) @ masses))
    velocities = excitation.time_step * np.cumsum(means(motion.accelerations - ground[:, None]), axis=0)
    damped = np.cumsum((sways @ excitation.damping * sways).sum(axis=1)) / excitation.time_step
    in_members = np.cumsum((means(motion.shears) * sways).sum(axis=1))
    assert abs(velocities**2 @ masses / 2 + damped + in_members - put_in).max() < 0.005 * put_in.max()
    assert min(in_members[-1], damped[-1]) > 0.01 * put_in.max()  # each is more than the balance may miss


def test_half_the_step_gives_nearly_the_same_drift():
    frames = sampled(16, seed=9)
    changes = []
    for row in range(len(frames)):
        shaker = shaker_of(frames[row : row + 1])
        record = record_for(shaker, 1.2, number=row)
        usual = history_of(shaker, record)
        halved = history_of(shaker, record, longest_step_s=usual.time_step_s / 2)
        assert halved.time_step_s == usual.time_step_s / 2 <= 0.005
        changes.append(abs(halved.peak_drifts.max() / usual.peak_drifts.max() - 1))
    assert np.median(changes) < 0.01 and max(changes) < 0.1


def slow_cycle(*peaks_m_per_s2):
    """So slow that the inertia is only a load, in proportion to the mass."""
    corners = [0, *(value for peak in peaks_m_per_s2 for value in (peak, 0))]
    return Record("slow", 0.01, np.interp(np.arange(2000 * len(corners)) / 2000, np.arange(len(corners)), corners))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_slow_record_finds_the_peak_of_the_push_either_way(sign):
    shaker = shaker_of(HEAVY_INFILLED)
    peak_kn = infillnet.analyze(HEAVY_INFILLED, "pushover").capacity_kn[0]
    history = history_of(shaker, slow_cycle(sign * 1.1 * peak_kn / shaker.structures.masses_t.sum()))
    assert (-sign * history.shaken.motion.shears).max() / 1000 == pytest.approx(peak_kn, rel=0.01)
    assert history.has_collapsed and history.limit_state == "near_collapse" and not history.failure


def test_a_crushed_strut_stays_crushed():
    shaker = shaker_of(HEAVY_INFILLED)
    motion = history_of(shaker, record_for(shaker, 3.0)).shaken.motion
    drifts = motion.drifts[:, 0]
    crushed_at = max(np.argmax(drifts > 0.02), np.argmax(drifts < -0.02))
    assert drifts.max() > 0.02 and drifts.min() < -0.02
    bare_kn = infillnet.analyze(HEAVY_PORTAL, "pushover").capacity_kn[0]
    assert abs(motion.shears[:crushed_at]).max() / 1000 > 1.5 * bare_kn
    assert abs(motion.shears[crushed_at:]).max() / 1000 < 1.25 * bare_kn


def test_the_mirror_image_under_the_turned_record_is_the_same():
    frames = resolved_rows([IRREGULAR])
    shaker = shaker_of(frames)
    record = record_for(shaker, 1.0)
    history = history_of(shaker, record)
    mirrored = history_of(shaker_of(frames.mirrored()), record.scaled(-1))
    assert mirrored.peak_drifts == pytest.approx(history.peak_drifts, rel=0.005)
    assert mirrored.limit_state == history.limit_state


def test_walls_reach_damage_limitation_at_their_peak_drift():
    shaker = shaker_of(HEAVY_INFILLED)
    histories = [history_of(shaker, record_for(shaker, ratio)) for ratio in np.geomspace(0.7, 2, 12)]
    are_beyond = [history.peak_drifts.max() >= 0.0046 for history in histories]
    assert [history.limit_state != "none" for history in histories] == are_beyond
    assert any(are_beyond) and not all(are_beyond)


def test_a_column_that_shears_reaches_near_collapse_at_a_small_drift():
    brittle = shaker_of(HEAVY_PORTAL | {"column_steel_mm2": 3600, "stirrups_mm2_per_m": "d6/300"})
    tied = shaker_of(HEAVY_PORTAL | {"column_steel_mm2": 3600, "stirrups_mm2_per_m": "d10/75"})
    record = record_for(brittle, 0.8)
    assert history_of(brittle, record).peak_drifts == history_of(tied, record).peak_drifts
    assert (history_of(brittle, record).limit_state, history_of(tied, record).limit_state) == ("near_collapse", "none")


def test_the_extremes_are_the_same_however_little_room_they_first_get(monkeypatch):
    shaker = shaker_of(IRREGULAR)
    record = record_for(shaker, 1.0)
    members = history_of(shaker, record).shaken.members
    monkeypatch.setattr(shake, "_FIRST_ROOM", 2)
    again = history_of(shaker, record)
    assert np.array_equal(again.shaken.members.columns, members.columns)
    assert np.array_equal(abs(members.drifts).max(axis=0), again.peak_drifts)


def test_the_residual_drift_is_where_the_structure_comes_to_rest():
    shaker = shaker_of(HEAVY_PORTAL)
    record = record_for(shaker, 3.0)
    with_a_long_calm = Record("", record.time_step_s, np.pad(record.accelerations_m_per_s2, (0, 6000)))
    at_rest = abs(history_of(shaker, with_a_long_calm).shaken.motion.drifts[-1, 0])
    assert at_rest > 0.001 and history_of(shaker, record).residual_drifts[0] == pytest.approx(at_rest, rel=0.1)
