"""The saved model: a folder with a JSON manifest and plain arrays. Loading runs no pickle and no TensorFlow."""

import hashlib
import io
import shutil
from dataclasses import asdict, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.structure import stored
from infillnet.structure.columns import PHYSICAL
from infillnet.structure.frame_table import FrameTable, as_column, frames_in
from infillnet.structure.group import FLOOR_FORCES
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError, OptionError, not_one_of
from infillnet.support.files import read_versioned_json, replacing, shipped, write_json
from infillnet.surrogate.adapted_encoding import AdaptedEncoding
from infillnet.surrogate.domain import Domain
from infillnet.surrogate.encoding import Encoding, Scaling
from infillnet.surrogate.error_network import ERROR_ACTIVATION, ErrorNetwork
from infillnet.surrogate.features.catalogue import FEATURE_SETS, STOREY_FEATURE_SETS
from infillnet.surrogate.gaussian_process import GaussianProcess
from infillnet.surrogate.model import COVERAGE, GAUSSIAN_PROCESS, NETWORK, Calibration, Surrogate
from infillnet.surrogate.network import ACTIVATIONS, Network
from infillnet.surrogate.places import PlaceFactors
from infillnet.surrogate.storey_encoding import encoding_class
from infillnet.tables.writers.values import plain_cells

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
ARRAYS = "arrays.npz"
SEEN_ROWS = "seen_rows.npy"
KERAS_FILE = "network.keras"
FILES = (MANIFEST, ARRAYS, SEEN_ROWS, KERAS_FILE)
_ABOUT = ("method", "settings", "masonry", "seed", "config", "data_sha256", "libraries", "training", "metrics")
_OF_BASE = "base_"
_OF_SCATTER = "scatter_weights_"
_MOST_WHOLE_HASHES = 500_000  # they take 4 MB
_PROBE_TOLERANCE = 1e-3  # float32 sums differ a little between processors
_SMALLEST_PROBE_SHARE = 1e-2  # of the largest, since a value near zero has no relative error


@cache
def shipped_models() -> dict[str, Path]:
    """The folder of each shipped model, by its name."""
    return {path.parent.name: path.parent for path in sorted(shipped("models").glob(f"*/{MANIFEST}"))}


def model_folder(name_or_path: str | Path) -> Path:
    """The folder of a model, given by a shipped name, its own folder, or the folder of the run that made it."""
    if isinstance(name_or_path, str) and name_or_path in shipped_models():
        return shipped_models()[name_or_path]
    path = Path(name_or_path)
    if (path / "model" / MANIFEST).is_file():
        return path / "model"
    if path.is_file() and path.name in (MANIFEST, KERAS_FILE, ARRAYS):
        return path.parent
    if path.is_dir():
        return path
    raise InputError(not_one_of("the model", str(name_or_path), [*shipped_models(), "or a model's folder"]))


def _probe(model: Surrogate, frames: FrameTable) -> dict[str, Array]:
    output = model.run(frames)
    names = [name for t in model.schema.targets for name in (t.learned if t.rule == "class" else (t.name,))]
    estimates = {name: output.results[name] for name in names if name in output.results}
    return estimates | {f"half width of {name}": values for name, values in output.half_widths.items()}


def _listed(values: Values) -> dict[str, list[Any]]:
    return {name: plain_cells(cells) for name, cells in values.items()}


def _stored_probes(rows: Values, schema: Schema) -> dict[str, list[Any]]:
    """The inputs among these rows, as JSON holds them."""
    frames = frames_in(rows)
    names = [name for name in (*schema.inputs, FLOOR_FORCES) if name in frames.largest]
    return _listed(stored.stored_columns(as_column(frames.only(names)), stored.nested_lists))


def _probe_frames(inputs: dict[str, list[Any]], schema: Schema) -> FrameTable:
    """The reverse of `_stored_probes`."""
    if schema.own_columns:
        return FrameTable({name: np.array(cells, dtype=float) for name, cells in inputs.items()})
    count = len(inputs[schema.inputs[0]])
    # The domain may bound frame columns that are no inputs, and that the probe rows therefore lack.
    columns: dict[str, Any] = {column.name: np.full(count, np.nan) for column in PHYSICAL}
    for key, cells in inputs.items():
        columns[key] = np.array(cells, dtype=float) if key in (*schema.inputs, FLOOR_FORCES) else cells
    return frames_in(schema.with_positions(stored.rows_with_frames(columns, stored.groups_of_nested_lists)))


def _check_probes(model: Surrogate, probes: dict[str, Any]) -> None:
    """Raise `ValueError` unless the model gives what it gave when it was saved."""
    frames = _probe_frames(probes["inputs"], model.schema)
    model.domain.warnings(frames)  # a damaged domain fails here
    for name, values in _probe(model, frames).items():
        saved = np.array(probes["outputs"][name], dtype=float)
        allowed = _PROBE_TOLERANCE * (abs(saved) + _SMALLEST_PROBE_SHARE * np.nanmax(abs(saved)))
        is_close = abs(values - saved) <= allowed
        if not np.all(is_close | np.isnan(saved)):
            raise ValueError(f"it no longer gives the stored {name} for its probe rows")


