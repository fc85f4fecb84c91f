"""A model's errors as the terminal shows them."""

from collections.abc import Iterator
from typing import Any

from infillnet.cli.terminal import aligned


def _rows(metrics: dict[str, Any], with_baselines: bool) -> Iterator[list[Any]]:
    scores_by_model = {metrics.get("learner", {}).get("chosen", "network"): metrics["test"]}
    if "left_out" in metrics:
        scores_by_model[f"{metrics['left_out']['column']} left out"] = metrics["left_out"]["test"]
    if with_baselines:
        scores_by_model |= metrics.get("baselines", {})
    for target in metrics["test"]:
        is_curve_point = "_percent_" in target
        for model, scores_by_target in scores_by_model.items():
            scores = scores_by_target.get(target, {})
            if "mape_percent" in scores and not is_curve_point:
                r2 = None if scores["r2"] is None else f"{scores['r2']:.6f}"
                covered = None if scores["coverage"] is None else 100 * scores["coverage"]
                yield [target, model, r2, scores["mape_percent"], scores["p99_percent"], scores["max_percent"], covered]


def error_summary(metrics: dict[str, Any], with_baselines: bool = True) -> str:
    """The errors of the model and of what it is compared with, as a table."""
    header = ("target", "model", "R2", "mean %", "p99 %", "worst %", "covered %")
    rows = list(_rows(metrics, with_baselines))
    lines = [aligned(header, rows, digits=3)] if rows else []
    baselines = metrics.get("baselines", {}) if with_baselines else {}
    for target, scores in metrics["test"].items():
        if scores.get("accuracy") is not None:  # None where no test row has this result
            of_others = {name: own[target]["accuracy"] for name, own in baselines.items() if target in own}
            others = "".join(f"; {name} {100 * share:.2f} %" for name, share in of_others.items())
            lines.append(f"{target} right: {100 * scores['accuracy']:.2f} %{others}")
    return "\n".join([*lines, f"on {metrics['rows']['test']:,} test rows"])
