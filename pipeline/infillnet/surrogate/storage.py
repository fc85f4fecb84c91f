"""The saved model: a folder with a JSON manifest and plain arrays. Loading runs no pickle and no TensorFlow."""

import hashlib
import io
import shutil
from dataclasses import asdict, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.structure.columns import PHYSICAL
from infillnet.structure.grid_column import GridColumn
from infillnet.structure.grids import grid_key, names_with_grids
from infillnet.structure.structure import FLOOR_FORCES
from infillnet.support.arrays import Array, Values, length_of
from infillnet.support.errors import InputError, OptionError, not_one_of
from infillnet.support.files import read_versioned_json, replacing, shipped, write_json
from infillnet.surrogate.adapted_encoding import AdaptedEncoding
from infillnet.surrogate.domain import Domain
from infillnet.surrogate.encoding import Encoding, Scaling
from infillnet.surrogate.features.catalogue import FEATURE_SETS, STOREY_FEATURE_SETS
from infillnet.surrogate.gaussian_process import GaussianProcess
from infillnet.surrogate.model import COVERAGE, GAUSSIAN_PROCESS, NETWORK, Calibration, Surrogate
from infillnet.surrogate.network import ACTIVATIONS, Network
from infillnet.surrogate.places import PlaceFactors
from infillnet.surrogate.storey_encoding import encoding_class
from infillnet.tables.schema import Schema
from infillnet.tables.writers.values import plain_cells

FORMAT_VERSION = 1
MANIFEST, ARRAYS, SEEN_ROWS, KERAS_FILE = "manifest.json", "arrays.npz", "seen_rows.npy", "network.keras"
FILES = (MANIFEST, ARRAYS, SEEN_ROWS, KERAS_FILE)
_ABOUT = ("method", "settings", "masonry", "seed", "config", "data_sha256", "libraries", "training", "metrics")
_OF_BASE = "base_"
_MOST_WHOLE_HASHES = 500_000  # they take 4 MB
_PROBE_TOLERANCE = 1e-3  # float32 sums differ a little between processors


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


def _probe(model: Surrogate, rows: Values) -> dict[str, Array]:
    results, half_widths = model.estimate(rows)
    estimates = {target.name: results[target.name] for target in model.schema.targets}
    return estimates | {f"half width of {name}": values for name, values in half_widths.items()}


def _listed(values: Values) -> dict[str, list[Any]]:
    return {name: plain_cells(cells) for name, cells in values.items()}


def _probe_rows(stored: dict[str, list[Any]]) -> dict[str, Array]:
    grids = set(map(grid_key, names_with_grids(stored)))
    return {
        name: GridColumn.of(cells) if name in grids else np.array(cells, dtype=float) for name, cells in stored.items()
    }


def _arrays_of(model: Surrogate) -> dict[str, Any]:
    arrays = {f"weights_{i}": array for i, array in enumerate(model.network.weights)}
    optional = {"interval_head": model.calibration.head, "anchors": model.anchors}
    arrays |= {name: array for name, array in optional.items() if array is not None}
    if isinstance(model.encoding, AdaptedEncoding):
        arrays |= {_OF_BASE + name: array for name, array in _arrays_of(model.encoding.base).items()}
    return arrays


def _description_of(model: Surrogate) -> dict[str, Any]:
    """All that `_build` needs beside the arrays."""
    encoding, network, calibration = model.encoding, model.network, model.calibration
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
            "places": calibration.places and asdict(calibration.places),
        },
    }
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
    names = [*model.schema.inputs, FLOOR_FORCES]
    inputs = {key: probe_rows[key] for key in (*names, *map(grid_key, names)) if key in probe_rows}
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
            "probes": {"inputs": _listed(inputs), "outputs": _listed(_probe(model, inputs))},
            "sha256": {name: hashlib.sha256((scratch / name).read_bytes()).hexdigest() for name in (ARRAYS, SEEN_ROWS)},
        }
        write_json(scratch / MANIFEST, manifest)
    if keras_file is None:
        (folder / KERAS_FILE).unlink(missing_ok=True)  # that of the network which this model replaces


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
    schema, constants = Schema.from_json(description["schema"]), description["features"]["constants"]
    if schema.features not in (known := [*FEATURE_SETS, *STOREY_FEATURE_SETS]):
        raise ValueError(not_one_of("its feature set", schema.features, known))
    features, outputs = (Scaling.of(**description["scaling"][name]) for name in ("features", "outputs"))
    if "start_from" not in description:
        return encoding_class(schema)(schema, constants, features, outputs)
    start = description["start_from"]
    of_base = {name.removeprefix(_OF_BASE): arrays[name] for name in arrays if name.startswith(_OF_BASE)}
    base, what_ifs = _build(start["model"], of_base), tuple(map(tuple, start.get("what_ifs", ())))
    return AdaptedEncoding(schema, constants, features, outputs, base, start["corrected"], what_ifs)


def _learner_of(description: dict[str, Any], arrays: Values, encoding: Encoding) -> Any:
    learner = description.get("learner", NETWORK)
    if learner == GAUSSIAN_PROCESS:
        return GaussianProcess(*(arrays[f"weights_{i}"] for i in range(len(fields(GaussianProcess)))))
    if learner != NETWORK:
        raise ValueError(not_one_of("its learner", learner, (NETWORK, GAUSSIAN_PROCESS)))
    network = description["network"]
    if network["activation"] not in ACTIVATIONS:
        raise ValueError(not_one_of("its activation", network["activation"], ACTIVATIONS))
    weights = tuple(arrays[f"weights_{i}"] for i in range(2 * network["layers"]))
    if network["rectified_output"]:
        return Network(weights, network["activation"], rectified_output=True)
    return encoding.network(weights, network["activation"])


def _build(description: dict[str, Any], arrays: Values) -> Surrogate:
    encoding, calibration = _encoding_of(description, arrays), description["calibration"]
    places = PlaceFactors(**calibration["places"]) if calibration.get("places") else None
    return Surrogate(
        encoding,
        _learner_of(description, arrays, encoding),
        Domain.from_json(description["domain"]),
        Calibration(calibration["quantiles"], arrays.get("interval_head"), calibration["head_limit"], places),
        arrays.get("anchors"),
    )


def load(folder: Path) -> Surrogate:
    manifest = _manifest(folder)
    try:
        model = replace(
            _build(manifest, _verified(folder, ARRAYS, manifest)),
            about={key: manifest.get(key) if key == "masonry" else manifest[key] for key in _ABOUT},
        )
        rows = _probe_rows(manifest["probes"]["inputs"])
        # The domain may bound frame columns that are no inputs, and that the probe rows therefore lack.
        empty = np.full(length_of(rows), np.nan)
        model.outside({column.name: empty for column in PHYSICAL} | rows)
        for name, values in _probe(model, rows).items():
            stored = np.array(manifest["probes"]["outputs"][name], dtype=float)
            allowed = _PROBE_TOLERANCE * (abs(stored) + 1e-2 * np.nanmax(abs(stored)))
            if np.any(~(abs(values - stored) <= allowed) & ~np.isnan(stored)):
                raise ValueError(f"it no longer gives the stored {name} for its probe rows")
    except InputError:
        raise
    except KeyError as error:
        raise _damaged(folder, f"{MANIFEST} lacks {error}") from error
    except (ValueError, TypeError, IndexError, AttributeError, OSError) as error:
        raise _damaged(folder, str(error)) from error
    return model
