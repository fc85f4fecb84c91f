"""Response spectra, the measures of intensity, simulated records and the site's suite."""

import numpy as np
import pytest
from scipy import signal

from infillnet import InputError
from infillnet.mechanics.spectra import Spectrum
from infillnet.motions.intensity import Intensity
from infillnet.motions.record import Record
from infillnet.motions.simulation import Earthquake, simulated
from infillnet.motions.spectra import PERIODS_S, Spectra
from infillnet.motions.suite import suite_around
from tests.motions.real import far_field_records, strong_part

QUAKE = Earthquake(magnitude=6.5, distance_km=20, kappa_s=0.04, ground_frequency_hz=3, ground_damping=0.6)


def exact_ordinate(record, period_s, calm_s=0.0):
    record = record.with_step_of_at_most(0.005)
    ground = np.pad(record.accelerations_m_per_s2, (0, round(calm_s / record.time_step_s)))
    frequency = 2 * np.pi / period_s
    oscillator = ([-1], [1, 0.1 * frequency, frequency**2])
    return abs(signal.lsim(oscillator, ground, record.time_step_s * np.arange(len(ground)))[1]).max() * frequency**2


@pytest.mark.parametrize("place", [40, 100, 160, 220])
def test_a_spectrum_is_that_of_the_exact_oscillator(place):
    record = strong_part(far_field_records()[5])
    record = Record("", record.time_step_s, np.append(record.accelerations_m_per_s2, 0))
    ordinate = Spectra.of_records([record]).at(PERIODS_S[None, [place]]).item()
    assert ordinate == pytest.approx(exact_ordinate(record, PERIODS_S[place], calm_s=8), rel=1e-3)


def test_a_peak_after_the_record_counts():
    pulse = Record("", 0.01, np.sin(np.linspace(0, np.pi, 21)))
    assert Spectra.of_records([pulse]).at(np.array([[3.0]])).item() == pytest.approx(
        exact_ordinate(pulse, 3, 3), rel=2e-3
    )


def test_cutting_the_steps_keeps_the_motion():
    record = Record("", 0.02, np.array([0.0, 2.0, -1.0]))
    assert record.with_step_of_at_most(0.01).accelerations_m_per_s2.tolist() == [0, 1, 2, 0.5, -1]
    assert record.with_step_of_at_most(0.015).time_step_s == 0.01
    assert record.with_step_of_at_most(0.02) is record


def test_the_mean_of_a_power_law_is_its_value_in_the_middle():
    spectra = Spectra.of_formula(lambda period_s: 1 / np.maximum(period_s, 0.001))
    assert spectra.mean_between(np.array([[0.2, 1.0]]), np.array([[0.8, 9.0]]))[0] == pytest.approx(
        [2.5, 1 / 3], rel=1e-3
    )
    assert spectra.mean_between(np.array([[20.0]]), np.array([[40.0]])).item() == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("given", "name", "expected"),
    [("pga", "PGA", 1.2), (" Sa( 0,3 s)", "SA(0.3)", 3.0), ("SA(1)", "SA(1.0)", 1.5), ("avgsa", "AvgSA", None)],
)
def test_a_measure_of_the_codes_spectrum(given, name, expected):
    by_hand = np.array([2.4, 3, 3, 3, 3, 3, 2, 1.5, 1, 0.75])  # at the ten periods, on ground B
    intensity = Intensity.named(given)
    value = intensity.of(Spectra.of_formula(Spectrum.of(1, "B", ag=1.0).elastic)).item()
    assert (intensity.name, value) == (name, pytest.approx(expected or by_hand.prod() ** 0.1, rel=3e-3))


@pytest.mark.parametrize("given", ["PGV", "SA", "SA()", "SA(.)", "SA(0)", "SA(-1)", "SA(11)", "SA(nan)", ""])
def test_another_measure_is_refused(given):
    with pytest.raises(InputError, match=r"allowed: PGA, AvgSA, or SA"):
        Intensity.named(given)


def test_an_earthquake_always_gives_the_same_record_and_another_one_another():
    first, again, other = (simulated(own) for own in (QUAKE, QUAKE, QUAKE._replace(kappa_s=0.04001)))
    assert np.array_equal(first.accelerations_m_per_s2, again.accelerations_m_per_s2)
    assert not np.array_equal(first.accelerations_m_per_s2[:500], other.accelerations_m_per_s2[:500])
    assert first.peak_m_per_s2 == 1 and first.accelerations_m_per_s2[[0, -1]].tolist() == [0, 0]


def test_large_earthquakes_last_longer_and_they_and_soft_ground_shake_more_slowly():
    def medians(**changes):
        records = [simulated(QUAKE._replace(distance_km=20 + number / 100, **changes)) for number in range(20)]
        slow, quick = Spectra.of_records(records).at(np.array([[2.0, 0.2]])).T
        return np.median([record.duration_s for record in records]), np.median(slow / quick)

    small, usual, soft = medians(magnitude=5.2), medians(), medians(ground_frequency_hz=0.8)
    assert usual[0] > 1.5 * small[0] and usual[1] > 2 * small[1] and soft[1] > 2 * usual[1]


@pytest.mark.parametrize(("kind", "ground"), [(1, "B"), (1, "D"), (2, "A")])
def test_the_suite_follows_the_site_with_the_scatter_of_earthquakes(kind, ground):
    suite = suite_around(Spectrum.of(kind, ground, ag=2.0, damping_percent=8))
    site = Spectrum.of(kind, ground, ag=2.0)
    assert np.exp(suite.logs.mean(axis=0)) == pytest.approx(site.elastic(PERIODS_S))
    # Baker and Jayaram (2008) correlate 0.2 s and 1 s by 0.44. With a scatter of 0.65 at each, their ratio has 0.69.
    slow, quick = np.log(suite.at(np.array([[1.0, 0.2]]))).T
    assert np.std(slow - quick) == pytest.approx(0.69, abs=0.15)
