"""Assessments as the terminal shows them."""

from collections.abc import Iterator, Sequence
from typing import Any

from infillnet.cli.terminal import aligned
from infillnet.support.text import figure_text

_MOST_ROWS = 50
_SCOPE = "This is a screening, not a code check. --sheet gives the curves, and says what it leaves out."


def _check_lines(checks: Sequence[dict[str, Any]], with_reasons: bool) -> Iterator[str]:
    for check in checks:
        ratio = f" ({figure_text(check['utilisation'], 3)})" if check["status"] != "not applicable" else ""
        yield f"  {check['status'] + ratio:<26} {check['name']}, {check['subject']}"
        remarks = [*check["reasons"], *(f"unconfirmed: {doubt}" for doubt in check["unconfirmed"])]
        yield from (f"{'':<31}{remark}" for remark in remarks if with_reasons)


def _capacity(result: dict[str, Any]) -> Iterator[str]:
    pushover, states = result["pushover"], result["limit_states"]
    yield (
        f"The analysis gives a peak of {pushover['peak_kn']:.0f} kN at "
        f"{pushover['roof_at_peak_mm']:.1f} mm, and storey {pushover['failing_storey']} fails. "
        f"Torsion divides the roof displacements by {result['demand']['largest_torsion_factor']:.2f}.\n"
    )
    if opinion := result.get("second_opinion"):
        yield opinion["summary"] + "\n"
    keys: tuple[str, ...] = ("roof_mm", "agr_m_per_s2", "demand_agr_m_per_s2", "utilisation", "governed_by")
    header: tuple[str, ...] = ("limit state", "roof, mm", "agR, m/s2", "site, m/s2", "demand/capacity", "governed by")
    yield aligned(header, ([name.replace("_", " "), *map(state.get, keys)] for name, state in states.items()), 3) + "\n"
    if strut := result["strut_shear"]:
        yield f"A strut shears a column at agR = {strut['agr_m_per_s2']:.2f} m/s2, in {strut['place']}.\n"
    header = ("fragility", "median Sa, m/s2", "median agR, m/s2", "beta", "chance at the site, %")
    keys = ("median_sa_m_per_s2", "median_agr_m_per_s2", "beta")
    rows = ([name.replace("_", " "), *map(s.get, keys), round(100 * s["probability"])] for name, s in states.items())
    yield aligned(header, rows, 3) + "\n"
    header = ("storey", "own strength, kN", "shear at the limit, kN", "share used", "")
    rows = ([*list(row.values())[:-1], "governs" * row["governs"]] for row in result["storey_strengths"])
    yield aligned(header, rows, 3) + "\n"


def _direction(result: dict[str, Any]) -> Iterator[str]:
    periods, demand = result["periods_s"], result["demand"]
    if result["pushover"]:
        yield from _capacity(result)
    yield "The verdict rests on:"
    yield from _check_lines([check for check in result["checks"] if check["decides"]], with_reasons=True)
    yield "For information:"
    yield from _check_lines([check for check in result["checks"] if not check["decides"]], with_reasons=False)
    because = "".join(f"; {reason}" for reason in demand["why_not_lateral_force_method"])
    yield f"  Period {periods['with_infill']:.2f} s with infill, {periods['without_infill']:.2f} s without."
    yield (
        f"  Base shear {demand['base_shear_kn']:.0f} kN with q = {demand['behaviour_factor']:g}, "
        f"by the {demand['method']}{because}.\n"
    )


def one_building(result: dict[str, Any], notes: Sequence[str]) -> Iterator[str]:
    yield f"{result['name']}: {result['verdict'].upper()}. {result['summary']}\n"
    for name, own in result.get("directions", {"": result}).items():
        if name:
            yield f"Direction {name}: {own['verdict']}\n{'-' * 11}"
        yield from _direction(own)
    yield from notes
    yield _SCOPE


def comparison(rows: Sequence[dict[str, Any]]) -> Iterator[str]:
    shown = rows[:_MOST_ROWS]
    header = ("building", "verdict", "peak, kN", "storey", "DL", "SD", "NC", "strut shear", "site/SD", "SD chance, %")
    limits = ("damage_limitation", "significant_damage", "near_collapse", "strut_shear")

    def cells(row: dict[str, Any]) -> list[Any]:
        verdict = row["verdict"] or "error"
        use, chance = row["significant_damage_utilisation"], row["significant_damage_probability"]
        accelerations = (row[f"{limit}_agr_m_per_s2"] for limit in limits)
        percent = None if chance is None else round(100 * chance)
        return [row["name"], verdict, row["peak_kn"], row["failing_storey"], *accelerations, use, percent]

    yield aligned(header, map(cells, shown), 3) + "\n"
    if len(rows) > len(shown):
        yield f"{len(rows) - len(shown):,} more are not shown; -o results.csv writes all."
    yield "DL, SD, NC and strut shear: the agR in m/s2 that reaches damage limitation, significant damage, near"
    yield "collapse, and shear where a strut bears."
    for row in shown:
        if row.get("opensees_peak_kn") is not None:
            peaks = f"{row['governing_peak_kn']:.1f} kN, and in OpenSees at {row['opensees_peak_kn']:.1f} kN"
            yield f"{row['name']}: the governing push peaks at {peaks}."
    for row in shown:
        remarks = [row["error"], row["summary"] if row["verdict"] == "not applicable" else "", row["warnings"]]
        if any(remarks):
            yield f"{row['name']}: {' '.join(filter(None, remarks))}"
    yield _SCOPE
