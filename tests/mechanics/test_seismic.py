import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from infillnet.mechanics import seismic
from infillnet.mechanics.n2 import Oscillator
from infillnet.mechanics.spectra import Spectrum
from tests.helpers import reference

EXAMPLES = reference("seismic")


def spectrum_of(given):
    return Spectrum.of(given["type"], given["ground"], given["ag_ms2"], given.get("xi_percent", 5))


@pytest.mark.parametrize("example", EXAMPLES["spectrum"])
def test_spectra(example):
    spectrum, periods = spectrum_of(example["input"]), np.array(example["input"]["T_s"])
    assert spectrum.elastic(periods) == pytest.approx(example["computed"]["Se_ms2"], abs=1e-4)
    assert spectrum.design(periods, example["input"]["q"]) == pytest.approx(example["computed"]["Sd_ms2"], abs=1e-4)


def test_damping_scales_the_plateau_down_to_its_floor():
    assert Spectrum.of(1, "A", 1.0, 15).elastic(0.3) == pytest.approx(2.5 * 0.5**0.5)
    assert Spectrum.of(1, "A", 1.0, 30).elastic(0.3) == pytest.approx(2.5 * 0.55)


def test_lateral_force_method():
    example = reference("printed")["lateral_force_method"]
    g, printed = example["input"], example["printed"]
    masses, levels = np.array(g["m_t"]), np.array(g["z_m"])
    forces = seismic.floor_forces(masses, levels, g["Sd_ms2"], g["lam"])
    assert (masses.sum(), masses @ levels) == pytest.approx((printed["m_total_t"], printed["sum_mz"]), abs=0.01)
    assert forces.sum() == pytest.approx(printed["Fb_kN"], abs=0.01)
    assert forces == pytest.approx(printed["F_kN"], abs=0.01)
    assert seismic.storey_shears(forces) == pytest.approx(printed["V_kN"], abs=0.01)
    assert [seismic.mass_correction(*case) for case in ((1.0, 0.5, 3), (1.1, 0.5, 3), (0.3, 0.5, 2))] == [0.85, 1, 1]


def test_the_period_by_height_and_the_limit_of_the_lateral_force_method():
    assert [seismic.period_by_height(16, infilled) for infilled in (False, True)] == pytest.approx([0.6, 0.4])
    assert [seismic.lateral_force_limit(tc) for tc in (0.4, 0.8)] == [1.6, 2]


def test_an_irregular_building_loses_a_fifth_of_its_behaviour_factor_down_to_the_floor():
    assert [seismic.behaviour_factor_if_irregular(q) for q in (3, 1.6, 1.2)] == pytest.approx([2.4, 1.5, 1.2])


def test_frame_shares_with_torsion():
    example = EXAMPLES["frame_share"]
    g, tolerance = example["input"], example["tolerance_kN"]
    shares = seismic.frame_shares(g["V_kN"], np.array(g["k"]))
    assert shares == pytest.approx(example["printed"]["share_kN"], abs=tolerance)
    twisted = shares * seismic.accidental_torsion(np.array(g["x_m"]), g["Le_m"], g["c"])
    assert twisted == pytest.approx(example["printed"]["with_torsion_kN"], abs=tolerance)


def test_eccentric_torsion_takes_the_worse_shift():
    assert seismic.eccentric_torsion(np.array([-4.0, 6.0]), 1.0, 0.5, 24.0) == pytest.approx([1 - 2 / 24, 1 + 9 / 24])


def test_modal_method():
    g, expected = EXAMPLES["modal"]["input"], EXAMPLES["modal"]["computed"]
    (lower, upper), masses = g["k_kN_per_m"], np.array(g["m_t"])
    modes = seismic.natural_modes(np.array([[lower + upper, -upper], [-upper, upper]]), masses)
    shears = seismic.modal_forces(modes, masses, spectrum_of(g).design(modes.periods, g["q"])).sum(axis=0)
    correlation = seismic.modal_correlation(modes.periods, g["zeta"])
    found = {
        "T_s": modes.periods,
        "m_eff_t": modes.effective_masses,
        "Vb_modal_kN": shears,
        "rho_12": correlation[0, 1],
    }
    found |= {"Vb_srss_kN": seismic.combined(shears, np.eye(2)), "Vb_cqc_kN": seismic.combined(shears, correlation)}
    for name, value in expected.items():
        assert found[name] == pytest.approx(value, abs=1e-6 if name == "rho_12" else 1e-4), name
    assert seismic.modes_are_independent(modes.periods) and not seismic.modes_are_independent(np.array([1, 0.91]))


@pytest.mark.parametrize("example", EXAMPLES["n2"])
def test_n2(example):
    g, spectrum = example["input"], spectrum_of(example["input"])
    masses, shape, roof, shear = (np.array(g[key], dtype=float) for key in ("m_t", "phi", "d_roof_m", "Vb_kN"))
    rising = slice(shear.argmax() + 1)
    o = Oscillator.of(masses, shape, shear.max(), roof[rising][-1], np.trapezoid(shear[rising], roof[rising]))
    found = (o.mass, o.participation, o.yield_force, o.yield_displacement, o.period, o.strength_ratio(spectrum))
    assert (*found, o.roof_target(spectrum)) == pytest.approx(tuple(example["computed"].values()), rel=1e-4)


@given(st.floats(0.0001, 0.1), st.floats(0.05, 12))
def test_the_acceleration_for_a_displacement_inverts_the_target(yield_displacement, ag):
    oscillator = Oscillator(200, 1.3, 700, yield_displacement)
    target = oscillator.roof_target(Spectrum.of(1, "D", ag))
    assert oscillator.acceleration_reaching(target, Spectrum.of(1, "D", 1.0)) == pytest.approx(ag)
