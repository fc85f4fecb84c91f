"""The texts of the form's fields, as the page's address holds them."""

from collections.abc import Iterable

from infillnet.structure.columns import BY_NAME
from infillnet.support.errors import InputError, suggestion
from infillnet.web.wording import label_of

FRAME_FIELDS = tuple(name for name in BY_NAME if name != "aspect")
PANELS = "panels"
_PANELS_ASIDE = "panels_aside"  # those that the page brings back when the ground storey is closed again
_KEYS = (*FRAME_FIELDS, PANELS, _PANELS_ASIDE)
_ADDRESS = "address"
_LONGEST_QUOTE = 40


class FieldErrors(InputError):
    """What is wrong with the form, by field. A drawn panel goes by its place, as `2-1`, and the rest by `address`."""

    def __init__(self, fields: dict[str, str]) -> None:
        super().__init__(" ".join(fields.values()))
        self.fields = fields


def quoted(text: str) -> str:
    """The start of a user's text, for a message."""
    return repr(text[:_LONGEST_QUOTE])


def _fault(key: str, text: str, earlier: str) -> str:
    """Why the form cannot show this part of the address, or nothing."""
    if key not in _KEYS:
        return f"The address names {quoted(key)}{suggestion(key, _KEYS)}, but the form has no such field."
    column = BY_NAME.get(key)
    label = label_of(column) if column else key
    if column and column.kind == "flag" and text not in ("", "true", "false"):
        return f"The address gives “{label}” as {quoted(text)}, which is neither true nor false."
    if text != earlier:
        return f"The address gives “{label}” twice, as {quoted(earlier)} and as {quoted(text)}."
    return ""


def fields_of(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The text of each field. Nothing in an address is passed over."""
    fields: dict[str, str] = {}
    for key, text in pairs:
        earlier = fields.setdefault(key, text.strip())
        if fault := _fault(key, text.strip(), earlier):
            raise FieldErrors({_ADDRESS: fault})
    return fields
