"""How often a better building gets the higher agR, on random old buildings, and what a proposal takes."""

import time
from collections import Counter

import numpy as np

import infillnet
from benchmarks.common import best_seconds, report
from infillnet.assessment.entered.building_files import BuildingFiles
from infillnet.assessment.entered.resolved_building import resolve_building
from infillnet.assessment.retrofit.proposal import propose
from infillnet.assessment.verdict import assess
from tests.assessment.buildings import significant
from tests.assessment.orderings import ALWAYS, MOSTLY, lowered
from tests.assessment.random_buildings import old_building
from tests.helpers import FAULTS

BUILDINGS, SEED = 300, 22


def report_strict_orderings(buildings):
    for change in ALWAYS:
        held = sum(not lowered(*map(infillnet.assess, change(building))) for building in buildings)
        report(f"{change.__name__} lowers no agR", f"{held} of {BUILDINGS}", "all", held == BUILDINGS)


def _torsion_factor(state):
    return state["roof_without_torsion_mm"] / state["roof_mm"]


def report_exceptions(buildings):
    """Walls may harm, so these orderings have exceptions. Each should have a cause."""
    for change in MOSTLY:
        pairs = [[significant(infillnet.assess(each)) for each in change(building)] for building in buildings]
        gains = np.array([without["agr_m_per_s2"] / walled["agr_m_per_s2"] for without, walled in pairs])
        print(f"       {change.__name__} give the higher agR in {(gains <= 1).sum()} of {BUILDINGS}")
        twists = np.array([_torsion_factor(without) / _torsion_factor(walled) for without, walled in pairs])
        print(
            f"         {((gains > 1) & (gains * twists <= 1)).sum()} of the others gain only by a lower torsion factor"
        )
        for cause in sorted({walled["cause"] for _, walled in pairs}):
            own = gains[(gains > 1) & [walled["cause"] == cause for _, walled in pairs]]
            if len(own):
                sizes = f"by {np.median(own) - 1:.0%} in the median and {own.max() - 1:.0%} at most"
                print(f"         less in {len(own)} that {cause} governs, {sizes}")


def report_site(buildings):
    held = 0
    for building in buildings:
        sites = [building["site"] | {"agr_m_per_s2": agr} for agr in (0.3, 0.6, 1.2, 2.4)]
        fails = [infillnet.assess(building | {"site": site})["verdict"] == "fails" for site in sites]
        held += fails == sorted(fails)
    report("a larger site agR turns no fail into a pass", f"{held} of {BUILDINGS}", "all", held == BUILDINGS)


def assessed(content):
    return assess(resolve_building(content, "the building"))


def report_proposals(buildings):
    content = BuildingFiles().read(FAULTS / "buildings/block-open.toml")
    plain_s = best_seconds(lambda: assessed(content))
    ratio = best_seconds(lambda: propose(content, assessed(content))) / plain_s
    report("a proposal for block-open.toml", f"{ratio:.1f} plain assessments", "at most 200", ratio <= 200)
    outcomes, ratios = Counter(), []
    for building in buildings:
        start = time.perf_counter()
        present = assessed(building)
        middle = time.perf_counter()
        if present.verdict == "fails":
            proposal = propose(building, present)
            ratios.append((time.perf_counter() - start) / (middle - start))
            barred = {"not applicable": "the members pass, but torsion bars a verdict", "fails": "nothing passes"}
            outcomes[barred.get(proposal.assessment.verdict, " and ".join(proposal.tables))] += 1
    print(f"       proposals for the {len(ratios)} that fail: {dict(outcomes)}")
    print(f"       they take {np.median(ratios):.0f} assessments in the median, and {max(ratios):.0f} at most")


if __name__ == "__main__":
    buildings = [old_building(SEED, number) for number in range(BUILDINGS)]
    results = [infillnet.assess(building) for building in buildings]
    print(f"       verdicts: {dict(Counter(result['verdict'] for result in results))}")
    print(f"       causes: {dict(Counter(significant(result)['cause'] for result in results))}")
    report_exceptions(buildings)
    report_proposals(buildings)
    report_site(buildings)
    report_strict_orderings(buildings)
