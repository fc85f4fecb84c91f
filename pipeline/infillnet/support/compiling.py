"""Compiling with Numba: once for an installation, also a read-only one, and again when the code changes."""

import contextlib
import hashlib
import inspect
import logging
import os
import stat
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import numba
from llvmlite.binding import Linkage
from numba.core import codegen, compiler, event

Function = TypeVar("Function", bound=Callable[..., Any])


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says what the wait is for. Numba calls it only when its cache has no code."""

    def __init__(self, function: Any, notice: str) -> None:
        self._function = function
        self._notice = notice

    def on_start(self, compilation: Any) -> None:
        if compilation.data["dispatcher"] is self._function:
            logging.getLogger("infillnet").warning(self._notice)

    def on_end(self, compilation: Any) -> None:
        pass


class _SelfContainedLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Machine code that calls its own copies of the inner functions, so that every process runs the same code.

    Numba leaves those copies weak. The process that compiles would then call the inner functions as it compiled them
    one by one, and those round differently from the copies in the cache, which are optimised once more.
    """

    def _optimize_final_module(self) -> None:
        super()._optimize_final_module()
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal


class _Compiler(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _SelfContainedLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        self.state.library.enable_object_caching()
        return super().define_pipelines()


def _private_temporary_folder() -> Path:
    """A folder that no other user can write to, since whatever lies in a cache gets run."""
    user = os.getuid() if hasattr(os, "getuid") else None  # on Windows each user has a temporary folder anyway
    folder = Path(tempfile.gettempdir(), f"infillnet-compiled-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if user is not None and (found.st_uid != user or found.st_mode != stat.S_IFDIR | 0o700):
        raise PermissionError(f"{folder} is not private")
    return folder


def _keep_compiled(function: Any) -> None:
    """Keep the code beside the source, else in the user's cache, else among the temporary files, else not at all."""
    try:
        function.enable_caching()
    except RuntimeError:  # Numba can write to neither of its own places
        usual_folder = numba.config.CACHE_DIR
        with contextlib.suppress(OSError, RuntimeError):
            numba.config.CACHE_DIR = str(_private_temporary_folder())
            function.enable_caching()
        numba.config.CACHE_DIR = usual_folder


def compiled(notice: str = "", sources: Iterable[Path] = (), **options: Any) -> Callable[[Function], Function]:
    """A decorator for a function that Python calls, and that then runs without the GIL.

    `sources` are the other files whose functions it calls. Numba would miss a change in them, and run the old code.
    """

    def decorate(function: Function) -> Function:
        code = b"".join(path.read_bytes() for path in sorted({Path(inspect.getfile(function)), *sources}))
        function.__qualname__ += "_" + hashlib.sha256(code).hexdigest()[:12]  # which names the cache's files
        dispatcher = numba.njit(nogil=True, error_model="numpy", pipeline_class=_Compiler, **options)(function)
        _keep_compiled(dispatcher)
        if notice:
            event.register("numba:compile", _Announcer(dispatcher, notice))
        return dispatcher

    return decorate
