"""Writes text files in their own format, each record as it was."""

import csv
import io
import json
import re
from collections.abc import Iterator
from typing import Any

from unihash.cli._reader._json import ONLY_COLUMN, value_of
from unihash.cli._reader._sources import TextLayout, Verbatim
from unihash.cli._writer._rows import ROWS_BETWEEN_REPORTS, OutputRows

_SUSPECT = re.compile(r"[-+=@－＋＝＠](?<!\w.)")


def delimited_line(cells: list[str], ending: str, **dialect: Any) -> str:
    # Told to end a row with \n, csv would leave a \r in a cell unquoted.
    out = io.StringIO()
    csv.writer(out, lineterminator="\r\n", **dialect).writerow(cells)
    return out.getvalue().removesuffix("\r\n") + ending


def verbatim(rows: OutputRows, sources: list[Verbatim]) -> Iterator[str]:
    """The first file's head and header, and then the kept records of all, which are alike."""
    first = sources[0]
    if first.layout is TextLayout.JSON_ARRAY:
        return _array(rows, first)
    if first.layout is TextLayout.DELIMITED and rows.added_names:
        return _ended(_with_added_cells(rows, sources))
    pieces = _lines(rows, sources)
    if first.layout is TextLayout.DELIMITED:
        guard = _Guard(rows, first.dialect)
        pieces = map(guard.safe_text, pieces)
    return _ended(pieces)


def json_records(rows: OutputRows, sources: list[Verbatim]) -> Iterator[str]:
    """The kept records of JSON files, each on one line and without its end."""
    records = [record for source in sources for record in source.records]
    for i in rows.positions():
        # A string in JSON holds no line end, so this touches only the space between values.
        yield re.sub(r"[\r\n]\s*", " ", _with_added_fields(rows, i, value_of(records[i])))


def _lines(rows: OutputRows, sources: list[Verbatim]) -> Iterator[str]:
    kept, start = set(rows.kept), 0
    yield from (sources[0].head, sources[0].header)
    for source in sources:
        if source is not sources[0] and not source.header:
            yield source.head
        for i, record in enumerate(source.records):
            if i % ROWS_BETWEEN_REPORTS == 0:
                rows.report("writing", start + i, len(rows.sheet.rows))
            yield source.gaps.get(i, "")
            if start + i in kept:
                yield _with_added_fields(rows, start + i, record)
        yield source.tail
        start += len(source.records)


def _ended(pieces: Iterator[str]) -> Iterator[str]:
    """Puts a line end after a file's last line, if it has none and another follows."""
    ending, is_open = "\n", False
    for piece in filter(None, pieces):
        yield ending + piece if is_open else piece
        is_open = not piece.endswith(("\n", "\r"))
        ending = _ending(piece) or ending


def _ending(line: str) -> str:
    return "\r\n" if line.endswith("\r\n") else line[-1:] if line.endswith(("\r", "\n")) else ""


def _array(rows: OutputRows, source: Verbatim) -> Iterator[str]:
    yield source.head
    for done, i in enumerate(rows.positions()):
        yield (source.gaps[i] if done else "") + _with_added_fields(rows, i, source.records[i])
    yield source.tail if rows.kept else re.sub(r"^\s*,", "", source.tail)


def _with_added_fields(rows: OutputRows, position: int, record: str) -> str:
    if not rows.added_names:
        return record
    value = value_of(record)
    before, _, after = record.partition(value)
    added = json.dumps(dict(zip(rows.new_names, rows.added_texts(position), strict=True)))[1:-1]
    if not value.startswith("{"):
        return f'{before}{{"{ONLY_COLUMN}": {value}, {added}}}{after}'
    members = value[:-1].rstrip()
    return f"{before}{members}{', ' * (members != '{')}{added}{value[len(members) :]}{after}"


def _with_added_cells(rows: OutputRows, sources: list[Verbatim]) -> Iterator[str]:
    """Only the header and the records, so that the result is one plain table."""
    first = sources[0]
    guard = _Guard(rows, first.dialect)
    ending = _ending("".join([first.header, *first.records[:1]])) or "\n"
    if first.head.lstrip('"').startswith("sep="):
        yield first.head.splitlines(keepends=True)[0]

    def extended(raw: str, cells: list[str], added: list[str]) -> str:
        own = _ending(raw) or ending
        if not raw or guard.width(raw) != len(cells):
            return guard.line(rows.safe(cells + added), own)
        return guard.safe_text(raw).removesuffix(own) + guard.line(["", *rows.safe(added)], own)

    yield extended(first.header, rows.sheet.header, rows.new_names)
    records = [record for source in sources for record in source.records]
    for i in rows.positions():
        yield extended(records[i], rows.sheet.rows[i], rows.added_texts(i))


class _Guard:
    """Escapes the formulas in delimited text. Only a row that has one is written anew."""

    def __init__(self, rows: OutputRows, dialect: dict[str, Any]) -> None:
        self.rows, self.dialect = rows, dialect

    def width(self, record: str) -> int:
        if '"' not in record:
            return record.count(self.dialect["delimiter"]) + 1
        return len(next(csv.reader(io.StringIO(record, newline=""), **self.dialect)))

    def line(self, cells: list[str], ending: str) -> str:
        if self.dialect.get("quoting") == csv.QUOTE_NONE:
            return str(self.dialect["delimiter"].join(cells) + ending)
        return delimited_line(cells, ending, delimiter=self.dialect["delimiter"])

    def safe_text(self, text: str) -> str:
        if not (self.rows.escapes_formulas and _SUSPECT.search(text)):
            return text
        lines, pieces, done = io.StringIO(text, newline="").readlines(), [], 0
        reader = csv.reader(lines, **self.dialect)
        for cells in reader:
            raw, done = "".join(lines[done : reader.line_num]), reader.line_num
            safe = self.rows.safe(cells)
            pieces.append(raw if safe == cells else self.line(safe, _ending(raw)))
        return "".join(pieces)
