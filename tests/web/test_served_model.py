"""`serve --model`: one model's page and routes."""

import io
import subprocess

import pandas as pd
import pytest
from fastapi.testclient import TestClient

import infillnet
from infillnet.surrogate import storage
from infillnet.web.model_app import create_model_app
from tests.helpers import COMMAND, ROOT, free_port, listens, wait_until
from tests.runs.own_analyses import PROCESS, beam_results, table_config, trained
from tests.web.browsing import BROWSER

STUDY = ROOT / "tests/formats/v1-study"
MODELS = [
    *storage.shipped_models().values(),
    *(path.parent for path in sorted(ROOT.glob("tests/formats/*/**/manifest.json"))),
]
MODELS = [folder for folder in MODELS if "drift" not in str(folder.relative_to(ROOT))]  # those need a record


@pytest.fixture(scope="module")
def client():
    return TestClient(create_model_app(STUDY / "run/model"))


@pytest.mark.slow
@pytest.mark.parametrize("folder", MODELS, ids=lambda folder: folder.relative_to(ROOT).as_posix())
def test_any_model_opens_with_a_sound_example_and_its_plot(folder):
    page = TestClient(create_model_app(folder)).get("/")
    assert page.status_code == 200 and "data:image/png" in page.text, page.text.partition("<h2>Results")[2][:400]


def test_the_routes_give_the_librarys_rows_and_no_other_model(client):
    rows = pd.read_csv(STUDY / "rows.csv")
    expected = infillnet.predict(rows, STUDY / "run", exceeds={"drift_percent": 0.8})
    request = {"frames": rows.to_dict("records"), "exceeds": {"drift_percent": 0.8}}
    answer = pd.DataFrame(client.post("/api/predict", json=request).json())
    pd.testing.assert_frame_equal(
        answer[["damage", "drift_percent_exceeds"]], expected[["damage", "drift_percent_exceeds"]], check_dtype=False
    )
    table = client.post("/api/table", content=(STUDY / "rows.csv").read_bytes())
    assert pd.read_csv(io.BytesIO(table.content)).damage.tolist() == expected.damage.tolist()
    (model,) = client.get("/api/models").json()
    assert [own["name"] for own in model["inputs"]][:2] == ["pga_g", "soil"]
    assert client.post("/api/predict", json=request | {"model": "../pushover"}).status_code == 422


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"input.pga_g": "<b>much"}, "&lt;b&gt;much"),
        ({"input.pga_g": ""}, "pga_g is empty"),
        ({"against": "nothing"}, "the input is &#39;nothing&#39;"),
        ({"limit": "1,5"}, "allowed: a number"),
        ({"result": "damage", "limit": "1"}, "a result in exceeds is &#39;damage&#39;"),
    ],
)
def test_a_bad_field_gets_its_reason_and_stays_text(client, query, message):
    page = client.get("/", params=query)
    assert page.status_code == 422 and message in page.text and "<b>" not in page.text


@pytest.mark.slow
def test_a_field_is_in_the_unit_that_the_model_learned():
    beam_results(30).rename(columns={"span_m": "span [m]"}).to_csv("own.csv", index=False)
    client = TestClient(create_model_app(trained(table_config(inputs=["span", "load_kn"]) | PROCESS)))
    for span in ("4", "400 cm"):
        page = client.get("/", params={"input.span": span, "input.load_kn": "50"}).text
        assert "span [m]" in page and '<td>moment_knm</td><td class="n">50.00<' in page


@pytest.mark.slow
@pytest.mark.xdist_group("page")
@pytest.mark.skipif(not BROWSER, reason="no Chromium on PATH or in CHROMIUM")
def test_a_browser_fills_the_form_and_gets_the_chance_of_exceeding(browser):
    port = free_port()
    with subprocess.Popen([*COMMAND, "serve", "--model", STUDY / "run", "--port", str(port)]) as server:
        try:
            wait_until(lambda: listens(port))
            page = browser.new_page()
            page.goto(f"http://127.0.0.1:{port}/")
            page.get_by_label("pga_g", exact=False).last.fill("0.2")
            page.get_by_label("chance that it exceeds").fill("0.05")
            page.get_by_role("button", name="Predict").first.click()
            assert float(page.locator("tr", has_text="drift_percent_exceeds").locator(".n").inner_text()) > 0.99
            assert page.get_by_alt_text("drift_percent_exceeds against pga_g").is_visible()
        finally:
            server.terminate()
