"""`export`."""

from pathlib import Path
from typing import Annotated

import typer

from infillnet.cli.terminal import show


def export(
    model: Annotated[str, typer.Argument(help="strut, thesis, or a model's folder.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The ONNX file to write.")],
) -> None:
    """Write a model as ONNX, from named inputs to named results, so that it runs without infillnet."""
    from infillnet.onnx_export.exporting import export_model

    export_model(model, output)
    show(f"Wrote {output}.")
