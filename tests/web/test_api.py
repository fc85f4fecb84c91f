import asyncio
import io
import json

import pandas as pd
import pytest
from fastapi.testclient import TestClient

import infillnet
from infillnet.web.app import create_app
from infillnet.web.limits import MAX_BODY_BYTES, MAX_ROWS
from tests.helpers import EXAMPLES, FAULTS, IRREGULAR, PUSHED_EXAMPLE, ROOT, WORKED_EXAMPLE


@pytest.fixture(scope="module")
def client():
    return TestClient(create_app())


def test_predict_and_analyze_give_the_librarys_rows(client):
    (row,) = client.post("/api/predict", json={"frames": [PUSHED_EXAMPLE], "model": "pushover"}).json()
    assert row["capacity_kn"] == infillnet.predict(PUSHED_EXAMPLE, "pushover").capacity_kn[0]
    (row,) = client.post("/api/analyze", json={"frames": [PUSHED_EXAMPLE], "method": "thesis"}).json()
    assert row["capacity_kn"] == pytest.approx(292.17, rel=1e-4)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"frames": [WORKED_EXAMPLE], "model": str(ROOT / "models/strut")}, "body.model: Input should be 'strut'"),
        ({"frames": str(EXAMPLES / "frames.csv")}, "body.frames: Input should be a valid list"),
        ({"frames": [WORKED_EXAMPLE | {"bays": 99}]}, "row 1: bays is 99"),
        ({"frames": [WORKED_EXAMPLE | {"bays": 9}], "outside": "refuse"}, "outside the trained range"),
    ],
)
def test_paths_and_bad_frames_are_refused(client, body, message):
    response = client.post("/api/predict", json=body)
    assert response.status_code == 422 and message in response.json()["detail"]


def test_a_large_request_is_refused_whether_or_not_it_states_its_length(client):
    for content in (b"x" * (MAX_BODY_BYTES + 1), iter([b"x" * MAX_BODY_BYTES, b"x"])):
        assert client.post("/api/table", content=content).status_code == 413


def test_a_request_has_a_limit_of_frames(client):
    too_many = client.post("/api/predict", json={"frames": [{}] * (MAX_ROWS + 1)})
    assert too_many.status_code == 422 and "at most 50000 items" in too_many.json()["detail"]
    too_long = client.post("/api/table", content="bays,storeys\n" + "1,1\n" * (MAX_ROWS + 1))
    assert too_long.status_code == 422 and "more than 50,000 rows" in too_long.json()["detail"]


@pytest.mark.parametrize("route", ["predict", "analyze", "frame", "form"])
def test_a_body_of_the_wrong_shape_is_refused(client, route):
    deep = '{"frames": [' * 400 + "]}" * 400
    for content in ("", "[]", "{}", "null", "{", '{"frames": [{}]}', deep):
        answer = client.post(f"/api/{route}", content=content, headers={"Content-Type": "application/json"})
        assert answer.status_code == 422


def test_a_sheet_is_chosen_by_its_name(client):
    upload = io.BytesIO()
    with pd.ExcelWriter(upload) as workbook:
        for sheet, bays in (("draft", 1), ("final", 2)):
            pd.DataFrame([WORKED_EXAMPLE | {"bays": bays}]).to_excel(workbook, sheet_name=sheet, index=False)
    refusal = client.post("/api/table", content=upload.getvalue()).json()
    assert refusal["sheets"] == ["draft", "final"] and "sheet_name" in refusal["detail"]
    (row,) = client.post("/api/table?format=json&sheet_name=final", content=upload.getvalue()).json()
    assert row["bays"] == 2


def test_a_workbook_comes_back_with_results(client):
    upload = io.BytesIO()
    pd.DataFrame([WORKED_EXAMPLE, WORKED_EXAMPLE | {"bays": 0}]).to_excel(upload, index=False)
    rows = pd.read_excel(io.BytesIO(client.post("/api/table?format=xlsx", content=upload.getvalue()).content))
    assert rows.capacity_kn[0] == pytest.approx(272.7, rel=0.005) and rows.warnings[1].startswith("bad_row")
    assert client.post("/api/table", content=b"").json() == {
        "detail": "the file is empty; it needs a header and at least one row"
    }


def test_what_the_reader_left_out_of_an_upload_is_told(client):
    table = pd.DataFrame([{"id": "a"} | WORKED_EXAMPLE, {"id": "Total", "bays": 2}]).to_csv(index=False)
    notes = json.loads(client.post("/api/table", content=table).headers["Infillnet-Notes"])
    assert notes[0] == "row 3 is a row of totals and was left out"


