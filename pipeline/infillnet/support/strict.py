"""TOML files checked by pydantic, with errors that name the key, the value and what is allowed."""

import io
import re
import tomllib
import types
import typing
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from infillnet.support.encodings import encoding_of, telling_lines
from infillnet.support.errors import InputError, suggestion

MAX_TOML_BYTES = 1_000_000
MAX_TOML_DEPTH = 20
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_TOO_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{{MAX_TOML_DEPTH}}}", re.MULTILINE)
_WITHOUT_QUOTES = {"int_type": r"-?\d+", "float_type": r"-?\d+(\.\d+)?", "bool_type": "true|false"}
"""For pydantic's errors of type: the texts that only their quotes make wrong."""


class Strict(BaseModel):
    """A table of a TOML file. It refuses unknown keys, and converts no types."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class ListOrRange(Strict):
    """Values to choose from, written as one value, a list, or `{ min, max, scale }`."""

    values: Annotated[list[Any], Field(min_length=1)] | None = None
    min: float | None = None
    max: float | None = None
    scale: Literal["linear", "log"] = "linear"

    @model_validator(mode="before")
    @classmethod
    def _from_plain_values(cls, given: Any) -> Any:
        if isinstance(given, dict):
            return given
        return {"values": given if isinstance(given, list) else [given]}

    @model_validator(mode="after")
    def _is_one_form(self) -> Self:
        if self.values is not None:
            if self.min is not None or self.max is not None:
                raise ValueError("give either values, or min and max")
        elif self.min is None or self.max is None or not self.min < self.max:
            raise ValueError(f"min is {self.min} and max is {self.max}; a range needs min < max")
        elif self.scale == "log" and self.min <= 0:
            raise ValueError(f"min is {self.min:g}; a log range needs min > 0")
        return self

    @property
    def ends(self) -> tuple[float, float]:
        """`min` and `max`, of a range."""
        assert self.min is not None and self.max is not None
        return self.min, self.max


Checked = TypeVar("Checked", bound=Strict)


def _is_too_deep(content: Any, levels_left: int = MAX_TOML_DEPTH) -> bool:
    if not isinstance(content, dict | list):
        return False
    inner = content.values() if isinstance(content, dict) else content
    return levels_left == 0 or any(_is_too_deep(value, levels_left - 1) for value in inner)


def _parsed(text: str, path: Path) -> dict[str, Any]:
    too_deep = InputError(f"{path} is nested deeper than the limit of {MAX_TOML_DEPTH} levels")
    if _TOO_DEEP_KEY.search(text):  # for which tomllib's memory grows with the square of its length
        raise too_deep
    try:
        content = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from error
    if _is_too_deep(content):
        raise too_deep
    return content


def read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_TOML_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if len(raw) > MAX_TOML_BYTES:
        raise InputError(f"{path} is larger than the limit of 1 MB for a TOML file")
    encoding = encoding_of(telling_lines(io.BytesIO(raw)))
    if encoding is None:
        raise InputError(f"{path} is not valid TOML: it is no text file")
    text = raw.decode(encoding, errors="replace")
    return _parsed(text.replace("\r\n", "\n").replace("\r", "\n"), path)


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and not isinstance(annotation, types.GenericAlias):
        return [annotation] if issubclass(annotation, BaseModel) else []
    return [model for argument in typing.get_args(annotation) for model in _models_in(argument)]


def _annotations_by_key(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _keys_beside(model: type[BaseModel], location: tuple[int | str, ...]) -> list[str]:
    """The keys that are allowed in the table that holds `location`."""
    for part in location[:-1]:
        inner_models = _models_in(_annotations_by_key(model).get(str(part)))
        if inner_models:
            model = inner_models[0]
    return list(_annotations_by_key(model))


def _describe(model: type[BaseModel], error: Any) -> str:
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in error["loc"]).lstrip(".")
    if error["type"] == "extra_forbidden":
        allowed = _keys_beside(model, error["loc"])
        return f"unknown key {key}{suggestion(str(error['loc'][-1]), allowed)}; allowed: {', '.join(allowed)}"
    if error["type"] == "missing":
        return f"{key} is missing"
    if error["type"] == "value_error":
        return f"{key}: {error['ctx']['error']}" if key else str(error["ctx"]["error"])
    unquoted = _WITHOUT_QUOTES.get(error["type"])
    if unquoted and isinstance(error["input"], str) and re.fullmatch(unquoted, error["input"]):
        return f"{key} is the text {error['input']!r}; write it without quotes"
    return f"{key} is {str(error['input'])[:80]!r}: {error['msg'].replace('Input should', 'it should')}"


def checked(model: type[Checked], content: dict[str, Any], source: str) -> Checked:
    """The content as a model, or one `InputError` with all its faults. `source` says where it came from."""
    try:
        return model.model_validate(content)
    except ValidationError as error:
        raise InputError(f"{source}: " + "\n  ".join(_describe(model, e) for e in error.errors())) from None
