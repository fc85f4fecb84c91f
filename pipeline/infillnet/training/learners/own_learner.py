"""The user's own scikit-learn regressor. It is scored beside the model, and never stored."""

import contextlib
import hashlib
import pkgutil
import runpy
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from infillnet.support.errors import InputError


@dataclass(frozen=True)
class OwnLearner:
    """`file.py:name` or `package.module:name`, which gives a new regressor each time that it is called."""

    given: str
    folder: Path

    @property
    def name(self) -> str:
        """Without the folders, which would say where the user keeps their files."""
        return Path(self.given).name

    @property
    def file(self) -> Path | None:
        place = self.given.rpartition(":")[0]
        return self.folder / place if place.endswith(".py") else None

    @property
    def fingerprint(self) -> str:
        with self.running():
            return hashlib.sha256(self.file.read_bytes()).hexdigest()[:16] if self.file else self.given

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """For the user's code, which finds the modules beside it, and whose errors are the user's."""
        beside = str((self.file.parent if self.file else self.folder).resolve())
        sys.path.insert(0, beside)
        try:
            yield
        except (Exception, SystemExit) as error:
            raise InputError(f"training.learner {self.given!r} failed: {type(error).__name__}: {error}") from error
        finally:
            sys.path.remove(beside)

    @cached_property
    def _make(self) -> Callable[[], Any]:
        if self.file is None:
            return pkgutil.resolve_name(self.given)
        function = self.given.rpartition(":")[2]
        names = runpy.run_path(str(self.file))
        if function not in names:
            raise NameError(f"{self.file.name} defines no {function}")
        return names[function]

    def regressor(self) -> Any:
        """A new one. Call it while `running`."""
        from sklearn.base import clone

        made = self._make()
        if not (hasattr(made, "fit") and hasattr(made, "predict")):
            raise TypeError(f"it gave a {type(made).__name__}, and no regressor with fit and predict")
        return clone(made, safe=False)

    def require_usable(self) -> None:
        with self.running():
            self.regressor()
