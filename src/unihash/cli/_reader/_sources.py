"""An input as it was, from which its records can be written again unchanged."""

import enum
from collections.abc import Iterable, Sequence
from typing import Any

import attrs


class TextLayout(enum.Enum):
    LINES = enum.auto()
    DELIMITED = enum.auto()
    JSON_LINES = enum.auto()
    JSON_ARRAY = enum.auto()


@attrs.frozen(eq=False)
class Verbatim:
    """A text file, which is `head`, `header`, each record after its gap, and `tail`.

    gaps: what stands before a record and is none, such as blank lines, by the record's position.
    dialect: the arguments of the `csv` module for a delimited file.
    needs_mark: whether it had a byte-order mark, or Excel would now need one.
    """

    layout: TextLayout
    head: str
    header: str
    records: list[str]
    gaps: dict[int, str]
    tail: str
    dialect: dict[str, Any] = attrs.Factory(dict)
    needs_mark: bool = False

    @classmethod
    def of_spans(
        cls,
        layout: TextLayout,
        parts: Sequence[str],
        spans: Iterable[tuple[int, int]],
        has_header: bool = False,
    ) -> "Verbatim":
        """`parts` are lines or characters. With `has_header`, that is the first span."""
        pieces: list[str] = []
        gaps, done = {}, 0
        for start, stop in spans:
            if start > done:
                gaps[len(pieces) - has_header] = _joined(parts, done, start)
            pieces.append(parts[start] if stop == start + 1 else _joined(parts, start, stop))
            done = stop
        header = pieces.pop(0) if has_header else ""
        head = gaps.pop(-has_header, "")
        return cls(layout, head, header, pieces, gaps, _joined(parts, done, len(parts)))


@attrs.frozen(eq=False)
class WorkbookSource:
    """`header_row` and `rows` count from 1, as Excel does. The former is 0 if there is none."""

    data: bytes
    title: str
    header_row: int
    rows: Sequence[int]


@attrs.frozen(eq=False)
class ParquetSource:
    table: Any


Source = Verbatim | WorkbookSource | ParquetSource


def _joined(parts: Sequence[str], start: int, stop: int) -> str:
    return parts[start:stop] if isinstance(parts, str) else "".join(parts[start:stop])
