"""The page and the routes that only it calls. They are no part of the public interface."""

import threading
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Request
from fastapi.responses import FileResponse, HTMLResponse
from pydantic import BeforeValidator

from infillnet.reports.pages import render
from infillnet.reports.sheet import sheet_of
from infillnet.reports.used_values import unit_text
from infillnet.structure.columns import BY_NAME
from infillnet.support.files import shipped
from infillnet.support.text import well_formed
from infillnet.tables.table import from_records
from infillnet.web import wording
from infillnet.web.cards import analysis_with_curves
from infillnet.web.form import read_form
from infillnet.web.form_answer import OF_A_STOREY, answer_to_form

router = APIRouter(include_in_schema=False)

_ONLY_OWN_ASSETS = {"Content-Security-Policy": "default-src 'self'; img-src 'self' data:"}
_NO_SCRIPTS = {"Content-Security-Policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'"}
_plotting = threading.Lock()  # Matplotlib's style is shared by all threads


@router.get("/")
def page() -> HTMLResponse:
    content = render("page.html", columns=BY_NAME, of_a_storey=OF_A_STOREY, wording=wording, unit_text=unit_text)
    return HTMLResponse(content, headers=_ONLY_OWN_ASSETS)


@router.post("/api/form")
def form(fields: Annotated[dict[str, str], BeforeValidator(well_formed)]) -> dict[str, Any]:
    return answer_to_form(fields)


@router.get("/sheet/{result}")
def sheet(result: Literal["peak", "first-failure"], request: Request) -> HTMLResponse:
    """The calculation sheet of the frame in the address."""
    _, frame = read_form(request.query_params)
    calculation = analysis_with_curves("pushover" if result == "peak" else "strut")
    table = from_records([frame.cells])
    (batch,) = calculation.batches([table])
    with _plotting:
        return HTMLResponse(sheet_of(calculation, table, batch), headers=_NO_SCRIPTS)


@router.get("/templates/{name}")
def template(name: Literal["frames.csv", "irregular-frames.csv"]) -> FileResponse:
    """An example table to download."""
    return FileResponse(shipped("data") / "examples" / name, media_type="text/csv", filename=name)