def _arrays_of(model: Surrogate) -> dict[str, Any]:
    arrays = {f"weights_{i}": array for i, array in enumerate(model.network.weights)}
    calibration = model.calibration
    optional = {
        "interval_head": calibration.head,
        "held_out_errors": calibration.held_out_errors,
        "anchors": model.anchors,
    }
    arrays |= {name: array for name, array in optional.items() if array is not None}
    if calibration.scatter:
        arrays |= {f"{_OF_SCATTER}{i}": array for i, array in enumerate(calibration.scatter.weights)}
    if errors := calibration.errors:
        arrays |= {f"error_weights_{i}": array for i, array in enumerate(errors.network.weights)}
    if isinstance(model.encoding, AdaptedEncoding):
        arrays |= {_OF_BASE + name: array for name, array in _arrays_of(model.encoding.base).items()}
    return arrays


def _description_of(model: Surrogate) -> dict[str, Any]:
    """All that `_build` needs beside the arrays."""
    encoding = model.encoding
    network = model.network
    calibration = model.calibration
    description = {
        "learner": model.learner,
        "schema": model.schema.to_json(),
        "features": {"constants": encoding.constants},
        "scaling": {"features": encoding.features.to_json(), "outputs": encoding.outputs.to_json()},
        "domain": model.domain.to_json(),
        "calibration": {
            "coverage": COVERAGE,
            "quantiles": calibration.quantiles,
            "head_limit": calibration.head_limit,
            "places": asdict(calibration.places) if calibration.places else None,
            "shifts": calibration.shifts,
            "of_classes": calibration.of_classes,
        },
    }
    if errors := calibration.errors:
        layers = len(errors.network.weights) // 2
        description["error_network"] = {"layers": layers, "most_rare_error": errors.most_rare_error}
    if not isinstance(network, GaussianProcess):
        description["network"] = {
            "layers": len(network.weights) // 2,
            "activation": network.activation,
            "rectified_output": isinstance(network, Network) and network.rectified_output,
        }
    if isinstance(encoding, AdaptedEncoding):
        description["start_from"] = {
            "corrected": encoding.corrected,
            "what_ifs": encoding.what_ifs,
            "model": _description_of(encoding.base),
        }
    return description


def save(model: Surrogate, folder: Path, probe_rows: Values, seen_rows: Array, keras_file: Path | None) -> None:
    """Write a model's folder. Only a network has a `keras_file`."""
    inputs = _stored_probes(probe_rows, model.schema)
    outputs = _listed(_probe(model, _probe_frames(inputs, model.schema)))
    hash_type = np.uint64 if len(seen_rows) <= _MOST_WHOLE_HASHES else np.uint32
    with replacing(folder) as scratch:
        scratch.mkdir()
        np.savez_compressed(scratch / ARRAYS, **_arrays_of(model))
        np.save(scratch / SEEN_ROWS, np.unique(seen_rows.astype(hash_type)))
        if keras_file is not None:
            shutil.copyfile(keras_file, scratch / KERAS_FILE)
        manifest = {
            "format_version": FORMAT_VERSION,
            **{key: model.about.get(key) for key in _ABOUT},
            **_description_of(model),
            "probes": {"inputs": inputs, "outputs": outputs},
            "sha256": {name: hashlib.sha256((scratch / name).read_bytes()).hexdigest() for name in (ARRAYS, SEEN_ROWS)},
        }
        write_json(scratch / MANIFEST, manifest)
    if keras_file is None:
        (folder / KERAS_FILE).unlink(missing_ok=True)  # that of the network which this model replaces


def example_rows(folder: Path, schema: Schema) -> FrameTable:
    """A few of the rows that a model was trained on."""
    return _probe_frames(_manifest(folder)["probes"]["inputs"], schema)


def checksum(folder: Path) -> str:
    """What tells one trained model from another."""
    return _manifest(folder)["sha256"][ARRAYS]


def record_metrics(folder: Path, metrics: dict[str, Any]) -> None:
    write_json(folder / MANIFEST, _manifest(folder) | {"metrics": metrics})


def _damaged(folder: Path, cause: str) -> InputError:
    remedy = "Restore the folder, or train it again with {force=True}"
    return OptionError(f"the model in {folder} is damaged: {cause}. ", remedy)


def _manifest(folder: Path) -> dict[str, Any]:
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder} is not a model's folder, or is damaged: it has no {MANIFEST}")
    return read_versioned_json(folder / MANIFEST, FORMAT_VERSION)


