"""Which of an input's rows are written, and what is added to them."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs

from unihash.cli._console import ProgressCallback, spreadsheet_safe
from unihash.cli._reader import Sheet
from unihash.cli._reader._sheet import cell_text, distinct_names

ROWS_BETWEEN_REPORTS = 2**13


@attrs.define(eq=False, slots=False)
class OutputRows:
    """The rows at the `kept` positions, each with the cells of `added` under `added_names`."""

    sheet: Sheet
    kept: Sequence[int]
    added_names: list[str]
    added: Callable[[int], list[Any]]
    escapes_formulas: bool
    report: ProgressCallback
    escaped: int = 0
    notes: list[str] = attrs.Factory(list)

    @property
    def width(self) -> int:
        """Of a folder's files, only the name is written."""
        return self.sheet.label_columns or len(self.sheet.header)

    @functools.cached_property
    def new_names(self) -> list[str]:
        return distinct_names(self.sheet.header[: self.width] + self.added_names)[self.width :]

    @property
    def header(self) -> list[str]:
        return self.sheet.header[: self.width] + self.new_names

    @property
    def shows_header(self) -> bool:
        return bool(self.header) and (self.sheet.has_header or bool(self.added_names))

    def positions(self) -> Iterator[int]:
        for done, position in enumerate(self.kept):
            if done % ROWS_BETWEEN_REPORTS == 0:
                self.report("writing", done, len(self.kept))
            yield position

    def added_texts(self, position: int) -> list[str]:
        return [f"{v:.4f}" if isinstance(v, float) else cell_text(v) for v in self.added(position)]

    def texts(self) -> Iterator[list[str]]:
        return (self.sheet.rows[i][: self.width] + self.added_texts(i) for i in self.positions())

    def values(self, added: Callable[[int], list[Any]]) -> Iterator[list[Any]]:
        """The rows with the types that the input gave them."""
        rows = list(self.sheet.values()) if self.sheet.values else self.sheet.rows
        return ([*rows[i][: self.width], *added(i)] for i in self.positions())

    def safe(self, cells: list[str]) -> list[str]:
        """The cells, with a mark before any that a spreadsheet could run."""
        safe = list(map(spreadsheet_safe, cells)) if self.escapes_formulas else cells
        if safe != cells:
            self.escaped += sum(map(str.__ne__, safe, cells))
        return safe
