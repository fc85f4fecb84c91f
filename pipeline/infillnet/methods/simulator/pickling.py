"""A function that was passed in Python, as bytes from which each row makes its own."""

import contextlib
import inspect
import io
import random
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.methods.simulator.places import is_installed
from infillnet.methods.simulator.row import Function
from infillnet.support.errors import InputError


def _dumps(function: Function) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, thing: Any) -> Any:
            """With its state, a random generator would give every row the same numbers."""
            if isinstance(thing, np.random.Generator):
                return np.random.default_rng, ()
            if type(thing) in (np.random.RandomState, random.Random):
                return type(thing), ()
            return super().reducer_override(thing)

    stream = io.BytesIO()
    Pickler(stream).dump(function)
    return stream.getvalue()


def pickled(function: Function) -> bytes:
    """With the code of the user's own module, which a worker may not be able to import."""
    import cloudpickle

    module = inspect.getmodule(getattr(function, "func", function))
    file = getattr(module, "__file__", None)
    if module and file and not is_installed(Path(file)):
        cloudpickle.register_pickle_by_value(module)
        try:
            with contextlib.suppress(Exception):  # whatever an object raises that cannot be pickled
                return _dumps(function)
        finally:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        return _dumps(function)
    except Exception as error:
        raise InputError(
            f"the simulator cannot be sent to a process of its own ({error}); "
            "put it into a file, and name that as simulator.function"
        ) from error
