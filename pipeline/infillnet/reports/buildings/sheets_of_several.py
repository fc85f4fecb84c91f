"""The printable sheets of a comparison of options, and of a stock."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from infillnet.assessment.checks import NOT_APPLICABLE
from infillnet.methods.pushover.quantities import OWN_SHEAR, STRUT_THRUST
from infillnet.reports.buildings import overlays, ranking
from infillnet.reports.buildings.conclusion import SCOPE, WRAPS_LEAVE
from infillnet.reports.buildings.ranking import Row
from infillnet.reports.pages import render
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.files import write_text
from infillnet.support.text import listed

MOST_ROWS_OF_A_STOCK = 2000
_MOST_NOTES = 100
_CAUSES = {OWN_SHEAR: "shear", STRUT_THRUST: "strut"}


def _grouped_notes(rows: Sequence[Row], with_open_verdicts: bool) -> list[tuple[str, str]]:
    """Each note once, with the names of the buildings that have it."""
    names = defaultdict(list)
    for row in rows:
        lacks_verdict = with_open_verdicts and row["verdict"] == NOT_APPLICABLE
        for note in filter(None, (row["error"], row["summary"] if lacks_verdict else "", row["warnings"])):
            names[note].append(row["name"])
    notes = [(listed("", own), note) for note, own in names.items()]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [(f"{len(notes) - _MOST_NOTES:,} more", "They stand in the table of results.")]
    return notes


def _shared(rows: Sequence[Row]) -> dict[str, Any]:
    levels = sorted({row["knowledge_level"] for row in rows if row["verdict"]})
    scope = [WRAPS_LEAVE, *SCOPE] if any(row["wrapped_columns"] for row in rows) else SCOPE
    return {"rows": rows, "of_its_state": ranking.of_its_state, "levels": levels, "scope": scope}


def write_comparison_sheet(rows: Sequence[Row], options: overlays.Options, path: Path) -> None:
    """`options` holds the worse direction of each one that has a curve."""
    page = render(
        "comparison.html",
        **_shared(rows),
        best=ranking.best_of(rows),
        ranked=[(row, ranking.reason_of(row), ranking.retrofit_of(row)) for row in ranking.by_merit(rows)],
        surprises=list(ranking.surprises(rows)),
        figures=[overlays.overlaid_curves(options), overlays.overlaid_fragilities(options)] if options else [],
        states=LIMIT_STATES,
        notes=_grouped_notes(rows, with_open_verdicts=False),
    )
    write_text(path, page)


def write_stock_sheet(rows: Sequence[Row], path: Path) -> None:
    ranked = ranking.by_need(rows)
    page = render(
        "stock.html",
        **_shared(rows),
        census=ranking.census_of(rows),
        ranked=ranked[:MOST_ROWS_OF_A_STOCK],
        left_out=len(ranked[MOST_ROWS_OF_A_STOCK:]),
        deciding=sorted({row["limit_state"] for row in ranked if row["limit_state"]}, key=LIMIT_STATES.index),
        plot=overlays.demand_against_capacity(ranked) if any(row["limit_state"] for row in ranked) else None,
        causes=_CAUSES,
        notes=_grouped_notes(rows, with_open_verdicts=True),
    )
    write_text(path, page)
