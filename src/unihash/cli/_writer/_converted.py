"""Writes rows as CSV, TSV or JSON where that is not the format that they came in."""

import json
from collections.abc import Iterable, Iterator

from unihash._display import terminal_safe
from unihash.cli._reader._sheet import cell_text, distinct_names
from unihash.cli._writer._rows import OutputRows
from unihash.cli._writer._verbatim import delimited_line


def as_delimited(rows: OutputRows, delimiter: str, on_terminal: bool = False) -> Iterator[str]:
    if rows.shows_header:
        yield _line(rows.safe(rows.header), delimiter, on_terminal)
    for cells in rows.texts():
        yield _line(rows.safe(cells), delimiter, on_terminal)


def as_plain_lines(rows: OutputRows) -> Iterator[str]:
    """For one column without a header, such as the names of files."""
    for (cell,) in rows.texts():
        yield delimited_line([cell], "\n") if "\n" in cell or "\r" in cell else cell + "\n"


def as_json_objects(rows: OutputRows) -> Iterator[str]:
    names = distinct_names(rows.header)
    for row in rows.values(rows.added_texts):
        yield json.dumps(dict(zip(names, row, strict=True)), default=cell_text)


def json_array(objects: Iterable[str]) -> Iterator[str]:
    yield "["
    for i, text in enumerate(objects):
        yield f"{',' if i else ''}\n{text}"
    yield "\n]\n"


def _line(cells: list[str], delimiter: str, on_terminal: bool) -> str:
    shown = list(map(terminal_safe, cells)) if on_terminal else cells
    return delimited_line(shown, "\n", delimiter=delimiter)
