"""An assessment in words: its verdict with the cause, what limits its trust, and the next step."""

from collections import defaultdict
from collections.abc import Iterator

from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.checks import FAILS, NOT_APPLICABLE, PASSES
from infillnet.assessment.demand.torsion import ONE_LINE
from infillnet.assessment.entered.site import in_g
from infillnet.assessment.pushover_results import LimitState
from infillnet.assessment.verdict import Assessment, DirectionAssessment, worst_status
from infillnet.methods.pushover.members.checks import AXIAL_FAILURE, COLUMN
from infillnet.methods.pushover.members.levels import CONFIDENCE_FACTORS
from infillnet.structure.limit_states import LIMIT_STATES, in_words
from infillnet.support.text import figure_text, joined_by_and

SCOPE = (
    "This is a screening with the recommended values of EN 1998, not a code check. It leaves out joints, laps, smooth "
    "bars, short columns, stairs, foundations, and walls that fall out of their plane unless you enter them as panels. "
    "The beams' shear is not checked, since their stirrups are no input.",
    "The pushover is fitted to tests of one bay and one storey, with mean strengths. The standards were read only "
    "through secondary sources, and some of the members' formulas are recalled.",
    "The fragility curves are those of reaching the limit states at mean strengths and without safety factors, and "
    "not of collapse. A curve in agR is for earthquakes that meet the site's spectrum at T*. The cyclic rules behind "
    "the curves have not been checked against a shaking table.",
)
STRONG_WALLS = (
    "A strong wall can shear a weak column, or load it with the shear that it attracts. Openings or weaker walls can "
    "then raise the agR. That is real, but strengthening the columns is the safer way to it."
)
WRAPS_LEAVE = "A wrap leaves joints, beams and foundations unchecked: they gain nothing, and may now get more load."
_WORTH_ASKING = 1.01  # the gain in agR from which the stirrups' spacing is asked for
_NOTABLE_CHANCE = 1 / 3
_PROPOSE = "`infillnet assess FILE --propose retrofit.toml`"


def in_both_units(acceleration_m_per_s2: float) -> str:
    return f"{figure_text(acceleration_m_per_s2)} m/s2 ({figure_text(in_g(acceleration_m_per_s2))} g)"


def governing(assessment: Assessment) -> tuple[str, LimitState] | None:
    """Of the limit states that the verdict rests on, the one with the highest utilisation. None without a curve."""
    pushover = assessment.worse_direction().pushover
    return (pushover.governing_state, pushover.governing) if pushover else None


def accelerations_of(assessment: Assessment) -> str:
    """The sentence beside the verdict. Both units show a value that was meant in g."""
    site = assessment.building.site
    of_site = f"The site has agR = {in_both_units(site.agr_m_per_s2)}"
    if not (found := governing(assessment)):
        return f"{of_site}."
    name, state = found
    reached = f"{of_site}, and {in_words(name)} is reached at {in_both_units(state.limit.agr_m_per_s2)}"
    if state.demand_agr_m_per_s2 != site.agr_m_per_s2:
        reached += f", against {figure_text(state.demand_agr_m_per_s2)} m/s2 for its return period"
    has_cause_in_headline = state.check.status == FAILS
    return f"{reached}." if has_cause_in_headline else f"{reached}, by {state.limit.what}."


def _where(assessment: Assessment, each: DirectionAssessment) -> str:
    return f", in direction {each.direction.name}" if len(assessment.directions) > 1 else ""


def _failed_states(assessment: Assessment) -> Iterator[tuple[str, DirectionAssessment, LimitState]]:
    """Each in the worse of the directions in which it fails."""
    for name in LIMIT_STATES:
        failed = [each for each in assessment.directions if each.state_checks[name].status == FAILS]
        if worse := max(failed, key=lambda each: each.utilisation(name), default=None):
            assert worse.pushover
            yield name, worse, worse.pushover.limit_states[name]


