"""A logged model behind MLflow's own server."""

import json
import os
import subprocess
import sys
from pathlib import Path

import httpx
import psutil
import pytest

from tests.helpers import free_port, listens, wait_until
from tests.runs.own_analyses import PROCESS, beam_results, table_config, trained


def refuse(constant):
    raise ValueError(f"{constant} is no JSON")


@pytest.mark.slow
def test_an_empty_result_comes_as_null():
    beam_results(30).to_csv("own.csv", index=False)
    trained(table_config() | PROCESS)
    (logged,) = Path("runs/mlflow-artifacts").rglob("MLmodel")
    port = free_port()
    command = [sys.executable, "-m", "mlflow", "models", "serve", "-m", logged.parent, "-p", str(port)]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # it starts uvicorn by its name
    with psutil.Popen(
        [*command, "--env-manager", "local"], env=os.environ | {"PATH": path}, stderr=subprocess.DEVNULL
    ) as server:
        try:
            wait_until(lambda: listens(port))
            rows = [{"span_m": 4, "load_kn": 50}, {"span_m": 40, "load_kn": 50}]
            answer = httpx.post(
                f"http://127.0.0.1:{port}/invocations", json={"dataframe_records": rows}, timeout=60, trust_env=False
            )
        finally:
            for process in [*server.children(recursive=True), server]:
                process.kill()
    inside, outside = json.loads(answer.text, parse_constant=refuse)["predictions"]
    assert inside["moment_knm_low"] == pytest.approx(50, rel=0.01)
    assert (outside["moment_knm_low"], outside["in_domain"]) == (None, False)
