"""From named inputs to named results, with the intervals and `in_domain`, as `predict --outside warn` gives them."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, reduce
from typing import Any, NamedTuple

import ndonnx as ndx
import numpy as np
import onnx

from infillnet.methods.method import Method
from infillnet.methods.own_results import typed_labels
from infillnet.onnx_export.tracing import looked_up, numbers_of_rows, texts_of_rows
from infillnet.structure.columns import BY_NAME
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.support.version import __version__
from infillnet.surrogate.domain import Domain, squared_distance_to_nearest
from infillnet.surrogate.features.catalogue import FEATURE_SETS
from infillnet.surrogate.gaussian_process import GaussianProcess
from infillnet.surrogate.model import Surrogate
from infillnet.surrogate.network import Network
from infillnet.surrogate.results import completed, interval_ends, only_known_numbers
from infillnet.tables.column import Formula

_ACTIVATIONS: dict[str, Callable[[Array], Array]] = {
    "relu": lambda sums: np.maximum(sums, 0.0),
    "tanh": lambda sums: 2 / (1 + np.exp(-2 * sums)) - 1,  # not every runtime has tanh in double precision
    "silu": lambda sums: sums / (1 + np.exp(-sums)),
}


class _Traceable(NamedTuple):
    """Stands in the place of a learner, whose own `forward` works through its rows in blocks."""

    forward: Callable[..., Array]


def _through_layers(network: Network, features: Array, head: Array | None = None) -> Array:
    *hidden, last = zip(network.weights[::2], network.weights[1::2], strict=True)
    units = features.astype(float)
    for kernel, bias in hidden:
        units = _ACTIVATIONS[network.activation](kernel.T @ units + bias[:, None])
    outputs = last[0].T @ units + last[1][:, None]
    if network.rectified_output:
        outputs = np.maximum(outputs, 0.0)
    return outputs if head is None else np.concatenate([outputs, head[:, :-1] @ units + head[:, -1:]])


def _traceable(learner: Any) -> Any:
    return _Traceable(learner.at_once if isinstance(learner, GaussianProcess) else partial(_through_layers, learner))


def _inputs(schema: Schema) -> tuple[dict[str, Any], dict[str, Array]]:
    """The graph's inputs, and their values as numbers. In a frame's column, NaN stands for the default."""
    inputs = {}
    values = {}
    for name in schema.inputs:
        if name in schema.choices:
            inputs[name], values[name] = texts_of_rows(schema.choices[name])
        else:
            inputs[name] = values[name] = numbers_of_rows()
    for name in schema.frame_inputs:
        if (default := BY_NAME[name].default) is not None:
            filling = default.compute(values) if isinstance(default, Formula) else float(default)
            values[name] = np.where(np.isnan(values[name]), filling, values[name])
    return inputs, values


def _encoded(model: Surrogate, values: Values) -> tuple[Array, Array]:
    encoding = model.encoding
    raw, scales = FEATURE_SETS[model.schema.features].compute(values, encoding.constants)
    features = np.stack([feature.astype(float) for feature in raw])
    features = (features - encoding.features.mean) / encoding.features.spread
    zeros = np.zeros_like(values[model.schema.inputs[0]])
    return features.astype(np.float32), np.stack([scales.get(name, zeros) for name in model.schema.learned])


def _reasons_to_be_outside(domain: Domain, values: Values) -> Iterator[Array]:
    for bound, low, high in zip(domain.bounds, *domain.limits, strict=True):
        own = bound.quantity.of(values)
        is_beyond = (own < low) | (own > high)
        yield is_beyond if bound.also is None else is_beyond & (own != bound.also)
    for levels in domain.levels:
        quantities = np.stack([quantity.of(values) for quantity in levels.quantities])
        yield levels.missed_by(quantities, np.array(levels.combinations)[..., None])
    for region in domain.failed_regions:
        yield region.holds(values)


def _is_in_domain(model: Surrogate, values: Values, features: Array) -> Array:
    reasons = list(_reasons_to_be_outside(model.domain, values))
    if model.anchors is not None and model.domain.radius is not None:
        squares = squared_distance_to_nearest(features.T.astype(float), model.anchors.astype(float))
        reasons.append(~(squares <= model.domain.radius**2))
    return ~reduce(np.logical_or, reasons, np.zeros_like(features[0], dtype=bool))


def _with_labels(schema: Schema, results: Values, has_all_inputs: Array) -> dict[str, Array]:
    """A text that is not known is empty."""
    labelled = dict(results)
    for target in schema.targets:
        name = target.name if target.rule == "class" else target.label_column
        if name:
            labels = typed_labels(target) if target.rule == "class" else list(target.labels)
            is_known = has_all_inputs & ~np.isnan(results[target.name])
            is_text = isinstance(labels[0], str)
            positions = np.where(is_known, results[name].astype(float), float(len(labels) * is_text))
            labelled[name] = looked_up([*labels, ""] if is_text else labels, positions)
    return labelled


def _outputs(model: Surrogate, method: Method, values: Values) -> dict[str, Array]:
    schema = model.schema
    features, offsets = _encoded(model, values)
    scatter = model.calibration.scatter
    calibration = replace(model.calibration, scatter=_traceable(scatter) if scatter else None)
    traceable = replace(model, network=_traceable(model.network), calibration=calibration)
    learned, widths, _ = traceable.learned_results(features, offsets)

    has_all_inputs = ~np.isnan(np.stack(list(values.values()))).any(axis=0)
    inside = has_all_inputs & _is_in_domain(model, values, features)
    half_widths = {
        target.name: widths.get(target.name, learned[target.name] * np.nan) for target in schema.calibrated_targets
    }
    ends = interval_ends(schema, learned, half_widths)
    results = completed(schema, learned) | {name: np.where(inside, own, np.nan) for name, own in ends.items()}
    results = only_known_numbers(schema, results, learned, inside)
    for target in schema.targets_with_intervals:
        results[target.name] = np.where(has_all_inputs, results[target.name], np.nan)
    results = _with_labels(schema, results, has_all_inputs)

    shown = {}
    for column in method.result_columns:
        if column.name in results:
            shown[column.name] = results[column.name]
        elif column.needs and set(column.needs) <= results.keys():
            shown[column.name] = column.rule(FrameTable(values), results)
    return shown | {name: results[name] for name in ends} | {"in_domain": inside}


def onnx_model(model: Surrogate, method: Method) -> bytes:
    """The content of an ONNX file. It calculates in double precision."""
    inputs, values = _inputs(model.schema)
    outputs: dict[str, Any] = _outputs(model, method, values)
    if shared := inputs.keys() & outputs.keys():
        raise InputError(f"{min(shared)!r} is both an input and a result, and ONNX needs one name for each")
    built = ndx.build(
        {name: own.graph for name, own in inputs.items()}, {name: own.graph for name, own in outputs.items()}
    )
    for output in built.graph.output:
        output.type.tensor_type.shape.dim[0].dim_param = "rows"
    built.producer_name = "infillnet"
    built.producer_version = __version__
    built.doc_string = method.description
    about = {"domain": model.domain.describe(), "units": model.schema.units, "categories": model.schema.choices}
    built.metadata_props.extend(
        onnx.StringStringEntryProto(key=key, value=json.dumps(own)) for key, own in about.items()
    )
    return bytes(built.SerializeToString())
