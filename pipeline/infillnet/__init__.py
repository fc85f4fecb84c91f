"""Masonry-infilled reinforced concrete frames under horizontal load.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from typing import TYPE_CHECKING, Any

from infillnet.support.errors import InputError
from infillnet.support.version import __version__ as __version__

if TYPE_CHECKING:
    from infillnet.api import Model, Run, analyze, assess, load, predict, run, shake

__all__ = ["InputError", "Model", "Run", "analyze", "assess", "load", "predict", "run", "shake"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts without pandas.
    if name in __all__:
        from infillnet import api

        return getattr(api, name)
    raise AttributeError(f"module 'infillnet' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
