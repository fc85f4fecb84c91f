"""Which models can be exported, and writing the file."""

import importlib.util
from pathlib import Path

import numpy as np

from infillnet.calculate.models import method_of
from infillnet.support.errors import InputError
from infillnet.support.files import replacing, require_ending
from infillnet.support.outputs import check_outputs
from infillnet.surrogate import storage
from infillnet.surrogate.adapted_encoding import AdaptedEncoding
from infillnet.surrogate.gaussian_process import GaussianProcess
from infillnet.surrogate.model import Surrogate

_TRACEABLE_FEATURES = ("table/1", "table/2", "truss/1", "nica2023/1")
_MOST_BYTES = 1_900_000_000  # protobuf holds 2 GB
_WHAT_CAN = "Only `thesis`, `strut` and models of plain inputs can be; `infillnet serve --model` offers any to others"


def _why_not(model: Surrogate) -> str:
    if isinstance(model.encoding, AdaptedEncoding):
        return f"it corrects another model, the one in start_from. {_WHAT_CAN}"
    if model.schema.features not in _TRACEABLE_FEATURES:
        learned = repr(model.about["method"]) if model.about["method"] else 'inputs = "frame"'
        return (
            f"a model of {learned} has the features {model.schema.features!r}, which work member by member. {_WHAT_CAN}"
        )
    if isinstance(model.network, GaussianProcess):
        size_bytes = len(model.calibration.quantiles) * len(model.network.features) ** 2 * np.dtype(float).itemsize
        if size_bytes > _MOST_BYTES:
            return f"the intervals of its Gaussian processes take {size_bytes / 1e9:.1f} GB, and an ONNX file holds 2"
    return ""


def export_model(name_or_path: str | Path, output: Path) -> None:
    folder = storage.model_folder(name_or_path)
    require_ending(output, ".onnx")
    check_outputs([output], [folder / name for name in storage.FILES])
    model = storage.load(folder)
    if reason := _why_not(model):
        raise InputError(f"the model {str(name_or_path)!r} cannot be exported: {reason}")
    if importlib.util.find_spec("ndonnx") is None:
        raise InputError('exporting needs the extra `onnx`; in the checkout, install it with: pip install -e ".[onnx]"')
    from infillnet.onnx_export.graph import onnx_model

    content = onnx_model(model, method_of(model))
    with replacing(output) as scratch:
        scratch.write_bytes(content)
