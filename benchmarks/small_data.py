"""A `[table]` of 100, 300 or 1,000 rows against three other surrogates, on the same rows and over three seeds.

Finished fits are kept in `runs/small-data`, so the same command resumes.
"""

import argparse
import itertools
import json
import tempfile
import warnings
from contextlib import chdir, redirect_stdout
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.ensemble import GradientBoostingRegressor
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel
from smt.surrogate_models import KPLS

from benchmarks import small_data_sets
from benchmarks.common import report
from infillnet.processes.workers import Workers
from infillnet.runs.stages import run_stages
from infillnet.support.progress import SILENT
from infillnet.surrogate import storage
from tests.helpers import SHARED

SIZES, SEEDS, TEST_ROWS = (100, 300, 1000), (1, 2, 3), 1000
FOLDER = Path("runs/small-data").resolve()


def scikit_learn_process(inputs, results, asked, seed):
    kernel = ConstantKernel() * Matern(np.full(inputs.shape[1], 3.0), nu=2.5) + WhiteKernel(0.01, (1e-10, 1))
    return GaussianProcessRegressor(kernel, normalize_y=True, random_state=seed).fit(inputs, results).predict(asked)


def smt_kpls(inputs, results, asked, seed):
    model = KPLS(n_comp=3, eval_noise=True, n_start=2, print_global=False, seed=seed)
    model.set_training_values(inputs, results)
    with redirect_stdout(None):  # it prints each matrix that it cannot factorise
        model.train()
    return model.predict_values(asked).ravel()


def gradient_boosting(inputs, results, asked, seed):
    model = GradientBoostingRegressor(n_estimators=600, learning_rate=0.05, subsample=0.7, random_state=seed)
    return model.fit(inputs, results).predict(asked)


PEERS = {peer.__name__: peer for peer in (scikit_learn_process, smt_kpls, gradient_boosting)}


def peer_scores(peer, train, test, seed):
    """Each peer gets the logarithms of what is positive, standardised."""
    inputs = pd.concat([train, test]).drop(columns="result").astype(float)
    inputs = inputs.apply(lambda cells: np.log(cells) if cells.min() > 0 else cells)
    known = inputs[: len(train)]
    inputs = ((inputs - known.mean()) / known.std()).loc[:, known.std() > 0].fillna(0).to_numpy()
    with warnings.catch_warnings(action="ignore"):  # of lengths at their bounds
        logs = peer(inputs[: len(train)], np.log(train.result.to_numpy()), inputs[len(train) :], seed)
    return {"error": 100 * np.mean(abs(np.exp(logs) / test.result - 1))}


def our_scores(data, train, test, seed, learner):
    inputs = "frame" if data.is_of_frames else list(train.columns[:-1])
    config = {"seed": seed, "table": {"path": "rows.csv", "inputs": inputs, "targets": ["result"]}}
    config |= {"split": {"column": "split"}, "training": {"learner": learner, "start_from": data.start_from}}
    config |= {"evaluation": {"baselines": [], "size_curve": False}}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        pd.concat([train.assign(split="train"), test.assign(split="test")]).to_csv("rows.csv", index=False)
        pipeline = run_stages(config, None, "evaluate", {}, Workers(1), False, SILENT)
        metrics, chosen = pipeline.metrics(), storage.load(pipeline.model_folder).learner
    scores, inside = metrics["test"]["result"], metrics["rows"]["test_in_domain"] / metrics["rows"]["test"]
    return {"error": scores["mape_percent"], "coverage": scores["coverage"], "inside": inside, "chosen": chosen}


def kept(name, compute, *arguments):
    path = FOLDER / f"{name}.json"
    if not path.exists():
        path.write_text(json.dumps(compute(*arguments)))
    return json.loads(path.read_text())


def compare(name, data, size, learner):
    ours, peers = [], {peer: [] for peer in PEERS}
    for seed in SEEDS:
        rows = data.rows.sample(frac=1, random_state=seed)
        train, test = rows[:size], rows[max(SIZES) :][:TEST_ROWS]
        ours.append(kept(f"{name}-{size}-{seed}-{learner}", our_scores, data, train, test, seed, learner))
        for peer, function in PEERS.items():
            peers[peer].append(kept(f"{name}-{size}-{seed}-{peer}", peer_scores, function, train, test, seed)["error"])
    ours, peers = pd.DataFrame(ours), pd.DataFrame(peers).mean()
    ratio, most = ours.error.mean() / peers.min(), data.most_of_best_peer
    figure = (
        f"{ratio:.2f} times the best peer's, {ours.error.mean():.3g} % against {peers.map('{:.3g}'.format).to_dict()}"
    )
    report(f"{name}, {size} rows, mean error", figure, f"at most {most:.2f}", ratio <= most)
    figure = f"{ours.coverage.mean():.1%}, of the {ours.inside.mean():.1%} in the domain; by {set(ours.chosen)}"
    report(f"{name}, {size} rows, intervals cover", figure, "92 %", ours.coverage.mean() >= 0.92)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=["borehole", "periods", "pushovers", "other_strut"])
    parser.add_argument("--periods", type=Path, default=SHARED / "periods/infilled_frames.xlsx")
    parser.add_argument("--learner", default="auto")
    options = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)
    needs = {"borehole": [], "periods": [options.periods], "pushovers": [FOLDER], "other_strut": [FOLDER]}
    sets = {name: getattr(small_data_sets, name)(*needs[name]) for name in options.sets}
    for size, name in itertools.product(SIZES, sets):
        compare(name, sets[name], size, options.learner)
