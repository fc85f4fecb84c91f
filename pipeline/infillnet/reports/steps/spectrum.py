"""The steps from a site to the constants of its spectra."""

from infillnet.assessment.entered.site import Site
from infillnet.mechanics.spectra import IMPORTANCE_FACTORS
from infillnet.reports.steps.writer import StepWriter


def site_steps(site: Site) -> StepWriter:
    """A writer with the site's steps, whose symbols all later steps may use."""
    spectrum = site.spectrum
    writer = StepWriter()
    writer.given("Peak acceleration on rock, for 475 years", "agR", site.agr_m_per_s2, "m/s²")
    writer.given(f"Importance factor of class {site.importance_class}", "gI", IMPORTANCE_FACTORS[site.importance_class])
    writer.add("Design ground acceleration", "ag", "gI*agR", spectrum.ag, "m/s²")
    writer.given("Soil factor", "S", spectrum.soil)
    writer.given("Start of the plateau", "TB", spectrum.tb, "s")
    writer.given("End of the plateau", "TC", spectrum.tc, "s")
    writer.given("Start of constant displacement", "TD", spectrum.td, "s")
    writer.given("Plateau factor", "F0", spectrum.plateau)
    writer.given("Damping", "xi", spectrum.damping_percent, "%")
    writer.add("Damping correction", "eta", "max(0.55, sqrt(10/(5 + xi)))", source="EN 1998-1, 3.2.2.2")
    return writer


def writer_at(site: Site) -> StepWriter:
    """An empty writer that knows the site's symbols."""
    return StepWriter(site_steps(site).known)