def test_the_page_gets_its_warnings_as_data_and_its_curve_already_cut(client):
    peak = client.post("/api/frame", json=PUSHED_EXAMPLE | {"stirrups_mm2_per_m": 200}).json()["peak"]
    assert [warning["code"] for warning in peak["warnings"]] == ["column_shear_first"]
    assert peak["curve"]["reached"][-1][0] == peak["result"]["near_collapse_mm"]
    assert [peak["result"]["displacement_mm"], peak["result"]["capacity_kn"]] in peak["curve"]["whole"]


def test_a_request_may_hold_lists(client):
    (row,) = client.post("/api/predict", json={"frames": [IRREGULAR], "model": "pushover"}).json()
    assert row["capacity_kn"] == pytest.approx(infillnet.predict([IRREGULAR], "pushover").capacity_kn[0])
    analysed = infillnet.analyze([IRREGULAR], "pushover").capacity_kn[0]
    assert client.post("/api/frame", json=IRREGULAR).json()["peak"]["result"]["capacity_kn"] == analysed
    (row,) = client.post("/api/analyze", json={"frames": [IRREGULAR], "method": "pushover"}).json()
    assert (row["capacity_kn"], row["computed_by"]) == (analysed, "analysis")


def test_a_request_has_a_limit_of_pushover_analyses(client):
    outside = PUSHED_EXAMPLE | {"storeys": 9, "section": 6}
    (row,) = client.post("/api/predict", json={"frames": [outside], "model": "pushover"}).json()
    assert row["computed_by"] == "analysis"
    for route, key in (("analyze", "method"), ("predict", "model")):
        response = client.post(f"/api/{route}", json={"frames": [outside] * 1001, key: "pushover"})
        assert response.status_code == 422 and "the limit here is 1,000" in response.json()["detail"]
    flagged = client.post("/api/predict", json={"frames": [outside] * 1001, "model": "pushover", "outside": "warn"})
    assert {row["computed_by"] for row in flagged.json()} == {"network"}


def test_the_description_lists_every_route(client):
    routes = {f"/api/{name}" for name in ("catalogues", "models", "predict", "analyze", "frame", "table")}
    assert set(client.get("/openapi.json").json()["paths"]) == routes
    assert [model["name"] for model in client.get("/api/models").json()] == [
        "drift",
        "pushover",
        "strut",
        "thesis",
    ]
    assert client.get("/api/catalogues").json()["section"]["3"]["column_depth_mm"] == 320


def test_an_upload_comes_back_in_its_own_dialect_on_request(client):
    frames = pd.read_csv(EXAMPLES / "frames.csv").assign(id="Süd")
    upload = frames.to_csv(sep=";", decimal=",", index=False).encode("cp1252")
    answer = client.post("/api/table?same_dialect=true", content=upload)
    rows = pd.read_csv(io.BytesIO(answer.content), sep=";", decimal=",", encoding="cp1252")
    assert rows.capacity_kn.tolist() == pytest.approx(infillnet.predict(frames).capacity_kn.tolist())
    assert "Süd" in answer.text and set(rows.id) == {"Süd"}
    assert set(pd.read_csv(io.BytesIO(client.post("/api/table", content=upload).content)).id) == {"Süd"}


def test_half_an_emoji_breaks_no_route(client):
    content, as_json = (FAULTS / "frames/half-emoji.json").read_bytes(), {"Content-Type": "application/json"}
    assert client.post("/api/predict", content=content, headers=as_json).json()[0]["id"] == "a\ufffd"
    frame = json.dumps(json.loads(content)["frames"][0] | {"x\ud83d": 1})
    assert client.post("/api/frame", content=frame, headers=as_json).status_code == 200
    for wrong in (rb'{"\ud83d": 1}', rb'{"frames": [{"bays": "\ud83d"}], "model": "\ud83d"}'):
        assert client.post("/api/predict", content=wrong, headers=as_json).status_code == 422


def test_a_client_that_leaves_during_an_upload_is_no_error():
    messages, sent = [{"type": "http.request", "body": b"bays", "more_body": True}, {"type": "http.disconnect"}], []

    async def receive():
        return messages.pop(0)

    async def send(message):
        sent.append(message)

    scope = {"type": "http", "method": "POST", "path": "/api/table", "headers": [], "query_string": b""}
    asyncio.run(create_app()(scope, receive, send))
    assert not messages and not sent