def _verified(folder: Path, name: str, manifest: dict[str, Any]) -> Any:
    if not (folder / name).is_file():
        raise _damaged(folder, f"{name} is missing")
    content = (folder / name).read_bytes()
    if hashlib.sha256(content).hexdigest() != manifest["sha256"][name]:
        raise _damaged(folder, f"{name} does not match its checksum in {MANIFEST}")
    return np.load(io.BytesIO(content), allow_pickle=False)


def seen_rows(folder: Path) -> Array:
    """The hashes of the rows that training, tuning or calibration used. Of very many, only the lower halves."""
    return _verified(folder, SEEN_ROWS, _manifest(folder))


def has_seen(folder: Path, hashes: Array) -> Array:
    """Which of these rows a model has seen. With half hashes, about one new row in 4,000 counts as seen too."""
    seen = seen_rows(folder)
    return np.isin(hashes.astype(seen.dtype), seen)


def _encoding_of(description: dict[str, Any], arrays: Values) -> Encoding:
    schema = Schema.from_json(description["schema"])
    constants = description["features"]["constants"]
    known = [*FEATURE_SETS, *STOREY_FEATURE_SETS]
    if schema.features not in known:
        raise ValueError(not_one_of("its feature set", schema.features, known))
    features = Scaling.of(**description["scaling"]["features"])
    outputs = Scaling.of(**description["scaling"]["outputs"])
    if "start_from" not in description:
        return encoding_class(schema)(schema, constants, features, outputs)
    start = description["start_from"]
    of_base = {name.removeprefix(_OF_BASE): arrays[name] for name in arrays if name.startswith(_OF_BASE)}
    base = _build(start["model"], of_base)
    what_ifs = tuple(map(tuple, start.get("what_ifs", ())))
    return AdaptedEncoding(schema, constants, features, outputs, base, start["corrected"], what_ifs)


def _process_in(arrays: Values, prefix: str) -> GaussianProcess:
    names = [f"{prefix}{i}" for i in range(len(fields(GaussianProcess)))]
    return GaussianProcess(*(arrays[name] for name in names if name in arrays))


def _learner_of(description: dict[str, Any], arrays: Values, encoding: Encoding) -> Any:
    learner = description.get("learner", NETWORK)
    if learner == GAUSSIAN_PROCESS:
        return _process_in(arrays, "weights_")
    if learner != NETWORK:
        raise ValueError(not_one_of("its learner", learner, (NETWORK, GAUSSIAN_PROCESS)))
    network = description["network"]
    if network["activation"] not in ACTIVATIONS:
        raise ValueError(not_one_of("its activation", network["activation"], ACTIVATIONS))
    weights = tuple(arrays[f"weights_{i}"] for i in range(2 * network["layers"]))
    if network["rectified_output"]:
        return Network(weights, network["activation"], rectified_output=True)
    return encoding.network(weights, network["activation"])


def _error_network_of(description: dict[str, Any], arrays: Values) -> ErrorNetwork | None:
    if "error_network" not in description:
        return None
    stored = description["error_network"]
    weights = tuple(arrays[f"error_weights_{i}"] for i in range(2 * stored["layers"]))
    return ErrorNetwork(Network(weights, ERROR_ACTIVATION), stored["most_rare_error"])


def _calibration_of(description: dict[str, Any], arrays: Values) -> Calibration:
    stored = description["calibration"]
    return Calibration(
        quantiles=stored["quantiles"],
        head=arrays.get("interval_head"),
        head_limit=stored["head_limit"],
        places=PlaceFactors(**stored["places"]) if stored.get("places") else None,
        errors=_error_network_of(description, arrays),
        scatter=_process_in(arrays, _OF_SCATTER) if f"{_OF_SCATTER}0" in arrays else None,
        shifts=stored.get("shifts", {}),
        held_out_errors=arrays.get("held_out_errors"),
        of_classes=stored.get("of_classes", {}),
    )


def _build(description: dict[str, Any], arrays: Values) -> Surrogate:
    encoding = _encoding_of(description, arrays)
    learner = _learner_of(description, arrays, encoding)
    domain = Domain.from_json(description["domain"])
    return Surrogate(encoding, learner, domain, _calibration_of(description, arrays), arrays.get("anchors"))


def load(folder: Path) -> Surrogate:
    """The model in a folder, once its checksum and its probe rows show that it is whole."""
    manifest = _manifest(folder)
    try:
        model = _build(manifest, _verified(folder, ARRAYS, manifest))
        about = {key: manifest.get(key) if key == "masonry" else manifest[key] for key in _ABOUT}
        _check_probes(model, manifest["probes"])
    except InputError:
        raise
    except KeyError as error:
        raise _damaged(folder, f"{MANIFEST} lacks {error}") from error
    except (ValueError, TypeError, IndexError, AttributeError, OSError) as error:
        raise _damaged(folder, str(error)) from error
    return replace(model, about=about)
