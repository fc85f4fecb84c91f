"""The page and the routes that only it calls. They are no part of the public interface."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Request
from fastapi.responses import FileResponse, HTMLResponse
from pydantic import AfterValidator

from infillnet.reports.pages import render
from infillnet.reports.sheet import sheet_of
from infillnet.reports.used_values import unit_text
from infillnet.structure.catalogues import SECTIONS
from infillnet.structure.columns import BY_NAME
from infillnet.support.errors import InputError
from infillnet.support.files import shipped
from infillnet.support.text import well_formed
from infillnet.tables.table import from_records
from infillnet.web import wording
from infillnet.web.address import fields_of
from infillnet.web.cards import analysis_with_curves
from infillnet.web.form import OF_WALLS, read_form
from infillnet.web.form_answer import answer_to_form
from infillnet.web.routes import NO_SCRIPTS, PLOTTING

router = APIRouter(include_in_schema=False)

_OF_A_STOREY = (  # what the drawing's editor offers
    *("storey_height_mm", "floor_load_kn_per_m", "column_depth_mm", "column_width_mm", "column_steel_mm2"),
    *("stirrups_mm2_per_m", "beam_depth_mm", "beam_width_mm", "beam_steel_mm2"),
)
_ONLY_OWN_ASSETS = {"Content-Security-Policy": "default-src 'self'; img-src 'self' data:"}


@router.get("/")
def page() -> HTMLResponse:
    """The page with the example in its form. Its script then reads the address."""
    content = render(
        "page.html",
        columns=BY_NAME,
        sections=SECTIONS,
        of_a_storey=_OF_A_STOREY,
        of_walls=OF_WALLS,
        wording=wording,
        unit_text=unit_text,
    )
    return HTMLResponse(content, headers=_ONLY_OWN_ASSETS)


@router.post("/api/form")
def form(given: Annotated[dict[str, str | list[str]], AfterValidator(well_formed)]) -> dict[str, Any]:
    """The answer to a form. A list holds the texts of a key that the address repeats."""
    pairs = [(key, text) for key, texts in given.items() for text in ([texts] if isinstance(texts, str) else texts)]
    return answer_to_form(fields_of(pairs))


def _sheet(method: str, fields: dict[str, str]) -> str:
    _, frame = read_form(fields)
    calculation = analysis_with_curves(method)
    table = from_records([frame.cells])
    (batch,) = calculation.batches([table])
    with PLOTTING:
        return sheet_of(calculation, table, batch)


@router.get("/sheet/{result}")
def sheet(result: Literal["peak", "first-failure"], request: Request) -> HTMLResponse:
    """The calculation sheet of the frame in the address, or why it has none."""
    method = "pushover" if result == "peak" else "strut"
    try:
        return HTMLResponse(_sheet(method, fields_of(request.query_params.multi_items())), headers=NO_SCRIPTS)
    except InputError as error:
        reason = wording.with_labels(str(error).replace("row 1: ", ""))
        content = render("sheet_refused.html", reason=reason, query=str(request.query_params))
        return HTMLResponse(content, 422, headers=NO_SCRIPTS)


@router.get("/templates/{name}")
def template(name: Literal["frames.csv", "irregular-frames.csv"]) -> FileResponse:
    """An example table to download."""
    return FileResponse(shipped("data") / "examples" / name, media_type="text/csv", filename=name)
