"""The page and the routes of the one model that `serve --model` names. No request can name another."""

from pathlib import Path
from typing import Any, Literal

from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from infillnet.calculate.calculation import Calculation
from infillnet.calculate.models import summary_of
from infillnet.support.errors import InputError, not_one_of
from infillnet.web.limits import MAX_PUSHOVERS
from infillnet.web.model_page import ModelPage
from infillnet.web.routes import NO_SCRIPTS, UPLOAD, Frames, Rows, TableFormat, new_app, result_rows, spreadsheet


class Prediction(Frames):
    model: str | None = None
    outside: Literal["analyze", "warn", "refuse"] | None = None
    exceeds: dict[str, float] = Field(default_factory=dict)


def create_model_app(folder: Path) -> FastAPI:
    resolved = folder.resolve()
    name = resolved.parent.name if resolved.name == "model" else resolved.name  # a run gives its name to its model
    served = ModelPage(folder, name)
    app = new_app()

    def require_served(asked: str | None) -> None:
        if asked not in (None, name):
            raise InputError(not_one_of("the model", asked, [name]))

    @app.get("/", include_in_schema=False)
    def page(request: Request) -> HTMLResponse:
        content, is_refused = served.html(request.query_params)
        return HTMLResponse(content, 422 if is_refused else 200, headers=NO_SCRIPTS)

    @app.get("/api/models")
    def models() -> Rows:
        """The model with its domain, its measured error, and its inputs."""
        inputs: list[dict[str, Any]] = [
            {"name": name, "unit": column.unit, "allowed": column.allowed, "example": served.example[name]}
            for name, column in served.columns.items()
        ]
        return [summary_of(name, served.model) | {"inputs": inputs}]

    @app.post("/api/predict")
    def predict(request: Prediction, response: Response) -> Rows:
        """One result row for each row of inputs."""
        require_served(request.model)
        calculation = Calculation(
            served.method,
            served.model,
            outside=request.outside,
            keep_going=request.keep_going,
            most_analyses=MAX_PUSHOVERS,
            exceeds=request.exceeds,
        )
        return result_rows(calculation, request.frames, response)

    @app.post("/api/table", openapi_extra={"requestBody": UPLOAD}, response_class=Response)
    async def table(
        request: Request,
        model: str | None = None,
        format: TableFormat = "csv",
        encoding: str | None = None,
        sheet_name: str | None = None,
        same_dialect: bool = False,
    ) -> Response:
        """The body is a file of inputs; the answer is the same table with results. Bad rows stay, with their reason."""
        require_served(model)
        content = await request.body()
        return await run_in_threadpool(spreadsheet, content, served.model, format, encoding, sheet_name, same_dialect)

    return app
