"""JSON Lines, and one JSON array of the same records, alone or within an object."""

import json
import re
from collections.abc import Iterator
from typing import Any

import attrs

from unihash.cli._reader import _limits
from unihash.cli._reader._options import ReadOptions
from unihash.cli._reader._sheet import Sheet, cell_text, counted
from unihash.cli._reader._sources import TextLayout, Verbatim

# Numbers stay as they were written: 1.10 is not 1.1, and an id may have any number of digits.
_VERBATIM = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
_PLAIN = json.JSONDecoder()
ONLY_COLUMN = "value"

_SPACE = re.compile(r"\s*(?:(?:#|//|```)[^\r\n]*\s*)*")  # with comments, and Markdown's fences
_LINE_END = re.compile(r"[ \t]*(?:(?:#|//)[^\r\n]*)?(?:\r\n|\r|\n|\Z)")
_DEEPEST_WRAPPER = 3

Span = tuple[int, int]


def looks_like_json(text: str) -> bool:
    """Whether it starts with an object, or with an array of objects, strings or numbers."""
    start = _skip(text, 0)
    opening = "".join(text[start : start + 10_000].split())
    is_flat = re.match(r'\[(?:"[^"]*"|-?\d+),', opening) and text.rstrip().endswith("]")
    return opening.startswith(('{"', '[{"')) or bool(is_flat)


def read_json(text: str, name: str, may_be_wrapped: bool, options: ReadOptions) -> Sheet:
    """A column for each key that any object has. A record that is no object is one cell."""
    scanner = _Scanner(text, name)
    notes: list[str] = []
    array = scanner.find_array(may_be_wrapped, notes)
    records = scanner.lines() if array is None else scanner.items(array)
    positions: dict[str, int] = {}
    rows: list[list[str]] = []
    spans, numbers, nested = [], [], set()
    for span, record in options.reported(name, records, text.count("\n") + 1):
        cells = record if isinstance(record, dict) else {ONLY_COLUMN: record}
        for key, value in cells.items():
            positions.setdefault(key, len(positions))
            if isinstance(value, dict):
                nested.add(positions[key])
        if len(rows) % 2**14 == 0 or len(positions) > len(rows[-1]):
            _limits.check_shape(name, len(rows) + 1, len(positions))
        rows.append([cell_text(cells.get(key)) for key in positions])
        spans.append(span)
        numbers.append(scanner.line_of(span[0]))
    for row in rows:
        row += [""] * (len(positions) - len(row))
    layout = TextLayout.JSON_LINES if array is None else TextLayout.JSON_ARRAY
    source = Verbatim.of_spans(layout, text, spans)

    def values() -> Iterator[list[Any]]:
        for raw in source.records:
            record = _PLAIN.raw_decode(raw.lstrip())[0]
            cells = record if isinstance(record, dict) else {ONLY_COLUMN: record}
            yield list(map(cells.get, positions))

    sheet = Sheet(name, list(positions), rows, numbers, notes, True, sources=[source])
    return attrs.evolve(sheet, values=values, nested=frozenset(nested))


def value_of(record: str) -> str:
    """A record's text without the space and the comment around it."""
    text = record.lstrip()
    return text[: _VERBATIM.raw_decode(text)[1]]


def _skip(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position


class _Scanner:
    """Finds where each record starts and ends."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name
        self.line_end = "\n" if "\n" in text else "\r"
        self.counted_to, self.line = 0, 1

    def line_of(self, position: int) -> int:
        if position < self.counted_to:
            self.counted_to, self.line = 0, 1
        self.line += self.text.count(self.line_end, self.counted_to, position)
        self.counted_to = position
        return self.line

    def find_array(self, may_be_wrapped: bool, notes: list[str]) -> int | None:
        """Where the one array of records opens, or None if each line is a record."""
        text, start = self.text, _skip(self.text, 0)
        if text.startswith("[", start):
            first = re.compile(r"[^\r\n]*").match(text, start)
            assert first is not None
            is_a_line = first[0].rstrip().endswith("]") and _skip(text, first.end()) < len(text)
            return None if is_a_line else start
        if not text.startswith("{", start) or _skip(text, self._decode(start)[1]) < len(text):
            return None
        is_one_line = self.line_of(start) == self.line_of(len(text.rstrip()))
        arrays = list(self._arrays(start, "", 1)) if may_be_wrapped or not is_one_line else []
        if not arrays:
            return None
        count, path, position = max(arrays, key=lambda array: array[0])
        notes.append(f"{self.name}: read the {counted(count, 'record')} under {path!r}")
        return position

    def lines(self) -> Iterator[tuple[Span, Any]]:
        text, done = self.text, 0
        while (start := _skip(text, done)) < len(text):
            record, stop = self._record(start)
            if not (rest := _LINE_END.match(text, stop)):
                raise self._error(stop, "unexpected text after the JSON value")
            while start > done and text[start - 1] in " \t":
                start -= 1
            done = rest.end()
            yield (start, done), record

    def items(self, opening: int) -> Iterator[tuple[Span, Any]]:
        text, position = self.text, _skip(self.text, opening + 1)
        while not text.startswith("]", position):
            record, stop = self._record(position)
            yield (position, stop), record
            position = _skip(text, stop)
            if text.startswith(",", position):
                position = _skip(text, position + 1)
            elif not text.startswith("]", position):
                raise self._error(stop - 1, "expected a comma or ] in the JSON array")
        if opening == _skip(text, 0) and _skip(text, position + 1) < len(text):
            raise self._error(position, "unexpected text after the JSON array")

    def _arrays(self, opening: int, path: str, depth: int) -> Iterator[tuple[int, str, int]]:
        """The length, path and position of each array of objects within a sound object."""
        text, position = self.text, _skip(self.text, opening + 1)
        while text[position] != "}":
            key, stop = self._decode(position)
            start = _skip(text, _skip(text, stop) + 1)
            value, stop = self._decode(start)
            position = _skip(text, stop)
            is_alone = text[position] == "}" and text[opening + 1 : start].count(":") == 1
            if isinstance(value, list) and value and (is_alone or isinstance(value[0], dict)):
                yield len(value), path + key, start
            elif isinstance(value, dict) and depth < _DEEPEST_WRAPPER:
                yield from self._arrays(start, f"{path}{key}.", depth + 1)
            position = _skip(text, position + (text[position] == ","))

    def _record(self, start: int) -> tuple[Any, int]:
        """The value at `start`, with its outer numbers as text, and where it ends."""
        record, stop = self._decode(start)
        if isinstance(record, list):
            record = self._decode(start, _PLAIN)[0]
        elif isinstance(record, dict):
            nested = [key for key, value in record.items() if isinstance(value, list | dict)]
            plain = self._decode(start, _PLAIN)[0] if nested else {}
            record.update((key, plain[key]) for key in nested)
        return record, stop

    def _decode(self, start: int, decoder: json.JSONDecoder = _VERBATIM) -> tuple[Any, int]:
        try:
            return decoder.raw_decode(self.text, start)
        except RecursionError:
            raise self._error(start, "the JSON is nested too deeply") from None
        except json.JSONDecodeError as error:
            where = "" if error.lineno == self.line_of(start) else f" on line {error.lineno}"
            raise self._error(start, f"invalid JSON ({error.msg}{where})") from None
        except ValueError as error:
            raise self._error(start, f"invalid JSON ({error})") from None

    def _error(self, position: int, fault: str) -> ValueError:
        return ValueError(f"{self.name}, line {self.line_of(position)}: {fault}")
