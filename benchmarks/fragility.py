"""The network's fragility curves against an incremental dynamic analysis with the same 22 real records.

It also scores the formula of Ruiz-Garcia and Miranda, checks the drift that stands for a limit state against the
members' own checks, and times the curves against the pushes. It takes about 12 minutes on two cores.

    python -m benchmarks.fragility [RANDOM_BUILDINGS [SEED]]
"""

import math
import sys
import time
import tomllib
from functools import partial

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.common import report
from infillnet.assessment.capacity.pushed import pushed_as_entered
from infillnet.assessment.capacity.pushes import pushes_of
from infillnet.assessment.entered.resolved_building import resolve_building
from infillnet.assessment.fragility.direction import ShakenDirection
from infillnet.assessment.fragility.earthquakes import OF_THE_SITE, Earthquakes
from infillnet.assessment.fragility.incremental import first_factors
from infillnet.assessment.subjects import subjects_of
from infillnet.assessment.verdict import assess
from infillnet.calculate.shaking.analysed import shakers_of
from infillnet.calculate.shaking.network import DriftNetwork
from infillnet.mechanics.ductility import MOST_DUCTILITY
from infillnet.motions.intensity import Intensity
from infillnet.motions.spectra import Spectra
from infillnet.processes.threads import map_on_cores
from infillnet.structure.limit_states import LIMIT_STATES, SIGNIFICANT_DAMAGE
from infillnet.support.files import shipped
from tests.assessment.random_buildings import random_building
from tests.motions.real import far_field_records

RECORDS = far_field_records("a")
RATIOS = np.geomspace(1, 100, 1000)
TIMED_BUILDINGS = 200


def by_formula(curve, each):
    """The median Sa(T*) and its beta by the demand rule and Ruiz-Garcia and Miranda (2007), with the same torsion."""
    spectrum = each.direction.building.site.spectrum
    oscillator = curve.limit.oscillator
    roof_m = curve.limit.plane_roof_mm / 1000 / curve.torsion_factor
    ductility = min(roof_m / oscillator.roof_at_yield, MOST_DUCTILITY)
    growth = 1 - np.exp(-0.739 * (np.minimum(RATIOS, 6) - 1))
    scatter = 1.957 * (1 / 5.876 + 1 / (11.749 * (oscillator.period + 0.1))) * growth
    log_median = np.log(oscillator.law(spectrum).ductility_at(RATIOS)) - scatter**2 / 2
    high, median, low = (
        np.interp(np.log(ductility), np.maximum.accumulate(log_median + deviations * scatter), RATIOS)
        for deviations in (-1, 0, 1)
    )
    at_yield = spectrum.elastic(curve.period_s) / oscillator.strength_ratio(spectrum)
    return at_yield * min(ductility, 1) * median, np.log(high / low) / 2


def by_member_checks(each, curve):
    """The median Sa(T*) at which a member reaches significant damage in the time history itself, without torsion."""
    (shaker,) = shakers_of(subjects_of(each.direction)).values()

    def factor_of(record, at_period):
        def reaches(factor):
            history = shaker.history(shaker.excitation(record.scaled(factor)), with_members=True)
            return math.inf if history.failure or history.limit_state in LIMIT_STATES[1:] else 0.75

        return first_factors(reaches, [1.0], 0.5 * curve.at_period.median / at_period)[0]

    at_period = Intensity.at_period(curve.period_s).of(Spectra.of_records(RECORDS))
    factors = map_on_cores(lambda pair: factor_of(*pair), list(zip(RECORDS, at_period, strict=True)))
    return np.exp(np.log(factors * at_period).mean())


