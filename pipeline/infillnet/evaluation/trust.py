"""How far a model can be trusted, and where not, in sentences."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import binom

from infillnet.evaluation.along_inputs import weakest_place
from infillnet.evaluation.evaluation import Evaluation
from infillnet.evaluation.metrics import RAW_INPUTS, chief_error, r2_of
from infillnet.structure.schema import Target
from infillnet.support.text import counted, figure_text
from infillnet.surrogate.model import COVERAGE, GAUSSIAN_PROCESS, NETWORK

_LEARNERS = {NETWORK: "network", GAUSSIAN_PROCESS: "Gaussian process"}
_USELESS_R2 = 0.1
_POOR_R2 = 0.5
_POOR_COVERAGE = 0.9
_BY_CHANCE = 0.01
_FEW_TEST_ROWS = 20
_MANY_OUTSIDE = 0.25  # of the test rows
_MANY_FAILED = 0.05
_FEWEST_ROWS_OF_A_CLASS = 5


class Finding(NamedTuple):
    text: str
    is_caution: bool = False


def learner_in_words(metrics: dict[str, Any]) -> str:
    return _LEARNERS[metrics.get("learner", {}).get("chosen", NETWORK)]


def sentence_on_learner(metrics: dict[str, Any]) -> str:
    """Which learner won and by how much; empty if there was no choice."""
    choice = metrics.get("learner", {})
    meaning = "The score is the mean error, relative or in standard deviations."
    if trial := choice.get("short_trial"):
        of_process = figure_text(trial[GAUSSIAN_PROCESS])
        reason = f"the Gaussian process's score of {of_process} leaves next to nothing to gain"
        if trial[NETWORK] is not None:
            reason = f"a short trial scored {figure_text(trial[NETWORK])} against the Gaussian process's {of_process}"
        return f"No network was tuned, since {reason}. {meaning} Set tuning.trials to tune one anyway."
    if "scores" not in choice:
        return ""
    winner = choice["chosen"]
    scores = choice["scores"]
    (loser,) = scores.keys() - {winner}
    if choice["by_folds"]:
        comparison = f"Cross-validation on {choice['rows']:,} rows"
    else:
        comparison = f"A comparison on {choice['rows']:,} validation rows"
    return (
        f"{comparison} chose the {_LEARNERS[winner]} over the {_LEARNERS[loser]}, with a score of "
        f"{figure_text(scores[winner])} against {figure_text(scores[loser])}. "
        f"{meaning} A network must win by a tenth."
    )


def _error_text(target: Target, error: float) -> str:
    return figure_text(float(error)) + (" %" if chief_error(target).endswith("_percent") else "")


def _range_text(ends: list[float] | None) -> str:
    return f" ({figure_text(ends[0])} to {figure_text(ends[1])})" if ends else ""


def _on_explained_share(evaluation: Evaluation, target: Target, r2: float | None) -> Iterator[Finding]:
    if r2 is None or r2 >= _POOR_R2:
        return
    name = target.name
    true = evaluation.true[name]
    is_known = np.isfinite(true)
    with np.errstate(all="ignore"):
        of_logs = r2_of(np.log(evaluation.predicted[name][is_known]), np.log(true[is_known]))
    if target.logarithmic and of_logs is not None and of_logs >= _POOR_R2:
        text = f"Do not trust the largest values of {name}: R2 is {r2:.2f}, although it is {of_logs:.2f} in logarithms."
    elif r2 < _USELESS_R2:
        text = (
            f"Do not use the model for {name}: with an R2 of {r2:.2f}, it is hardly better than a constant, or worse. "
            "The inputs may lack what decides it, or the rows may be too few."
        )
    else:
        text = (
            f"The model explains less than half of the variance of {name} (R2 = {r2:.2f}). The rest is noise, or "
            "follows from what it has not learned, so use its interval and not its value."
        )
    yield Finding(text, is_caution=True)


def _reach(target: Target, scores: dict[str, Any]) -> str:
    if not target.logarithmic:
        return f"{figure_text(scores['median_half_width'])} each way"
    half = scores["median_half_width_percent"] / 100
    factor = half + (1 + half**2) ** 0.5  # from the prediction to either end
    ends = dict.fromkeys(figure_text(100 * share, 2) for share in (1 - 1 / factor, factor - 1))
    return "{} % down and {} % up".format(*ends) if len(ends) > 1 else f"{min(ends)} % each way"


def _on_a_number(evaluation: Evaluation, target: Target, scores: dict[str, Any]) -> Iterator[Finding]:
    key = chief_error(target)
    if scores[key] is None:
        yield Finding(f"No test row has a number for {target.name}, so its error is not known.", is_caution=True)
        return
    yield from _on_explained_share(evaluation, target, scores["r2"])
    text = (
        f"{target.name} has a mean error of {_error_text(target, scores[key])}{_range_text(scores['bootstrap'][key])}."
    )
    coverage = scores["coverage"]
    if coverage is None:
        yield Finding(f"{text} It has no interval.")
        return
    covered = f"{100 * coverage:.0f} % of the test rows"
    yield Finding(f"{text} Its 95 % interval typically reaches {_reach(target, scores)}, and covers {covered}.")
    has_interval = evaluation.predicted["in_domain"] & np.isfinite(evaluation.true[target.name])
    count = len(np.unique(evaluation.units[has_interval]))
    if coverage < _POOR_COVERAGE and binom.cdf(round(coverage * count), count, COVERAGE) < _BY_CHANCE:
        yield Finding(f"The intervals of {target.name} are too narrow: they cover only {covered}.", is_caution=True)


def _on_a_class(target: Target, scores: dict[str, Any]) -> Iterator[Finding]:
    if scores["accuracy"] is None:
        yield Finding(f"No test row has a class for {target.name}, so its error is not known.", is_caution=True)
        return
    confusion = np.array(scores["confusion_matrix"])
    counts = confusion.sum(axis=1)
    commonest = counts.max() / counts.sum()
    ends = scores["bootstrap"]["accuracy"]
    yield Finding(
        f"{target.name} is right for {100 * scores['accuracy']:.0f} % of the test rows"
        f"{_range_text(ends and [100 * end for end in ends])}, where its probabilities promise "
        f"{100 * scores['mean_probability']:.0f} %. The commonest class alone would get {100 * commonest:.0f} %."
    )
    for label, right, count in zip(target.labels, np.diag(confusion), counts, strict=True):
        if count >= _FEWEST_ROWS_OF_A_CLASS and right < count / 2:
            yield Finding(
                f"The model names only {right} of the {count} test rows whose {target.name} is {label}; "
                "go by its probability for that class.",
                is_caution=True,
            )


def _on_baselines(target: Target, metrics: dict[str, Any]) -> Iterator[Finding]:
    key = chief_error(target)
    ours = metrics["test"][target.name][key]
    for name, scores in metrics["baselines"].items():
        if target.name not in scores or ours is None:
            continue
        errors = f"{_error_text(target, scores[target.name][key])} against the model's {_error_text(target, ours)}"
        is_own = name == metrics.get("own_learner")
        if scores[target.name]["beats_the_model"]:
            rival = "Your learner" if is_own else "The simple baseline"
            model = learner_in_words(metrics)
            yield Finding(f"{rival} '{name}' beats the {model} on {target.name}: its mean error is {errors}.", True)
        elif is_own:
            yield Finding(f"Your learner '{name}' errs by {errors}.")
        elif name == RAW_INPUTS:
            yield Finding(f"On the raw inputs, the same kind of learner errs by {errors}.")


def _on_the_rows(evaluation: Evaluation, rows: dict[str, int]) -> Iterator[Finding]:
    if rows["test"] < _FEW_TEST_ROWS:
        yield Finding(f"The test has only {counted(rows['test'], 'row')}, so all scores are rough.")
    if outside := rows["test"] - rows["test_in_domain"]:
        yield Finding(
            f"{outside:,} of the {rows['test']:,} test rows lie outside the model's domain. They count in the errors, "
            "but have no interval.",
            is_caution=outside > _MANY_OUTSIDE * rows["test"] and rows["test"] >= _FEW_TEST_ROWS,
        )
    if failed := sum(map(len, evaluation.failed_rows.values())):
        used = sum(rows.get(role, 0) for role in ("train", "validation", "calibration", "test", "left_out_as_seen"))
        yield Finding(
            f"{failed:,} of {failed + used:,} rows have no result. The model has not learned them and the scores leave "
            "them out, so they say nothing about rows like these.",
            is_caution=failed > _MANY_FAILED * (failed + used),
        )


def _on_a_target(evaluation: Evaluation, target: Target, metrics: dict[str, Any]) -> Iterator[Finding]:
    scores = metrics["test"][target.name]
    yield from _on_a_class(target, scores) if target.rule == "class" else _on_a_number(evaluation, target, scores)
    if place := weakest_place(evaluation, target):
        errors = f"{_error_text(target, place.error)}, against {_error_text(target, place.elsewhere)} elsewhere"
        yield Finding(f"It is least accurate where {place.in_words}: its mean error there is {errors}.")
    yield from _on_baselines(target, metrics)


def trust_in(evaluation: Evaluation, metrics: dict[str, Any]) -> dict[str, list[str]]:
    """What `metrics.json` holds under `trust`: what a user must not miss, and a paragraph on each target."""
    targets = [target for target in evaluation.model.schema.scored_targets if target.name in metrics["test"]]
    subjects = [list(_on_a_target(evaluation, target, metrics)) for target in targets]
    subjects.append(list(_on_the_rows(evaluation, metrics["rows"])))
    paragraphs = [" ".join(finding.text for finding in own if not finding.is_caution) for own in subjects]
    return {
        "cautions": [finding.text for own in subjects for finding in own if finding.is_caution],
        "findings": list(filter(None, paragraphs)),
    }


def cautions_in(metrics: dict[str, Any]) -> list[str]:
    return metrics.get("trust", {}).get("cautions", [])
