"""The routes. They take names of shipped models, never paths."""

import io
import json
import tempfile
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import Body, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from pydantic import AfterValidator, BaseModel, ConfigDict, Field
from starlette.concurrency import run_in_threadpool

from infillnet.calculate.calculation import Calculation
from infillnet.calculate.models import method_of, shipped_model, summary_of
from infillnet.methods.registry import METHODS, method_named
from infillnet.reports.drawing import draw_frame
from infillnet.structure.catalogues import CATALOGUES
from infillnet.structure.frame_table import frames_in
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.structure.structure import Structure
from infillnet.support.errors import InputError
from infillnet.support.text import well_formed
from infillnet.support.version import __version__
from infillnet.surrogate import storage
from infillnet.tables.readers.files import read_tables, whole
from infillnet.tables.readers.sheets import SheetNotChosen
from infillnet.tables.table import from_records
from infillnet.tables.writers.files import write_stream
from infillnet.tables.writers.values import records
from infillnet.web import page_routes
from infillnet.web.address import FieldErrors
from infillnet.web.cards import card, shown_values
from infillnet.web.limits import MAX_PUSHOVERS, MAX_ROWS, BodyLimit

ModelName = Literal["strut", "thesis", "pushover"]
Cell = bool | int | float | str | None
Frame = Annotated[dict[str, Cell | list[Cell | list[Cell]]], AfterValidator(well_formed)]
Rows = list[dict[str, Any]]

_MEDIA_TYPES = {
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "json": "application/json",
    "jsonl": "application/jsonl",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "parquet": "application/vnd.apache.parquet",
}
_UPLOAD = {
    "required": True,
    "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
}
_MOST_NOTES = 12
_LONGEST_NOTE = 600  # clients refuse a long header
_EXAMPLE = {"bays": 2, "storeys": 2, "aspect": 2, "section": 3, "concrete": "C30/37", "masonry": "porotherm-25-38"}


class _Frames(BaseModel):
    model_config = ConfigDict(extra="forbid")
    frames: Annotated[list[Frame], Field(min_length=1, max_length=MAX_ROWS, examples=[[_EXAMPLE]])]
    keep_going: bool = False


class Prediction(_Frames):
    model: ModelName = "strut"
    outside: Literal["analyze", "warn", "refuse"] = "analyze"


class Analysis(_Frames):
    method: Literal[tuple(sorted(METHODS))] = "strut"  # type: ignore[valid-type]


class Problem(BaseModel):
    detail: str


class _FreshFiles(StaticFiles):
    """Browsers ask each time whether a file has changed. After an upgrade, an old script would misread the new form."""

    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers["Cache-Control"] = "no-cache"
        return response


def _notes_header(calculation: Calculation) -> dict[str, str]:
    notes = calculation.notes_with_origins
    if len(notes) > _MOST_NOTES:
        notes = [*notes[:_MOST_NOTES], f"and {len(notes) - _MOST_NOTES:,} more, which the command line gives"]
    return {"Infillnet-Notes": json.dumps([note[:_LONGEST_NOTE] for note in notes])}


def _rows(calculation: Calculation, frames: list[Frame], response: Response) -> Rows:
    answer = [record for rows in calculation.rows([from_records(frames)]) for record in records(rows)]
    response.headers.update(_notes_header(calculation))
    return answer


def _spreadsheet(
    content: bytes, name: str, format_name: str, encoding: str | None, sheet_name: str | None, same_dialect: bool
) -> Response:
    model = shipped_model(name)
    calculation = Calculation(method_of(model), model, keep_going=True, most_analyses=MAX_PUSHOVERS)
    with tempfile.TemporaryDirectory() as folder:
        upload = Path(folder, "upload")
        upload.write_bytes(content)
        tables = read_tables(upload, calculation.known_columns, "the file", encoding, sheet_name=sheet_name)
        table = whole(tables, MAX_ROWS, f"the table has more than {MAX_ROWS:,} rows; use the command line for it")
    dialect = table.dialect.for_results(table.decimal_marks) if same_dialect and table.dialect else None
    (batch,) = calculation.batches([table])
    output = io.BytesIO()
    write_stream([calculation.joined(batch.inputs, batch.results)], output, format_name, dialect)
    media_type = _MEDIA_TYPES[format_name]
    if dialect and media_type.startswith("text/"):
        media_type += f"; charset={dialect.encoding.removesuffix('-sig')}"
    headers = {"Content-Disposition": f'attachment; filename="results.{format_name}"'} | _notes_header(calculation)
    headers["Infillnet-Rows"] = json.dumps({"rows": len(table), "warnings": batch.warnings.row_counts()})
    return Response(output.getvalue(), media_type=media_type, headers=headers)


