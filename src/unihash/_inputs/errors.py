"""How an input is refused."""

import re
from typing import TypeVar

from unihash._base.checks import show
from unihash._base.exports import exported

E = TypeVar("E", bound=BaseException)

_ROW = re.compile(r" \(row \d+\)$")


@exported()
class InputError(TypeError, ValueError):
    """Raised for a container of the wrong shape, or with a null. It is both of its base errors."""


def described(value: object) -> str:
    """The type and a short repr of a value."""
    return f"{type(value).__name__} {show(value)}"


def in_row(error: E, row: int) -> E:
    """`error`, whose message now ends with this row. A user's own kind of error is left alone."""
    is_ours = type(error) in (TypeError, ValueError, InputError)
    if is_ours and len(error.args) == 1 and isinstance(error.args[0], str):
        error.args = (f"{_ROW.sub('', error.args[0])} (row {row})",)
    return error
