"""What every kind of input is read into."""

import re
import unicodedata
from collections.abc import Sequence

import attrs

from unihash._base.checks import show

_NAMES_SHOWN = 12


@attrs.frozen
class Sheet:
    """Rows of text cells, each row as wide as the header, with "" for a missing cell.

    name: the input, for messages.
    header: the file's own names if `has_header`; otherwise made up.
    lines: the line on which each row starts.
    notes: what the reader guessed or left out, which the user must be told.
    label_columns: how many columns at the left only name the row, as a file's path does.
    """

    name: str
    header: list[str]
    rows: list[list[str]]
    lines: Sequence[int]
    notes: list[str] = attrs.Factory(list)
    has_header: bool = False
    delimiter: str = ","
    label_columns: int = 0

    def select(self, columns: Sequence[str] = ()) -> list[int]:
        """The positions of `columns`, each a name or a number from 1. By default, all content."""
        if not columns:
            return list(range(self.label_columns, len(self.header)))
        return [self._position(column) for column in columns] if self.header else []

    def _position(self, column: str) -> int:
        for spelling in (str.strip, plain_name):
            found = [i for i, name in enumerate(self.header) if spelling(name) == spelling(column)]
            if len(found) == 1:
                return found[0]
            if found:
                numbers = " or ".join(str(i + 1) for i in found)
                raise ValueError(f"{self.name} has several columns {show(column)}: say {numbers}")
        if re.fullmatch(r"\s*[0-9]{1,9}\s*", column) and 1 <= int(column) <= len(self.header):
            return int(column) - 1
        raise ValueError(f"{self.name} has no column {show(column)}, only {listing(self.header)}")


def plain_name(name: str) -> str:
    """One spelling for "Unique ID", "unique-id" and "unique_id"."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", name).casefold().strip())


def listing(names: Sequence[str]) -> str:
    """The first few of `names`, for a message."""
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(show(name.strip()) for name in names[:_NAMES_SHOWN]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