def _of_limit_states(assessment: Assessment) -> Iterator[str]:
    """Those that pass, with the deciding ones first, and then those that fail, by their cause."""
    deciding = assessment.building.system.limit_states
    passed = [
        in_words(name)
        for name in sorted(LIMIT_STATES, key=lambda name: name not in deciding)
        if worst_status(each.state_checks[name].status for each in assessment.directions) == PASSES
    ]
    by_cause = defaultdict(list)
    for name, each, state in _failed_states(assessment):
        by_cause[state.limit.what + _where(assessment, each)].append(in_words(name))
    clauses = [f"passes {joined_by_and(passed)}"] if passed else []
    clauses += [f"fails {joined_by_and(names)}, by {cause}" for cause, names in by_cause.items()]
    if clauses:
        yield f"The building {'; '.join(clauses)}."
    if by_cause and assessment.verdict == PASSES:
        yield f"The verdict rests on {joined_by_and(list(map(in_words, deciding)))}."


def _of_open_checks(assessment: Assessment) -> Iterator[str]:
    checks = [check for each in assessment.directions for check in each.state_checks.values()]
    reasons = [check.reasons[0].message for check in checks if check.decides and check.status == NOT_APPLICABLE]
    if assessment.verdict == NOT_APPLICABLE:
        yield f"There is no verdict, because {', and '.join(dict.fromkeys(reasons))}."


def _of_panels(assessment: Assessment) -> Iterator[str]:
    failed = [f"{check.name} ({check.subject})" for each in assessment.directions for check in each.failed_panel_checks]
    undecided = [check for each in assessment.directions for check in each.panel_checks if check.status != PASSES]
    if failed:
        yield f"These checks of panels fail: {'; '.join(failed)}."
    elif undecided and assessment.verdict == PASSES:
        yield f"{len(undecided)} of the panels' checks {'gives' if len(undecided) == 1 else 'give'} no verdict."


def _of_stirrups(assessment: Assessment) -> Iterator[str]:
    """What is not known of them, where it costs something in a limit state that decides or fails."""
    states = list(_failed_states(assessment))
    if found := governing(assessment):
        states.insert(0, (found[0], assessment.worse_direction(), found[1]))
    if any(state.lacks_stirrups for _, _, state in states):
        yield "Stirrups that are not known count as none; give them as in d6/200."
    for name, _, state in states:
        if state.agr_with_close_stirrups_m_per_s2 > _WORTH_ASKING * state.limit.agr_m_per_s2:
            yield (
                "Give the stirrups' spacing, as in d6/200: without it they count only in part or not at all, and with "
                f"close ones {in_words(name)} is reached at {figure_text(state.agr_with_close_stirrups_m_per_s2)} m/s2."
            )
            return


def are_stirrups_in_doubt(assessment: Assessment) -> bool:
    return any(_of_stirrups(assessment))


def summary_of(assessment: Assessment) -> str:
    """The headline. It names every limit state that fails, with the member and the cause."""
    parts = (_of_open_checks, _of_limit_states, _of_panels, _of_stirrups)
    return " ".join(sentence for part in parts for sentence in part(assessment))


def knowledge_of(assessment: Assessment) -> str:
    system = assessment.building.system
    factor = CONFIDENCE_FACTORS[system.knowledge_level]
    origin = "" if "knowledge_level" in system.model_fields_set else ", the default"
    effect = f"the existing strengths are divided by {factor:g}" if factor > 1 else "the mean strengths count in full"
    return f"The knowledge level is {system.knowledge_level}{origin}, so {effect}."


def retrofit_caveats(assessment: Assessment) -> Iterator[str]:
    building = assessment.building
    if building.wraps:
        yield WRAPS_LEAVE
    if building.jackets:
        yield "A jacket counts as one section with its column. Its anchorage, joints and foundations are unchecked."
    if (building.wraps or building.jackets) and len(assessment.directions) > 1:
        yield (
            "A column that stands in frames of both directions needs an entry for each. In the quantities, a storey's "
            "jackets count once, but wraps count in each direction, so those figures are upper bounds."
        )


def _of_struts(assessment: Assessment) -> Iterator[str]:
    """A pass may rest on a column that a strut has sheared, and a failure on the drift that this leaves it."""
    for each in assessment.directions:
        if each.pushover and (sheared := each.pushover.strut_shear):
            state = each.pushover.governing
            if sheared.agr_m_per_s2 < state.demand_agr_m_per_s2 <= state.limit.agr_m_per_s2:
                yield (
                    f"A strut shears {sheared.member} at agR = {figure_text(sheared.agr_m_per_s2)} m/s2, below the "
                    "site's. The verdict counts on that column to go on carrying its load, as those in tests did."
                )
    found = governing(assessment)
    if found and found[1].limit.kind == AXIAL_FAILURE:
        yield f"The evidence for the check of a strut's thrust is thin. {STRONG_WALLS}"


