"""Options that several commands share, and a flag for every frame column."""

import functools
import inspect
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from infillnet.methods.method import Method
from infillnet.methods.registry import method_named
from infillnet.structure.columns import FRAME_COLUMNS
from infillnet.support.errors import InputError
from infillnet.surrogate import storage
from infillnet.tables.column import Column
from infillnet.tables.readers.files import read_tables
from infillnet.tables.table import Table, distinct_headers, from_mapping, objects
from infillnet.tables.writers.limits import MAX_SHEET_ROWS

File = Annotated[
    str | None, typer.Argument(help="CSV, TSV, xlsx, xls, ods, JSON, JSON Lines or Parquet; - for standard input.")
]
Format = Annotated[str | None, typer.Option("--format", help="table (default), csv, json, tsv or jsonl.")]
SummaryFormat = Annotated[str, typer.Option("--format", help="table or json.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="Write here, in the format of its ending.")]
Encoding = Annotated[str | None, typer.Option(help="Of a text file that is not UTF-8, such as cp1253 for Greek.")]
SheetName = Annotated[str | None, typer.Option(help="The sheet to read, where several could be the table.")]
SameDialect = Annotated[
    bool, typer.Option("--same-dialect", help="Write CSV with the input's separator, decimal mark and encoding.")
]
KeepGoing = Annotated[bool, typer.Option("--keep-going", help="Leave bad rows in place with their reason.")]
Force = Annotated[bool, typer.Option("--force", help="Replace what is already there.")]
WorkerCount = Annotated[int | None, typer.Option("--workers", min=1, help="How many work at once.")]
Scheduler = Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")]
ScriptFolder = Annotated[
    Path | None,
    typer.Option("--export-opensees", help="Write each analysis as a script for OpenSees into this folder."),
]
RecordUnit = Annotated[str | None, typer.Option("--unit", help="Of records that state none, such as g or cm/s2.")]
RecordStep = Annotated[float | None, typer.Option("--time-step-s", help="Of records of one column that state none.")]
SettingsFrom = Annotated[str | None, typer.Option("--config", help="Take the method and its [settings] from a config.")]


def chosen_method(name: str | None, config: str | None, default: str) -> Method:
    """The method of `--method` and `--config`, which must agree."""
    if config is None:
        return method_named(name or default)
    from infillnet.config.config import load_config

    method = load_config(config).method
    if method is None or name not in (None, method.name):
        raise InputError(f"--config must name the method {name or default!r}, but {config} does not")
    return method


def model_files(name: str) -> list[Path]:
    """What `--model` reads, and no output may replace."""
    return [storage.model_folder(name) / file for file in storage.FILES]


def _flag_for(column: Column) -> inspect.Parameter:
    name = "--" + column.name.replace("_", "-")
    choices = f": {column.allowed}" if column.choices else ""
    default = f" (default: {column.default_text})" if column.default_text else ""
    described = f"{column.label}{choices}{default}."
    parameter = inspect.Parameter(column.name, inspect.Parameter.KEYWORD_ONLY)
    if column.kind == "flag":
        return parameter.replace(annotation=bool, default=typer.Option(False, name, help=described))
    return parameter.replace(annotation=str, default=typer.Option(None, name, help=described, metavar="VALUE"))


def with_frame_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Adds `--bays`, `--section` and so on, and hands those that were given to the parameter `flags`."""

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        given = {column.name: arguments.pop(column.name) for column in FRAME_COLUMNS}
        command(flags={name: value for name, value in given.items() if value not in (None, False)}, **arguments)

    own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "flags"]
    parameters = [*own, *map(_flag_for, FRAME_COLUMNS)]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def input_tables(
    file: str | None,
    flags: dict[str, Any],
    known: tuple[Column, ...],
    encoding: str | None,
    sheet_name: str | None,
    for_a_sheet: bool = False,
) -> Iterator[Table]:
    """The command's input. Flags alone are one frame; beside a file, they add a column to all its rows.

    Rows that go into a sheet are counted first, so that too many are refused at once.
    """
    if file is None:
        if not flags:
            raise InputError("name a file of frames, or give one frame as flags; `infillnet init` writes an example")
        yield from_mapping(flags)
        return
    count_up_to = MAX_SHEET_ROWS if for_a_sheet else 0
    for table in read_tables(file, known, encoding=encoding, count_up_to=count_up_to, sheet_name=sheet_name):
        cells = [*table.columns.values(), *(objects([value] * len(table)) for value in flags.values())]
        yield replace(table, columns=dict(zip(distinct_headers([*table.columns, *flags]), cells, strict=True)))
