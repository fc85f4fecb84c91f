"""What the rows of several buildings say together: which option is best, and which building needs help first."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES
from infillnet.assessment.retrofit.quantities import Quantities
from infillnet.methods.pushover.quantities import OWN_SHEAR, STRUT_THRUST
from infillnet.reports.buildings.conclusion import STRONG_WALLS
from infillnet.structure.limit_states import in_words
from infillnet.support.text import counted, figure_text, joined_by_and

Row = dict[str, Any]
MOST_OPTIONS = 12
"""More files than this are a stock."""
_NOTABLE_CHANCE = 0.02
_VERDICTS_BY_NEED = (FAILS, NOT_APPLICABLE, PASSES)
_COUNTED_AS = {
    FAILS: ("fails", "fail"),
    PASSES: ("passes", "pass"),
    NOT_APPLICABLE: ("has no verdict", "have no verdict"),
    None: ("could not be assessed", "could not be assessed"),
}
_SHEAR = (OWN_SHEAR, STRUT_THRUST)


def of_its_state(row: Row, key: str) -> Any:
    """A result of the limit state that governs the row's verdict. None without a curve."""
    return row[f"{row['limit_state']}_{key}"] if row["limit_state"] else None


def by_need(rows: Sequence[Row]) -> list[Row]:
    """The assessed rows, with the worst verdict first, and within each the highest demand over capacity."""

    def need(row: Row) -> tuple[int, float]:
        return _VERDICTS_BY_NEED.index(row["verdict"]), -(row["utilisation"] or math.inf)

    return sorted((row for row in rows if row["verdict"]), key=need)


def by_merit(rows: Sequence[Row]) -> list[Row]:
    """The assessed rows, with those that pass first, and within each part the lowest demand over capacity."""
    assessed = (row for row in rows if row["verdict"])
    return sorted(assessed, key=lambda row: (row["verdict"] != PASSES, row["utilisation"] or math.inf))


def retrofit_of(row: Row) -> Quantities:
    return Quantities(*(row[name] for name in Quantities._fields))


def _margin(row: Row) -> str:
    reached = figure_text(of_its_state(row, "agr_m_per_s2"))
    asked = figure_text(of_its_state(row, "demand_agr_m_per_s2"))
    return f"it reaches {in_words(row['limit_state'])} at agR = {reached} m/s2, where the site asks for {asked}"


def _safer(best: Row, others: Sequence[Row]) -> str:
    """The verdict's safety factors and the fragility's scatter may favour different options."""
    key = f"{best['limit_state']}_probability"
    safest = min((best, *(row for row in others if row["verdict"] == PASSES)), key=lambda row: row[key])
    if safest[key] > best[key] - _NOTABLE_CHANCE:
        return ""
    chances = f"{100 * safest[key]:.0f} % against {100 * best[key]:.0f} %"
    return f" At mean strengths, though, “{safest['name']}” has the lower chance of reaching that state: {chances}."


def best_of(rows: Sequence[Row]) -> str:
    """Which option is best, and why."""
    best, *others = by_merit(rows)
    if not best["limit_state"]:
        return "No option has a curve, so none is the best."
    if best["verdict"] != PASSES:
        return f"No option passes. The nearest is “{best['name']}”: {_margin(best)}."
    passing = sum(row["verdict"] == PASSES for row in others)
    why = f"has the largest margin of the {passing + 1} that pass" if passing else "is the only one that passes"
    takes = f" It takes {retrofit_of(best)}." if retrofit_of(best) else ""
    return f"The best option is “{best['name']}”. It {why}: {_margin(best)}.{takes}{_safer(best, others)}"


def reason_of(row: Row) -> str:
    """Why an option stands where it does."""
    if row["verdict"] != PASSES:
        return str(row["summary"])
    return f"{row['summary']} With more agR, {in_words(row['limit_state'])} comes by {row['governed_by']}."


def surprises(rows: Sequence[Row]) -> Iterator[str]:
    """Why a weaker building ranks above a stronger one whose columns shear."""
    ranked = [row for row in by_merit(rows) if row["limit_state"]]
    for place, better in enumerate(ranked):
        for worse in ranked[place + 1 :]:
            is_weaker = better["peak_kn"] < 0.99 * worse["peak_kn"] and not retrofit_of(better)
            reaches_more = of_its_state(better, "agr_m_per_s2") > of_its_state(worse, "agr_m_per_s2")
            if is_weaker and reaches_more and worse["cause"] in _SHEAR:
                yield (
                    f"“{better['name']}” has a lower peak than “{worse['name']}”, and yet withstands more, because "
                    f"a column of the stronger one shears first. {STRONG_WALLS}"
                )
                return


def census_of(rows: Sequence[Row]) -> str:
    """How a stock stands as a whole."""
    verdicts = Counter(row["verdict"] for row in rows)
    parts = [
        f"{verdicts[verdict]:,} {of_one if verdicts[verdict] == 1 else of_several}"
        for verdict, (of_one, of_several) in _COUNTED_AS.items()
        if verdicts[verdict]
    ]
    sentences = [f"Of {counted(len(rows), 'building')}, {joined_by_and(parts)}."]
    failed = [row for row in by_need(rows) if (row["utilisation"] or 0) > 1]
    sheared = [row for row in failed if row["cause"] in _SHEAR]
    mendable = [
        row
        for row in sheared
        if (of_its_state(row, "ductile_agr_m_per_s2") or 0) >= of_its_state(row, "demand_agr_m_per_s2")
    ]
    if failed:
        worst = failed[0]
        sentences.append(f"The need is greatest in “{worst['name']}”: {_margin(worst)}.")
    if sheared:
        sentences.append(
            f"A column's shear governs {len(sheared):,} of the failures, and mending it is enough for "
            f"{len(mendable):,} of those."
        )
    return " ".join(sentences)
