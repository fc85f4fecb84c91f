"""Assessments as the terminal shows them."""

from collections.abc import Iterator, Sequence
from typing import Any

from infillnet.cli.terminal import aligned_columns
from infillnet.support.text import figure_text

_MOST_ROWS = 50
_SCOPE = "This is a screening, not a code check. Joints and the beams' shear are not checked; --sheet says what else."
_LIMIT_STATE_TITLES = {
    "name": "limit state",
    "demand_agr_m_per_s2": "site, m/s2",
    "agr_m_per_s2": "agR, m/s2",
    "brittle_agr_m_per_s2": "brittle",
    "ductile_agr_m_per_s2": "ductile",
    "utilisation": "demand/capacity",
    "status": "outcome",
    "cause": "cause",
    "member": "member",
}
_FRAGILITY_TITLES = {
    "name": "fragility",
    "median_agr_m_per_s2": "median agR, m/s2",
    "t_star_s": "T*, s",
    "median_sa_m_per_s2": "median Sa(T*), m/s2",
    "beta": "beta",
    "percent": "chance at the site, %",
}
_STOREY_TITLES = {
    "storey": "storey",
    "strength_kn": "own strength, kN",
    "shear_at_limit_kn": "shear at the limit, kN",
    "share_used": "share used",
    "governs": "",
}
_TITLES_OF_SEVERAL = {
    "name": "building",
    "verdict": "verdict",
    "utilisation": "demand/capacity",
    "demand_agr_m_per_s2": "site",
    "demand_agr_g": "site, g",
    "damage_limitation_agr_m_per_s2": "DL",
    "significant_damage_agr_m_per_s2": "SD",
    "significant_damage_agr_g": "SD, g",
    "near_collapse_agr_m_per_s2": "NC",
    "significant_damage_ductile_agr_m_per_s2": "SD ductile",
    "percent": "SD chance, %",
    "cause": "cause",
}


def _panel_lines(checks: Sequence[dict[str, Any]]) -> Iterator[str]:
    for check in checks:
        ratio = f" ({figure_text(check['utilisation'], 3)})" if check["status"] != "not applicable" else ""
        yield f"  {check['status'] + ratio:<26} {check['name']}, {check['subject']}"
        for remark in (*check["reasons"], *(f"unconfirmed: {doubt}" for doubt in check["unconfirmed"])):
            yield f"{'':<31}{remark}"


def _table(rows: Sequence[dict[str, Any]], titles: dict[str, str]) -> str:
    return aligned_columns({title: [row[key] for row in rows] for key, title in titles.items()}, digits=3) + "\n"


def _percent(probability: float | None) -> int | None:
    return None if probability is None else round(100 * probability)


def _capacity(result: dict[str, Any]) -> Iterator[str]:
    pushover = result["pushover"]
    yield (
        f"The analysis gives a peak of {pushover['peak_kn']:.0f} kN at "
        f"{pushover['roof_at_peak_mm']:.1f} mm, and storey {pushover['failing_storey']} fails. "
        f"Torsion divides the roof displacements by {result['demand']['largest_torsion_factor']:.2f}.\n"
    )
    if opinion := result.get("second_opinion"):
        yield opinion["summary"] + "\n"
    states = [
        state | {"name": name.replace("_", " "), "percent": _percent(state["probability"])}
        for name, state in result["limit_states"].items()
    ]
    yield _table(states, _LIMIT_STATE_TITLES)
    if strut := result["strut_shear"]:
        yield f"A strut shears {strut['member']} at agR = {strut['agr_m_per_s2']:.2f} m/s2, which limits its drift.\n"
    fragility = result["fragility"]
    shared = {"intensity_median_g": f"median {fragility['intensity']}, g", "intensity_beta": "its beta"}
    yield _table(states, _FRAGILITY_TITLES | shared)
    yield fragility["summary"] + "\n"
    storeys = [
        row | {"share_used": round(row["share_used"], 6), "governs": "governs" if row["governs"] else ""}
        for row in result["storey_strengths"]
    ]
    yield _table(storeys, _STOREY_TITLES)


