"""Which files of a folder are records, and what the records are called."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from infillnet.support.errors import InputError

# Any other file is read or refused, since a record that is quietly left out would change a result.
_NO_RECORD = re.compile(
    r"(?:\.|~\$).*|.*\.(?:vt2|dt2|md|pdf|png|jpe?g|html?)|(?:readme|licen[cs]e)(?:\.txt)?"
    r"|_searchresults\.csv|thumbs\.db|desktop\.ini",
    re.IGNORECASE,
)


def files_in(folder: Path) -> list[Path]:
    """The files that may be records, sorted by name in the same way on every system."""
    try:
        files = [path for path in folder.iterdir() if not path.is_dir() and not _NO_RECORD.fullmatch(path.name)]
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}") from error
    return sorted(files, key=lambda path: (path.name.casefold(), path.name))


def distinct_names(paths: Sequence[Path]) -> list[str]:
    """The files' names. Equal ones get their folder before them, and a number if they are then still equal."""
    uses = Counter(path.name for path in paths)
    names: dict[str, None] = {}
    for path in paths:
        plain_name = path.name if uses[path.name] == 1 else f"{path.absolute().parent.name}/{path.name}"
        name = plain_name
        copy = 1
        while name in names:
            copy += 1
            name = f"{plain_name} ({copy})"
        names[name] = None
    return list(names)
