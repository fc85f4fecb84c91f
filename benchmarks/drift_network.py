"""The network for drift against time histories, on fresh structures under the real records of FEMA P695.

    python -m benchmarks.drift_network [STRUCTURES [SEED [MODEL]]]

It takes about five minutes on two cores.
"""

import sys
import time
from dataclasses import replace

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.common import report
from infillnet.assessment.capacity.pushed import Pushed
from infillnet.assessment.capacity.storey_strengths import hand_strengths
from infillnet.calculate.shaking.network import DriftNetwork
from infillnet.calculate.shaking.shaking import Shaking
from infillnet.calculate.shaking.subjects import Subjects
from infillnet.calculate.shaking.tables import Shakeable
from infillnet.mechanics.ductility import Softening
from infillnet.mechanics.spectra import Spectrum
from infillnet.methods.drift.demands import strength_ratios
from infillnet.methods.pushover.members.response import Response
from infillnet.methods.pushover.method import Pushover
from infillnet.motions.spectra import Spectra
from infillnet.processes.threads import map_on_cores
from infillnet.processes.workers import Workers
from infillnet.solver.push import histories
from infillnet.tables.problems import Problems
from tests.motions.real import far_field_records
from tests.solver.structures import sampled

RECORDS_OF_EACH = 4
STRENGTH_RATIOS = (0.25, 6)
DRIFTS_PERCENT = (0.2, 4)
SITE = Spectrum.of(1, "B", ag=1.0)  # its corner periods serve the demand rule
TIMED_STRUCTURES, TIMED_BY_ANALYSIS, TIMED_RECORDS = 2000, 200, 40
ONE_CORE = Workers(1)


def subjects_of(frames):
    return Subjects(frames, Pushover().chosen, 5.0)


def results_of(frames, shaking):
    count = len(frames)
    given = Shakeable({"frame": np.arange(count)}, [], [subjects_of(frames)], Problems(count), [])
    return pd.DataFrame(shaking.batch(given).results)


def by_demand_rule(frames, spectra):
    """The peak storey drift in per cent at each record's own Sa(T*), under the weaker push by mass times height."""
    ways = [own for way in (frames, frames.mirrored()) for own in subjects_of(way).by_shape()]
    pushes = []
    for structures in ways:
        ((numbers, history),) = histories(structures.frames)
        response = Response.of(structures.case.structure, numbers, history)
        pushes.append(Pushed(structures.case, response, history.endings, history.step_counts))
    pushed = min(pushes, key=lambda own: own.curves.peak_kn[0])
    outline = ways[0].outline
    plain = outline.oscillator
    wall_share = hand_strengths(pushed.case)[1][pushed.failing_storeys, 0]
    softening = Softening(wall_share, outline.roof_at_peak_mm / 1000 / plain.roof_at_yield, pushed.residual_shares)
    ratios = spectra.at(plain.period[None])[:, 0] / outline.yield_m_per_s2
    roofs_mm = 1000 * plain.roof_at_yield * replace(plain, softening=softening).law(SITE).ductility_at(ratios)
    farthest_mm = pushed.curves.farthest[0]
    largest = np.maximum.accumulate(pushed.curves.drifts[:, 0].max(axis=0))
    return 100 * np.interp(roofs_mm, farthest_mm, largest) * np.maximum(roofs_mm / farthest_mm[-1], 1)


