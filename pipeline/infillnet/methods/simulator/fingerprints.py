"""What a simulator's results depend on, so that a change is noticed. Comments and layout do not count."""

import ast
import contextlib
import functools
import hashlib
import inspect
import sys
import textwrap
import types
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.methods.simulator.places import is_installed
from infillnet.support.errors import InputError

_DIGESTS_REMEMBERED = 4096


@functools.lru_cache(_DIGESTS_REMEMBERED)
def module_digest(content: bytes) -> str:
    """A short hash of a module's code, or of its bytes if it is compiled."""
    with contextlib.suppress(SyntaxError, ValueError, RecursionError):
        content = ast.unparse(ast.parse(content)).encode()
    return hashlib.sha256(content).hexdigest()[:10]


def module_file(root: Path, dotted_name: str) -> Path | None:
    """The file of a package or a module below `root`, found without importing it."""
    base = root.joinpath(*dotted_name.split("."))
    return next((path for path in (base / "__init__.py", base.parent / f"{base.name}.py") if path.is_file()), None)


def _parsed(path: Path) -> ast.Module:
    try:
        return ast.parse(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(f"cannot read the simulator's file {path}: {error.strerror}") from error
    except (SyntaxError, ValueError) as error:
        raise InputError(f"the simulator's file {path} is not valid Python: {error}") from error


def _imported_names(tree: ast.AST, package: tuple[str, ...]) -> Iterator[str]:
    """Each dotted name that the code may import, with the packages that it lies in."""
    for node in ast.walk(tree):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        start: list[str] = []
        if isinstance(node, ast.ImportFrom) and node.level:
            start += package[: len(package) - node.level + 1]
        if isinstance(node, ast.ImportFrom) and node.module:
            start += node.module.split(".")
        for alias in node.names:
            parts = start + alias.name.split(".")
            yield from (".".join(parts[:end]) for end in range(1, len(parts) + 1))


def sources_of_file(path: Path, root: Path) -> dict[str, str]:
    """The code of a file, and of all that it imports from below `root`. Of installed packages, only its own counts."""
    own_package = path.relative_to(root).parts[0]
    sources = {}
    waiting = [path]
    while waiting:
        file = waiting.pop()
        relative = file.relative_to(root)
        is_library = relative.parts[0] != own_package and is_installed(file)
        if is_library or relative.as_posix() in sources:
            continue
        tree = _parsed(file)
        sources[relative.as_posix()] = ast.unparse(tree)
        imported = (module_file(root, name) for name in _imported_names(tree, relative.parts[:-1]))
        waiting += filter(None, imported)
    return sources


def _code_objects(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _code_objects(constant)


def _bytecode_of(code: types.CodeType) -> object:
    constants = [constant for constant in code.co_consts if isinstance(constant, int | float | str | tuple)]
    return code.co_code.hex(), code.co_names, constants


def _text_of(function: types.FunctionType) -> object:
    try:
        return ast.unparse(ast.parse(textwrap.dedent(inspect.getsource(function))))
    except (OSError, SyntaxError):  # typed at the prompt, or a lambda in the middle of a statement
        return [_bytecode_of(code) for code in _code_objects(function.__code__)]


def _described_function(function: types.FunctionType, seen: tuple[int, ...]) -> object:
    names = sorted({name for code in _code_objects(function.__code__) for name in code.co_names})
    used = {name: function.__globals__[name] for name in names if name in function.__globals__}
    enclosed = [cell.cell_contents for cell in function.__closure__ or () if cell != types.CellType()]
    return _text_of(function), described([used, enclosed, function.__defaults__, function.__kwdefaults__], seen)


def _described_object(thing: Any, seen: tuple[int, ...]) -> object:
    """A module, class, function or instance. Of a library's, only the name counts, and what it wraps."""
    is_definition = inspect.ismodule(thing) or inspect.isclass(thing) or inspect.isroutine(thing)
    definition = thing if is_definition else type(thing)
    file_name = getattr(inspect.getmodule(definition), "__file__", None)
    file = Path(file_name) if file_name else None
    if inspect.ismodule(thing):
        if file and file.suffix == ".py" and not is_installed(file):
            return sources_of_file(file, file.parent)
        return thing.__name__
    is_built_in = getattr(definition, "__module__", None) in sys.builtin_module_names
    is_of_a_library = is_installed(file) if file else is_built_in
    if is_of_a_library:
        is_namespace = isinstance(thing, types.SimpleNamespace)
        held = vars(thing) if is_namespace else getattr(thing, "__wrapped__", None)
        return getattr(definition, "__qualname__", ""), described(held, seen)
    if inspect.isfunction(thing):
        return _described_function(thing, seen)
    members = getattr(thing, "__dict__", {})
    own = {name: value for name, value in members.items() if not name.startswith("__") or inspect.isfunction(value)}
    return described([own, thing.__bases__ if inspect.isclass(thing) else type(thing)], seen)


def described(thing: Any, seen: tuple[int, ...] = ()) -> object:
    """A function with the helpers and values that it uses, as data that is the same in every Python process."""
    if thing is None or isinstance(thing, int | float | complex | str | bytes | Path | np.generic):
        return str(thing)
    if id(thing) in seen:
        return "itself"
    seen = (*seen, id(thing))
    if isinstance(thing, Mapping):
        return [(described(key, seen), described(value, seen)) for key, value in thing.items()]
    if isinstance(thing, list | tuple | set | frozenset):
        items = [described(item, seen) for item in thing]
        return items if isinstance(thing, list | tuple) else sorted(items, key=str)
    if isinstance(thing, functools.partial):
        return described([thing.func, thing.args, thing.keywords], seen)
    if inspect.ismethod(thing):
        return described([thing.__func__, thing.__self__], seen)
    if isinstance(thing, property):
        return described(thing.fget, seen)
    if hasattr(type(thing), "__array__"):
        return hashlib.sha256(repr(np.asarray(thing).tolist()).encode()).hexdigest()
    return _described_object(thing, seen)
