"""The files that a module names by way of `__file__`. A row has only those that `simulator.files` lists.

A missing file need not raise an error: OpenSees goes on without a record, and a search finds nothing.
"""

import ast
import functools
import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from infillnet.methods.simulator.places import RowFolder, normal

_MODULES_REMEMBERED = 4096
_SAME_PATH = {"Path", "str", "fspath", "abspath", "realpath", "normpath", "resolve", "absolute", "as_posix"}
_JOINS = {"join", "joinpath"}


def _called(name: str, parts: list[str]) -> str | None:
    if name in _SAME_PATH | _JOINS:
        return str(Path(*parts))
    if name in ("dirname", "with_name"):
        return str(Path(parts[0]).parent.joinpath(*parts[1:]))
    return None


def _text_of(node: ast.AST, known: Mapping[str, str]) -> str | None:
    """The value of an expression that builds a path from texts and from the `known` names; else None."""

    def all_of(*nodes: ast.AST) -> list[str]:
        texts = [_text_of(part, known) for part in nodes]
        return [] if None in texts else [text or "" for text in texts]

    match node:
        case ast.Constant(value=str(text)):
            return text
        case ast.Name(id=name):
            return known.get(name)
        case ast.FormattedValue(value=inner):
            return _text_of(inner, known)
        case ast.JoinedStr(values=pieces):
            return "".join(all_of(*pieces)) or None
        case ast.BinOp(left=left, op=ast.Add() | ast.Div() as operator, right=right) if parts := all_of(left, right):
            return "".join(parts) if isinstance(operator, ast.Add) else str(Path(*parts))
        case ast.Attribute(value=inner, attr="parent") if parts := all_of(inner):
            return str(Path(*parts).parent)
        case ast.Subscript(value=ast.Attribute(value=inner, attr="parents"), slice=ast.Constant(value=int(level))):
            return next((str(normal(Path(part, *[os.pardir] * (level + 1)))) for part in all_of(inner)), None)
        case ast.Call(func=ast.Name(id=name), args=arguments) if parts := all_of(*arguments):
            return _called(name, parts)
        case ast.Call(func=ast.Attribute(value=owner, attr=name), args=arguments):
            is_a_method = _text_of(owner, known) is not None
            parts = all_of(owner, *arguments) if is_a_method else all_of(*arguments)
            return _called(name, parts) if parts else None
    return None


def _nodes_of(tree: ast.AST) -> Iterator[ast.AST]:
    """In the order of the text, without what only runs as a script."""
    for node in ast.iter_child_nodes(tree):
        if not (isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'"):
            yield node
            yield from _nodes_of(node)


def _named_paths(tree: ast.AST, module: str) -> set[str]:
    """Every path that the code would build if it lay at `module`."""
    known = {"__file__": module}
    texts = set()
    for node in _nodes_of(tree):
        texts.add(_text_of(node, known) or "")
        if isinstance(node, ast.Assign | ast.AnnAssign) and node.value and (text := _text_of(node.value, known)):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            known |= dict.fromkeys(map(ast.unparse, targets), text)
    return texts


def _is_code(path: Path) -> bool:
    """A row fetches that when it needs it."""
    return path.suffix == ".py" or any(path.glob("*.py")) or any(path.glob("*/__init__.py"))


@functools.lru_cache(_MODULES_REMEMBERED)
def _named_in(module: Path, content: bytes) -> list[Path]:
    """A path follows from `__file__` if it moves along into a row's folder."""
    if b"__file__" not in content:
        return []
    try:
        tree = ast.parse(content)
    except (SyntaxError, ValueError):  # it is compiled
        return []
    row = RowFolder(Path(module.anchor, "row of infillnet"))
    texts = _named_paths(tree, str(row.copy_of(module)))
    originals = {row.original_of(normal(text)) for text in texts if "\0" not in text}
    return sorted(path for path in originals if path)


def unlisted_beside(modules: Mapping[Path, bytes], row: RowFolder) -> list[Path]:
    """What these modules name and the project holds, but a finished row neither got nor made."""
    named = (path for module, content in modules.items() for path in _named_in(module, content))
    return [path for path in named if path.exists() and not row.copy_of(path).exists() and not _is_code(path)]