def scored_runs(count, seed, network):
    """Each structure under a few records, each of which is scaled to a strength drawn without any model."""
    frames = sampled(count, seed)
    records = far_field_records()

    def runs_of(row):
        random = np.random.default_rng([seed, row])
        own = frames[row : row + 1]
        (structures,) = subjects_of(own).by_shape()
        if structures.failures[0]:
            return None
        drawn = [records[number] for number in random.choice(len(records), RECORDS_OF_EACH, replace=False)]
        as_recorded = strength_ratios(structures.outline, Spectra.of_records(drawn), np.zeros((1, 1), dtype=int))[:, 0]
        wanted = np.exp(random.uniform(*np.log(STRENGTH_RATIOS), RECORDS_OF_EACH))
        scaled = [record.scaled(factor) for record, factor in zip(drawn, wanted / as_recorded, strict=True)]
        true = results_of(own, Shaking(scaled, workers=ONE_CORE))
        runs = results_of(own, Shaking(scaled, network=network, outside="warn"))
        by_rule = by_demand_rule(own, Spectra.of_records(scaled))
        return runs.assign(true=true.peak_drift_percent, collapsed=true.collapsed, by_rule=by_rule)

    runs = pd.concat(map_on_cores(runs_of, range(count))).dropna(subset="true")
    return runs.astype({"collapsed": bool})


def report_drifts(runs):
    meant = runs[~runs.collapsed & runs.true.between(*DRIFTS_PERCENT)]
    print(f"       {len(meant):,} of {len(runs):,} runs reach 0.2 to 4 %; {(~meant.in_domain).mean():.1%} are outside")
    errors = np.log(meant.peak_drift_percent / meant.true)
    of_rule = np.log(meant.by_rule / meant.true)
    ratio = np.exp(errors.median())
    report(
        "median ratio", f"{ratio:.3f}; the rule's {np.exp(of_rule.median()):.2f}", "0.93 to 1.07", 0.93 <= ratio <= 1.07
    )
    report("SD of log", f"{errors.std():.3f}", "at most 0.28", errors.std() <= 0.28)
    share = errors.std() / of_rule.std()
    report("that over the rule's", f"{share:.2f}, of {of_rule.std():.3f}", "at most 0.65", share <= 0.65)
    covered = (errors.abs() <= 1.645 * meant.beta)[meant.in_domain].mean()
    report("the 90 % interval covers", f"{covered:.1%}", "86 to 94 %", 0.86 <= covered <= 0.94)


def report_collapses(runs):
    runs = runs[runs.in_domain]
    bins = runs.groupby(pd.cut(runs.collapse_probability, [-1, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 1]), observed=True)
    table = bins.agg(runs=("true", "size"), said=("collapse_probability", "mean"), collapsed=("collapsed", "mean"))
    print(table.round(3).to_string())
    gaps = (table.said - table.collapsed).abs()
    figure = f"off by {np.average(gaps, weights=table.runs):.3f} in the mean, and {gaps.max():.2f} in the worst bin"
    report("the chance of collapse", figure, "0.1 in each bin", gaps.max() <= 0.1)


def report_speed(seed, network):
    """On one core, from the frames to the results, with the pushes and the spectra."""
    frames = sampled(TIMED_STRUCTURES, seed + 1)
    records = far_field_records()[:TIMED_RECORDS]
    with threadpool_limits(1):
        start = time.process_time()
        estimates = results_of(frames, Shaking(records, network=network, outside="warn", workers=ONE_CORE))
        by_network_s = (time.process_time() - start) / len(estimates)
        start = time.process_time()
        each = TIMED_BY_ANALYSIS // len(records)
        for number, record in enumerate(records):
            results_of(frames[each * number : each * (number + 1)], Shaking([record], workers=ONE_CORE))
        by_analysis_s = (time.process_time() - start) / TIMED_BY_ANALYSIS
    ratio = by_analysis_s / by_network_s
    figure = f"{ratio:,.0f} times, {1e6 * by_network_s:.0f} µs against {1e3 * by_analysis_s:.0f} ms"
    report(f"speed with {len(records)} records each", figure, "1,000 times", ratio >= 1000)
    outside = (~estimates.in_domain).mean()
    print(f"       {outside:.2%} lie outside; with their time histories it is {1 / (1 / ratio + outside):,.0f} times")


if __name__ == "__main__":
    count, seed, name = [*sys.argv[1:], *("1000", "25", "drift")[len(sys.argv) - 1 :]]
    network = DriftNetwork.named(name)
    runs = scored_runs(int(count), int(seed), network)
    report_drifts(runs)
    report_collapses(runs)
    report_speed(int(seed), network)
