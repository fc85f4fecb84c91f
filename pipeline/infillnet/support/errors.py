"""The errors that a user is shown without a traceback."""

import re
from collections.abc import Collection

_OPTION = re.compile(r"\{(\w+)(=True)?\}")


class InputError(ValueError):
    """Bad input. The message names the cause and what is allowed."""


class OptionError(InputError):
    """Bad input whose remedy is an option, which Python and the command line spell differently.

    The remedy names options in braces, as in "replace it with {force=True}". `str` gives Python's spelling.
    """

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause + _OPTION.sub(r"`\1\2`", remedy))
        self._cause = cause
        self._remedy = remedy

    def with_flags(self) -> str:
        """The message as the command line gives it."""
        return self._cause + _OPTION.sub(lambda option: "--" + option[1].replace("_", "-"), self._remedy)


class ChildDied(RuntimeError):
    """A worker process ended without answering."""


def suggestion(given: str, allowed: Collection[str]) -> str:
    """The text ' (did you mean ...?)' if an allowed name is close to the given one, else nothing."""
    from difflib import get_close_matches

    close = get_close_matches(given, list(allowed), n=1, cutoff=0.7)
    return f" (did you mean {close[0]!r}?)" if close else ""


def not_one_of(what: str, given: object, allowed: Collection[str]) -> str:
    """The message for a value that is none of the allowed names."""
    return f"{what} is {given!r}{suggestion(str(given), allowed)}; allowed: {', '.join(allowed)}"


def require_version(what: str, found: object, newest: int) -> None:
    """Refuse a stored file whose format this release does not know."""
    if type(found) is not int or found < 1:
        meant = int(found) if isinstance(found, str) and found.strip() in map(str, range(1, newest + 1)) else newest
        form = "without quotes" if isinstance(found, str) else "as a whole number from 1"
        raise InputError(f"{what} has format_version {found!r}; write it {form}: format_version = {meant}")
    if found > newest:
        raise InputError(
            f"{what} has format_version {found}; this release reads those up to {newest}. "
            "If a later release wrote it, upgrade infillnet."
        )
