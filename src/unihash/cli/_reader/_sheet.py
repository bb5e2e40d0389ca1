"""What every kind of input is read into."""

import datetime
import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import attrs

from unihash._base.checks import show
from unihash._inputs.times import python_time, time_text
from unihash.cli._reader import _limits
from unihash.cli._reader._sources import Source

_NAMES_SHOWN = 12


@attrs.frozen
class Sheet:
    """Rows of text cells, each row as wide as the header, with "" for a missing cell.

    name: the input, for messages.
    header: the file's own names if `has_header`; otherwise made up.
    lines: the line on which each row starts.
    notes: what the reader guessed or left out, which the user must be told.
    label_columns: how many columns at the left only name the row, as a file's path does.
    sources: the files as they were, whose records are the rows in order.
    suffix: the one that the first file goes by.
    files: for each row its file, if there are several.
    values: gives the rows with their types, for a format that has types.
    nested: the columns that hold objects, which their cells spell as JSON.
    are_alike: whether all the files have the same columns, in one order.
    """

    name: str
    header: list[str]
    rows: list[list[str]]
    lines: Sequence[int]
    notes: list[str] = attrs.Factory(list)
    has_header: bool = False
    delimiter: str = ","
    label_columns: int = 0
    sources: list[Source] = attrs.Factory(list)
    suffix: str = ""
    files: list[str] = attrs.Factory(list)
    values: Callable[[], Iterable[Sequence[Any]]] | None = None
    nested: frozenset[int] = frozenset()
    are_alike: bool = True

    def place(self, row: int) -> str:
        """Where a user finds that record: a file's name, a line's number, or both."""
        if self.label_columns:
            return self.rows[row][0]
        return f"{self.files[row]}:{self.lines[row]}" if self.files else str(self.lines[row])

    def columns(self, wanted: Sequence[str] = ()) -> list[tuple[str, list[str]]]:
        """The name and the cells of each wanted column. "user.name" is a field within one."""
        if not wanted or not self.nested:
            return [self._column(position) for position in dict.fromkeys(self.select(wanted))]
        objects = map(self._column, sorted(self.nested))
        inner = [field for name, cells in objects for field in self._fields(name, cells, True)]
        both = attrs.evolve(self, header=self.header + [name for name, _ in inner])
        width = len(self.header)
        positions = dict.fromkeys(both.select(wanted))
        return [self._column(at) if at < width else inner[at - width] for at in positions]

    def leaves(self, columns: list[tuple[str, list[str]]]) -> list[tuple[str, list[str]]]:
        """The result of `columns`, with each column of objects split into their fields."""
        objects = {self.header[position] for position in self.nested}
        return [
            leaf
            for name, cells in columns
            for leaf in (self._fields(name, cells, False) if name in objects else [(name, cells)])
        ]

    def _column(self, position: int) -> tuple[str, list[str]]:
        return self.header[position], [row[position] for row in self.rows]

    def _fields(
        self, name: str, cells: list[str], with_branches: bool
    ) -> list[tuple[str, list[str]]]:
        fields: dict[str, list[str]] = {}
        for row, cell in enumerate(cells):
            pending = [(name, _object_or_text(cell))] if cell else []
            for path, value in pending:
                if isinstance(value, dict):
                    pending += [(f"{path}.{key}", inner) for key, inner in value.items()]
                is_branch = isinstance(value, dict)
                if (path != name) if with_branches else not is_branch:
                    if path not in fields:
                        _limits.check_shape(self.name, len(cells), len(fields) + 1)
                        fields[path] = [""] * len(cells)
                    fields[path][row] = cell_text(value)
        return list(fields.items())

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
                raise ValueError(
                    f"{self.name} has several columns named {show(column)}: use column {numbers}"
                )
        if re.fullmatch(r"\s*[0-9]{1,9}\s*", column) and 1 <= int(column) <= len(self.header):
            return int(column) - 1
        raise ValueError(f"{self.name} has no column {show(column)}, only {listing(self.header)}")


def _object_or_text(cell: str) -> Any:
    try:
        return json.loads(cell) if cell.startswith("{") else cell
    except ValueError:
        return cell


def cell_text(value: Any) -> str:
    """A typed value as a cell."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool | list | dict):
        return json.dumps(value, ensure_ascii=False, default=cell_text)
    value = python_time(value)
    if isinstance(value, datetime.datetime) and value.timetz() == datetime.time():
        return str(value if getattr(value, "nanosecond", 0) else value.date())
    if isinstance(value, float):  # pandas turns a column of ints into floats if one is missing
        return repr(value).removesuffix(".0")
    if isinstance(value, bytes):
        return value.hex()
    return "" if value is None else time_text(value)


def distinct_names(names: Sequence[str]) -> list[str]:
    """The names, with _2, _3 and so on after those that came before."""
    taken: dict[str, int] = {}
    for name in names:
        spelling = name
        while spelling in taken:
            taken[name] += 1
            spelling = f"{name}_{taken[name]}"
        taken[spelling] = 1
    return list(taken)


def plain_name(name: str) -> str:
    """One spelling for "Unique ID", "unique-id" and "unique_id"."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", name).casefold().strip())


def listing(names: Sequence[str]) -> str:
    """The first few of `names`, for a message."""
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(show(name.strip()) for name in names[:_NAMES_SHOWN]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