def _gravity(gravity: dict[str, Any]) -> Iterator[str]:
    masses = ", ".join(f"{floor['mass_t']:.0f}" for floor in gravity["floors"])
    weights = ", ".join(f"{floor['frames_weight_t']:.0f}" for floor in gravity["floors"])
    yield f"The floors' masses are {masses} t, and the frames weigh {weights} t there."
    for name, loads in gravity["derived_floor_loads_kn_per_m"].items():
        yield f"Frame {name} states no load, and takes {', '.join(map(figure_text, loads))} kN/m from the masses."


def _direction(result: dict[str, Any]) -> Iterator[str]:
    periods = result["periods_s"]
    if result["pushover"]:
        yield from _capacity(result)
    if of_panels := [check for check in result["checks"] if check["subject"] != "building"]:
        yield "The panels:"
        yield from _panel_lines(of_panels)
        yield ""
    yield from _gravity(result["gravity"])
    yield f"The period is {periods['with_infill']:.2f} s with infill, and {periods['without_infill']:.2f} s without.\n"


def one_building(result: dict[str, Any], accelerations: str, notes: Sequence[str]) -> Iterator[str]:
    """The lines for the JSON of an assessment."""
    yield f"{result['name']}: {result['verdict'].upper()}. {result['summary']}"
    yield f"{accelerations}\n"
    if "directions" in result:
        for name, own in result["directions"].items():
            yield f"Direction {name}: {own['verdict']}\n{'-' * 11}"
            yield from _direction(own)
    else:
        yield from _direction(result)
    yield from notes
    yield _SCOPE
    if proposal := result.get("proposal"):
        yield f"\nProposal: {proposal['summary']}"
        if proposal["file"]:
            yield f"Wrote {proposal['file']}, which `infillnet assess` takes like any option."
    else:
        yield f"\nNext: {result['next_step']}"


def several(rows: Sequence[dict[str, Any]], are_options: bool) -> Iterator[str]:
    """The lines for the rows of several buildings: options in their order, and a stock by need."""
    from infillnet.reports.buildings import ranking

    yield (ranking.best_of(rows) if are_options else ranking.census_of(rows)) + "\n"
    errors = [row for row in rows if row["error"]]
    ordered = rows if are_options else [*ranking.by_need(rows), *errors]
    shown: list[dict[str, Any]] = [
        row | {"verdict": row["verdict"] or "error", "percent": _percent(row["significant_damage_probability"])}
        for row in ordered[:_MOST_ROWS]
    ]
    titles = dict(_TITLES_OF_SEVERAL)
    for measure in {row["intensity"] for row in rows} - {None}:
        titles["significant_damage_intensity_median_g"] = f"SD median {measure}, g"
    yield _table(shown, titles)
    if len(rows) > len(shown):
        yield f"{len(rows) - len(shown):,} more are not shown; -o results.csv writes all."
    yield "Site: its agR in m/s2. DL, SD and NC: the agR that reaches damage limitation, significant damage and near"
    yield "collapse. SD ductile: that of significant damage once the columns' shear is mended."
    for row in shown:
        if row.get("opensees_peak_kn") is not None:
            peaks = f"{row['governing_peak_kn']:.1f} kN, and in OpenSees at {row['opensees_peak_kn']:.1f} kN"
            yield f"{row['name']}: the governing push peaks at {peaks}."
    for row in shown:
        has_headline = are_options or row["verdict"] == "not applicable"
        if remarks := list(filter(None, [row["summary"] if has_headline else "", row["warnings"]])):
            yield f"{row['name']}: {' '.join(remarks)}"
    yield from (f"{row['name']}: {row['error']}" for row in errors[:_MOST_ROWS])
    if are_options:
        yield from ranking.surprises(rows)
    yield _SCOPE