def rows_of(building, network):
    resolved = resolve_building(building, "")
    (each,) = assess(resolved, earthquakes=Earthquakes(records=RECORDS)).directions
    (estimated,) = assess(resolved, earthquakes=Earthquakes(records=RECORDS, chosen_network=network)).directions
    for state in LIMIT_STATES if each.pushover else ():
        true = each.pushover.limit_states[state].fragility
        own = estimated.pushover.limit_states[state].fragility
        row = {"name": building["name"], "state": state, "sa": true.at_period.median, "beta": true.at_period.beta}
        row |= {"network_sa": own.at_period.median, "network_beta": own.at_period.beta}
        row["formula_sa"], row["formula_beta"] = by_formula(true, each)
        row |= {"pga": true.in_shared_measure.median, "network_pga": own.in_shared_measure.median}
        row |= {"pga_beta": true.in_shared_measure.beta, "network_pga_beta": own.in_shared_measure.beta}
        row |= {"torsion": true.torsion_factor, "in_domain": not estimated.pushover.fragility_basis.doubts}
        yield row | ({"members_sa": by_member_checks(each, true)} if state == SIGNIFICANT_DAMAGE else {})


def report_agreement(what, medians, betas):
    """From the ratios of the medians, and the differences of the betas."""
    near = ((medians - 1).abs() <= 0.12).mean()
    figure = f"{near:.0%} within 12 %; {medians.min():.2f} to {medians.max():.2f}, median {medians.median():.2f}"
    report(f"{what}, medians", figure, "nine in ten", near >= 0.9)
    near = (betas.abs() <= 0.08).mean()
    figure = f"{near:.0%} within 0.08; {betas.min():+.2f} to {betas.max():+.2f}, mean size {betas.abs().mean():.3f}"
    report(f"{what}, betas", figure, "nine in ten", near >= 0.9)


def report_curves(table):
    print(table[table.state == SIGNIFICANT_DAMAGE].drop(columns="state").round(2).to_string(index=False))
    for state, rows in (*table.groupby("state", sort=False), ("all three", table)):
        report_agreement(f"network, {state}", rows.network_sa / rows.sa, rows.network_beta - rows.beta)
    report_agreement("network, in PGA", table.network_pga / table.pga, table.network_pga_beta - table.pga_beta)
    report_agreement("the formula, for comparison", table.formula_sa / table.sa, table.formula_beta - table.beta)
    plane = table[table.torsion < 1.1].dropna()
    ratios = plane.sa / plane.members_sa
    print(
        f"       by the push's drift over by the members' checks, in {len(plane)} buildings that hardly twist: "
        f"{ratios.min():.2f} to {ratios.max():.2f}, median {ratios.median():.2f}"
    )


def report_speed(seed):
    """The part of an assessment that is earthquakes, against the part that is pushes."""
    buildings = [resolve_building(random_building(seed + 1, number), "") for number in range(TIMED_BUILDINGS)]
    seconds = {"pushes": 0.0, "curves": 0.0}

    def timed(name, function, *arguments):
        start = time.process_time()
        result = function(*arguments)
        seconds[name] += time.process_time() - start
        return result

    assess(buildings[0], earthquakes=OF_THE_SITE)
    with threadpool_limits(1):
        for building in buildings:
            timed("pushes", pushed_as_entered, building.directions[0], pushes_of(building.directions[0]))
        ShakenDirection.of = partial(timed, "curves", ShakenDirection.of)
        start = time.process_time()
        outside = sum(bool(assess(own).directions[0].pushover.fragility_basis.doubts) for own in buildings)
        whole_s = time.process_time() - start
    ratio = 1 + seconds["curves"] / seconds["pushes"]
    figure = f"{ratio:.2f} times, with {1e3 * seconds['curves'] / TIMED_BUILDINGS:.1f} ms for the curves"
    report("pushes and curves, over the pushes alone", figure, "at most 3 times", ratio <= 3)
    print(f"       a whole assessment takes {whole_s / (whole_s - seconds['curves']):.2f} times as long with them")
    print(f"       {outside} of {TIMED_BUILDINGS} buildings lie outside the network's domain")


if __name__ == "__main__":
    count, seed = map(int, [*sys.argv[1:], *("20", "61")[len(sys.argv) - 1 :]])
    references = sorted((shipped("data") / "reference" / "buildings").glob("*.toml"))
    buildings = [tomllib.loads(path.read_text()) for path in references]
    buildings += [random_building(seed, number) for number in range(count)]
    network = DriftNetwork.named("drift")
    report_curves(pd.DataFrame([row for building in buildings for row in rows_of(building, network)]))
    report_speed(seed)
