"""The routes of the shipped models. They take names of shipped models, never paths."""

from typing import Annotated, Any, Literal

from fastapi import Body, FastAPI, Request, Response
from starlette.concurrency import run_in_threadpool

from infillnet.calculate.calculation import Calculation
from infillnet.calculate.models import method_of, shipped_model, summary_of
from infillnet.methods.registry import method_named
from infillnet.reports.drawing import draw_frame
from infillnet.structure.catalogues import CATALOGUES
from infillnet.structure.frame_table import frames_in
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.structure.structure import Structure
from infillnet.support.errors import InputError
from infillnet.surrogate import storage
from infillnet.tables.table import from_records
from infillnet.web import page_routes
from infillnet.web.cards import card, shown_values
from infillnet.web.limits import MAX_PUSHOVERS
from infillnet.web.routes import EXAMPLE, UPLOAD, Frame, Frames, Rows, TableFormat, new_app, result_rows, spreadsheet

ModelName = Literal["strut", "thesis", "pushover"]


class Prediction(Frames):
    model: ModelName = "strut"
    outside: Literal["analyze", "warn", "refuse"] = "analyze"


class Analysis(Frames):
    method: ModelName = "strut"


def create_app() -> FastAPI:
    app = new_app()
    app.include_router(page_routes.router)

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
        return result_rows(calculation, request.frames, response)

    @app.post("/api/analyze")
    def analyze(request: Analysis, response: Response) -> Rows:
        """One result row for each frame, from a method."""
        method = method_named(request.method)
        calculation = Calculation(method, keep_going=request.keep_going, most_analyses=MAX_PUSHOVERS)
        return result_rows(calculation, request.frames, response)

    @app.post("/api/frame")
    def frame(frame: Annotated[Frame, Body(examples=[EXAMPLE])]) -> dict[str, Any]:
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

    @app.post("/api/table", openapi_extra={"requestBody": UPLOAD}, response_class=Response)
    async def table(
        request: Request,
        model: ModelName = "strut",
        format: TableFormat = "csv",
        encoding: str | None = None,
        sheet_name: str | None = None,
        same_dialect: bool = False,
    ) -> Response:
        """The body is a file of frames; the answer is the same table with results. Bad rows stay, with their reason."""
        content = await request.body()
        return await run_in_threadpool(
            spreadsheet, content, shipped_model(model), format, encoding, sheet_name, same_dialect
        )

    return app
