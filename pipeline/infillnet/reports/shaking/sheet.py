"""The printable sheet of some time histories."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from infillnet.calculate.batches import Batch
from infillnet.calculate.shaking.runs import Run, runs_of
from infillnet.calculate.shaking.shaking import Shaking
from infillnet.calculate.shaking.tables import Shakeable
from infillnet.methods.drift.results import COLLAPSED, PEAK_DRIFT
from infillnet.reports.pages import render
from infillnet.reports.shaking import plots
from infillnet.structure.limit_states import LIMIT_STATES, in_words
from infillnet.support.files import write_text
from infillnet.support.text import counted
from infillnet.tables.writers.values import records

_MOST_DRAWN = 30
"""Time histories on a sheet. Each structure gets its share of them, and shows its worst."""
Row = dict[str, Any]


def _headline(rows: Sequence[Row], worst: Row) -> str:
    of_all = f" in {{}} of {counted(len(rows), 'earthquake')}" if len(rows) > 1 else ""
    sentences = []
    if collapses := sum(row[COLLAPSED] for row in rows):
        sentences.append(f"It collapses{of_all.format(collapses)}.")
    for number, state in reversed(list(enumerate(LIMIT_STATES))):
        reaching = sum(row["limit_state"] in LIMIT_STATES[number:] for row in rows)
        if reaching > collapses:
            sentences.append(f"It reaches {in_words(state)}{of_all.format(reaching)}.")
            break
    if not worst[COLLAPSED]:
        where = f"in storey {worst['failing_storey']:.0f}, under {worst['motion']}"
        sentences.append(f"The largest drift is {worst[PEAK_DRIFT]:.3g} %, {where}.")
    return " ".join(sentences if collapses or len(sentences) > 1 else ["It reaches no limit state.", *sentences])


def _drawn(run: Run, row: Row) -> dict[str, Any]:
    """Results keep no steps, so the time history is solved again."""
    excitation = run.shaker.excitation(run.record)
    return {"row": row, "plot": plots.history_plot(run.shaker.history(excitation), excitation.ground / 1000)}


def _part(runs: Sequence[Run], results: Sequence[Row], most_drawn: int) -> dict[str, Any]:
    """That of one structure."""
    rows = [results[run.row] | {"motion": run.motion, "pga": run.record.peak_m_per_s2} for run in runs]
    solved = [(run, row) for run, row in zip(runs, rows, strict=True) if row[COLLAPSED] is not None]
    solved.sort(key=lambda pair: (pair[1][COLLAPSED], pair[1][PEAK_DRIFT]), reverse=True)
    survived = [row["storey_drifts_percent"] for _, row in solved if not row[COLLAPSED]]
    return {
        "title": runs[0].subject,
        "shaker": runs[0].shaker,
        "rows": rows,
        "headline": _headline([row for _, row in solved], solved[0][1]) if solved else "No time history has a result.",
        "is_grave": not solved or any(row["limit_state"] in LIMIT_STATES[1:] for row in rows),
        "peaks": plots.peaks_plot(survived) if len(survived) > 1 else None,
        "drawn": [_drawn(*pair) for pair in solved[:most_drawn]],
        "left_out": len(solved[most_drawn:]),
    }


def write_shaking_sheet(given: Shakeable, shaking: Shaking, batch: Batch, path: Path) -> None:
    results = list(records(batch.results))
    each = len(shaking.motions)
    by_row = {row: list(runs) for row, runs in itertools.groupby(runs_of(given, shaking), lambda run: run.row // each)}
    most_drawn = max(_MOST_DRAWN // len(given.titles), 1)
    page = render(
        "shaking.html",
        parts=[_part(runs, results, most_drawn) for runs in by_row.values()],
        unshaken=[
            (title, results[row * each]["warnings"]) for row, title in enumerate(given.titles) if row not in by_row
        ],
        notes=given.notes,
        meaning=shaking.meaning.replace("limit_state", "The limit state"),
    )
    write_text(path, page)