def thin_margin(assessment: Assessment) -> Iterator[str]:
    """The verdict and the fragility check shear by different formulas, and may disagree."""
    found = governing(assessment)
    if found and found[1].check.status == PASSES and found[1].probability > _NOTABLE_CHANCE:
        name, state = found
        yield (
            "Though it passes, the fragility curve gives the site's earthquake a chance of "
            f"{100 * state.probability:.0f} % to reach {in_words(name)}, by {state.fragility.limit.what}."
        )


def caveats_of(assessment: Assessment) -> list[str]:
    """What limits the trust in this verdict, beside the `SCOPE` of any."""
    caveats = [knowledge_of(assessment)]
    first, *others = assessment.directions
    if not others:
        twisting = "" if first.demand.torsion.gyration_radius_m else ", nor whether the building twists easily"
        caveats.append(f"Only direction {first.direction.name} has frames, so the other was not checked{twisting}.")
    for each in assessment.directions:
        torsion = each.demand.torsion
        if torsion.rule == ONE_LINE:
            caveats.append(
                f"The frames of direction {each.direction.name} stand in one line, so they take the torsion factor of "
                f"an outer frame, {torsion.largest:g}."
            )
        for check in each.state_checks.values():
            if check.decides and check.status != NOT_APPLICABLE:
                caveats += [f"In the {check.name}{_where(assessment, each)}, {why.message}." for why in check.reasons]
    return [*caveats, *thin_margin(assessment), *_of_struts(assessment), *retrofit_caveats(assessment)]


def _after_failure(assessment: Assessment, limit: Limit) -> str:
    if not limit.kind.is_brittle:
        if limit.kind.member == COLUMN:
            return f"Wraps give the columns more rotation, and jackets lower the demand. {_PROPOSE} sizes both."
        return f"Wraps cannot mend this, so stiffen the building with walls or jackets. {_PROPOSE} tries jackets."
    pushovers = [each.pushover for each in assessment.directions if each.pushover]
    states = [each.limit_states[name] for each in pushovers for name in assessment.building.system.limit_states]
    if limit.kind.member != COLUMN or not all(state.ductile for state in states):
        return f"The columns are too weak for their load, and need jackets. {_PROPOSE} sizes them."
    demand_agr, left = min(
        ((state.demand_agr_m_per_s2, state.ductile) for state in states if state.ductile),
        key=lambda pair: pair[1].agr_m_per_s2 / pair[0],
    )
    reached = in_both_units(left.agr_m_per_s2)
    if left.agr_m_per_s2 >= demand_agr:
        return (
            f"Strengthen the columns that fail in shear. The members then reach {reached}, which is enough. "
            f"{_PROPOSE} sizes wraps for them."
        )
    return (
        f"Strengthening the columns in shear is not enough: {left.what} follows at {reached}. "
        f"{_PROPOSE} tries wraps, which also give more rotation, and then jackets."
    )


def next_step_of(assessment: Assessment) -> str:
    found = governing(assessment)
    if not found:
        return "Check the loads and the columns' sections, since the frames could not be pushed."
    _, state = found
    if state.utilisation > 1:
        survey = "Find out the stirrups first, since they decide this. " if are_stirrups_in_doubt(assessment) else ""
        return survey + _after_failure(assessment, state.limit)
    if assessment.verdict == FAILS:
        return "Secure or replace the walls whose checks fail. The frames themselves are within the limit states."
    if assessment.verdict == NOT_APPLICABLE:
        return "Assess the building with a model that can take it. This screening found no failure, but cannot pass it."
    if failed := [in_words(name) for name, _, _ in _failed_states(assessment)]:
        return (
            f"Decide whether {joined_by_and(failed)} must be met, and if so, list it in `limit_states` under "
            "[building]. Then check the joints and the laps, which this screening leaves out."
        )
    return "Check the joints and the laps, which this screening leaves out."
