"""What the routes of every server have in common: their bodies, their answers and their refusals."""

import io
import json
import tempfile
import threading
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from infillnet.calculate.calculation import Calculation
from infillnet.calculate.models import method_of
from infillnet.support.errors import InputError
from infillnet.support.text import well_formed
from infillnet.support.version import __version__
from infillnet.surrogate.model import Surrogate
from infillnet.tables.readers.files import read_tables, whole
from infillnet.tables.readers.sheets import SheetNotChosen
from infillnet.tables.table import from_records
from infillnet.tables.writers.files import write_stream
from infillnet.tables.writers.values import records
from infillnet.web.address import FieldErrors
from infillnet.web.limits import MAX_PUSHOVERS, MAX_ROWS, BodyLimit

Cell = bool | int | float | str | None
Frame = Annotated[dict[str, Cell | list[Cell | list[Cell]]], AfterValidator(well_formed)]
TableFormat = Literal["csv", "tsv", "json", "jsonl", "xlsx", "parquet"]
Rows = list[dict[str, Any]]

_MEDIA_TYPES = {
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "json": "application/json",
    "jsonl": "application/jsonl",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "parquet": "application/vnd.apache.parquet",
}
UPLOAD = {
    "required": True,
    "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
}
NO_SCRIPTS = {"Content-Security-Policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'"}
PLOTTING = threading.Lock()  # Matplotlib's style is shared by all threads
_MOST_NOTES = 12
_LONGEST_NOTE = 600  # clients refuse a long header
EXAMPLE = {"bays": 2, "storeys": 2, "aspect": 2, "section": 3, "concrete": "C30/37", "masonry": "porotherm-25-38"}


class Frames(BaseModel):
    model_config = ConfigDict(extra="forbid")
    frames: Annotated[list[Frame], Field(min_length=1, max_length=MAX_ROWS, examples=[[EXAMPLE]])]
    keep_going: bool = False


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


def result_rows(calculation: Calculation, frames: list[Frame], response: Response) -> Rows:
    answer = [record for rows in calculation.rows([from_records(frames)]) for record in records(rows)]
    response.headers.update(_notes_header(calculation))
    return answer


def spreadsheet(
    content: bytes, model: Surrogate, format_name: str, encoding: str | None, sheet_name: str | None, same_dialect: bool
) -> Response:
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


def new_app() -> FastAPI:
    """One without routes."""
    refusals: dict[int | str, dict[str, Any]] = {413: {"model": Problem}, 422: {"model": Problem}}
    # The usual documentation pages load their scripts from elsewhere.
    app = FastAPI(title="infillnet", version=__version__, docs_url=None, redoc_url=None, responses=refusals)
    app.add_middleware(BodyLimit)
    app.mount("/static", _FreshFiles(directory=Path(__file__).with_name("static")))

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

    return app