def create_app() -> FastAPI:
    refusals: dict[int | str, dict[str, Any]] = {413: {"model": Problem}, 422: {"model": Problem}}
    # The usual documentation pages load their scripts from elsewhere.
    app = FastAPI(title="infillnet", version=__version__, docs_url=None, redoc_url=None, responses=refusals)
    app.add_middleware(BodyLimit)
    app.mount("/static", _FreshFiles(directory=Path(__file__).with_name("static")))
    app.include_router(page_routes.router)

    @app.exception_handler(FieldErrors)
    def bad_form(_: Request, error: FieldErrors) -> Response:
        return JSONResponse({"detail": str(error), "fields": error.fields}, 422)

    @app.exception_handler(SheetNotChosen)
    def several_sheets(_: Request, error: SheetNotChosen) -> Response:
        return JSONResponse({"detail": str(error), "sheets": error.titles}, 422)

    @app.exception_handler(InputError)
    def bad_input(_: Request, error: InputError) -> Response:
        return JSONResponse({"detail": str(error)}, 422)

    @app.exception_handler(RequestValidationError)
    def bad_request(_: Request, error: RequestValidationError) -> Response:
        causes = (f"{'.'.join(map(str, cause['loc']))}: {cause['msg']}" for cause in error.errors()[:10])
        return JSONResponse({"detail": well_formed("; ".join(causes))}, 422)

    @app.get("/api/catalogues")
    def catalogues() -> dict[str, Any]:
        """What each shorthand brings."""
        return CATALOGUES

    @app.get("/api/models")
    def models() -> Rows:
        """The shipped models with their domain and measured error."""
        return [summary_of(name, shipped_model(name)) for name in storage.shipped_models()]

    @app.post("/api/predict")
    def predict(request: Prediction, response: Response) -> Rows:
        """One result row for each frame, from a network or, outside its domain, from its method."""
        model = shipped_model(request.model)
        calculation = Calculation(
            method_of(model), model, outside=request.outside, keep_going=request.keep_going, most_analyses=MAX_PUSHOVERS
        )
        return _rows(calculation, request.frames, response)

    @app.post("/api/analyze")
    def analyze(request: Analysis, response: Response) -> Rows:
        """One result row for each frame, from a method."""
        method = method_named(request.method)
        calculation = Calculation(method, keep_going=request.keep_going, most_analyses=MAX_PUSHOVERS)
        return _rows(calculation, request.frames, response)

    @app.post("/api/frame")
    def frame(frame: Annotated[Frame, Body(examples=[_EXAMPLE])]) -> dict[str, Any]:
        """One frame with its values, its drawing, its first failure and its peak."""
        table = from_records([frame])
        resolved = resolve_frames(table, method_named("pushover").schema.inputs)
        if resolved.problems:
            raise InputError("\n".join(resolved.problems.reasons(0)))
        complete = frames_in(resolved.values).frame(0)
        return {
            "values": shown_values(complete),
            "drawing": draw_frame(Structure.of(complete), triangular_load=True),
            "first_failure": card("strut", frame),
            "peak": card("pushover", frame),
        }

    @app.post("/api/table", openapi_extra={"requestBody": _UPLOAD}, response_class=Response)
    async def table(
        request: Request,
        model: ModelName = "strut",
        format: Literal["csv", "tsv", "json", "jsonl", "xlsx", "parquet"] = "csv",
        encoding: str | None = None,
        sheet_name: str | None = None,
        same_dialect: bool = False,
    ) -> Response:
        """The body is a file of frames; the answer is the same table with results. Bad rows stay, with their reason."""
        content = await request.body()
        return await run_in_threadpool(_spreadsheet, content, model, format, encoding, sheet_name, same_dialect)

    return app
