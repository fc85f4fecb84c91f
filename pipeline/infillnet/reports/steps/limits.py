"""The steps from a push to the ground acceleration that reaches a limit, and to its chance."""

from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.entered.building import Building
from infillnet.assessment.fragility.curves import METHOD_BETA, Fragility
from infillnet.mechanics.ductility import MOST_DUCTILITY
from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.reports.steps.spectrum import writer_at
from infillnet.reports.steps.writer import Step, StepWriter

_ELASTIC = "ag*S*(1 + min(T/TB, 1)*(F0*eta - 1))*min(1, TC/T)*min(1, TD/T)"
_OVER_AGR = "S*(1 + min(T/TB, 1)*(F0 - 1))*min(1, TC/T)*min(1, TD/T)"
_RATIO = "max(min(mu, 1) + c1*(min(max(mu, 1), mus) - 1) + c2*max(mu - mus, 0), (1 - w)*mu/3)"


def _oscillator_steps(building: Building, limit: Limit, torsion_factor: float) -> StepWriter:
    writer = writer_at(building.site)
    spectrum = building.site.spectrum
    oscillator = limit.oscillator
    softening = oscillator.softening
    law = oscillator.law(spectrum)
    at_yield_mm = 1000 * oscillator.roof_at_yield
    at_peak_mm = softening.peak_ductility * at_yield_mm
    writer.given("Peak load of this push", "Fp", limit.peak_kn, "kN")
    writer.given("Roof displacement at the peak", "Dp", at_peak_mm, "mm")
    writer.given("Area under the curve up to the peak", "Ep", limit.peak_kn * (at_peak_mm - at_yield_mm / 2), "kNmm")
    writer.given(
        "Load over Fp once the unconfined columns are spent, held to 0.25 to 1",
        "ru",
        min(max(softening.residual_share, 0.25), 1),
    )
    writer.given("The walls' share of the failing storey's strength", "sw", softening.wall_share)
    writer.given("Roof displacement at the limit, without torsion", "D", limit.plane_roof_mm, "mm")
    writer.given("Largest torsion factor", "delta", torsion_factor)
    writer.given("Σ m·φ", "m1", oscillator.mass, "t")
    writer.given("Σ m·φ²", "m2", building.masses_t @ limit.push.shape**2, "t")
    writer.add("Participation", "G", "m1/m2", oscillator.participation)
    writer.add("Yield force", "Fy", "Fp/G", oscillator.yield_force, "kN")
    writer.add("Yield displacement", "dy", "2*(Dp - Ep/Fp)/G", 1000 * oscillator.yield_displacement, "mm")
    writer.add("Period T*", "T", "2*pi*sqrt(m1*dy/1000/Fy)", oscillator.period, "s")
    writer.add("Elastic spectrum", "Se", _ELASTIC, spectrum.elastic(oscillator.period), "m/s²")
    writer.add("Ductility at the limit", "mu", f"min(D/(delta*G*dy), {MOST_DUCTILITY:g})", limit.ductility)
    writer.add("Roof displacement, with torsion", "Dt", "mu*G*dy", limit.roof_mm, "mm")
    writer.add("Ductility at the peak", "mus", "min(max(Dp/(G*dy), 1), 2.5)", law.peak_ductility)
    writer.add("Weight of the walls", "w", "min(2*sw, 1)")
    writer.add("Short periods", "a", "min(T/TC, 1)")
    writer.add("Long periods", "b", "min(max((T - TC)/(TD*sqrt(2 - ru) - TC), 0), 1)")
    writer.add("Slope up to the peak", "c1", "w*(0.7*a + 0.3*b) + (1 - w)*a", law.rising_slope)
    falling = "w*(0.7*sqrt(ru)*a^(1/sqrt(ru))*(1 - b) + b) + (1 - w)*a"
    writer.add("Slope beyond it", "c2", falling, law.falling_slope)
    writer.add("Elastic force over Fy", "R", _RATIO, law.ratio_reaching(limit.ductility))
    writer.add("The agR that reaches the limit", "aC", "agR*R*Fy/(m1*Se)", limit.agr_m_per_s2, "m/s²")
    return writer


def limit_steps(building: Building, limit: Limit, torsion_factor: float, demand_agr: float) -> list[Step]:
    """The agR that reaches a limit, against the site's."""
    writer = _oscillator_steps(building, limit, torsion_factor)
    writer.given("The site's agR for this limit", "aD", demand_agr, "m/s²")
    writer.add("Demand over capacity", "u", "aD/aC")
    return writer.taken()


def fragility_steps(building: Building, curve: Fragility, shared: str, demand_agr: float) -> list[Step]:
    """From the limit at the expected level to the chance at the site, in per cent, and to the shared measure."""
    writer = writer_at(building.site)
    writer.given("Largest storey drift at the limit", "dr", 100 * curve.drift, "%")
    writer.given("Torsion factor without accidental eccentricity", "delta", curve.torsion_factor)
    writer.given("Period T*", "T", curve.period_s, "s")
    writer.given("Median Sa(T*) of the earthquakes that reach dr/delta", "Sm", curve.at_period.median, "m/s²")
    writer.add("The site's spectrum over its agR, at 5 % damping", "s", _OVER_AGR, curve.spectrum_over_agr)
    writer.given("Geometric mean of what the uncertain inputs do to aC", "fi", curve.inputs_factor)
    writer.add("Median agR", "am", "fi*Sm/s", curve.in_agr.median, "m/s²")
    writer.given("The agR at this limit by the verdict's rule", "aC", curve.limit.agr_m_per_s2, "m/s²")
    writer.given("aC with all capacities one deviation lower", "al", curve.weaker_agr_m_per_s2, "m/s²")
    writer.given("And one higher", "ah", curve.stronger_agr_m_per_s2, "m/s²")
    writer.add("β of the capacity", "bc", "max(log(ah/al)/2, log(aC/al))", curve.beta_capacity)
    writer.given("β of earthquakes", "be", curve.at_period.beta)
    writer.given("β of the peak load", "bm", METHOD_BETA)
    writer.given("β of the uncertain inputs", "bi", curve.beta_inputs)
    writer.add("β of the curve", "beta", "sqrt(bc^2 + be^2 + bm^2 + bi^2)", curve.in_agr.beta)
    writer.given("The site's agR for this limit", "aD", demand_agr, "m/s²")
    writer.given("Geometric mean of the factors on an uncertain agR", "fs", curve.site_factor)
    writer.given("Their β", "bs", curve.beta_site)
    writer.given("Share of the samples that do not stand", "f0", curve.share_without_result)
    writer.add("Margin", "zs", "log(fs*aD/am)/sqrt(beta^2 + bs^2)")
    chance = "100*(f0 + (1 - f0)*erfc(-zs/sqrt(2))/2)"
    writer.add("Chance at the site", "P", chance, 100 * curve.probability_at_site(demand_agr), "%")
    writer.given(
        f"Median {shared} of the earthquakes that reach dr/delta", "Im", curve.in_shared_measure.median, "m/s²"
    )
    writer.given("Their β", "bI", curve.in_shared_measure.beta)
    writer.add(f"Median {shared} of the curve", "Ig", f"fi*Im/{GRAVITY_M_PER_S2:g}", curve.in_g.median, "g")
    writer.add("Its β", "bg", "sqrt(bc^2 + bI^2 + bm^2 + bi^2)", curve.in_g.beta)
    return writer.taken()
