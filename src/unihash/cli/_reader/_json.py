"""JSON Lines, and one JSON array of the same records."""

import json
from collections.abc import Iterator
from typing import Any

from unihash.cli._reader import _limits
from unihash.cli._reader._sheet import Sheet

# Numbers stay as they were written: 1.10 is not 1.1, and an id may have any number of digits.
_VERBATIM = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
_PLAIN = json.JSONDecoder()
_ONLY_COLUMN = "value"


def looks_like_json(lines: list[str]) -> bool:
    """Whether the first line is an object, or the whole an array of them."""
    start = "".join("".join(line[:100] for line in lines[:100]).split())
    return start.startswith(('{"', '[{"'))


def read_json(lines: list[str], name: str) -> Sheet:
    """A column for each key that any object has. A record that is no object is one cell."""
    positions: dict[str, int] = {}
    rows: list[list[str]] = []
    numbers = []
    for number, record in _records(lines, name):
        cells = record if isinstance(record, dict) else {_ONLY_COLUMN: record}
        for key in cells:
            positions.setdefault(key, len(positions))
        if len(rows) % 1024 == 0 or len(positions) > len(rows[-1]):
            _limits.check_shape(name, len(rows) + 1, len(positions))
        rows.append([_cell(cells.get(key)) for key in positions])
        numbers.append(number)
    for row in rows:
        row += [""] * (len(positions) - len(row))
    return Sheet(name, list(positions), rows, numbers, has_header=True)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    return "" if value is None else json.dumps(value, ensure_ascii=False)


def _records(lines: list[str], name: str) -> Iterator[tuple[int, Any]]:
    filled = [(number, line) for number, line in enumerate(lines, 1) if not line.isspace()]
    if filled and _is_one_array(filled[0][1].strip(), len(filled)):
        yield from _array_records("".join(lines), name)
        return
    for number, line in filled:
        text = line.strip()
        record, end = _decode(text, 0, name, number)
        if end < len(text):
            raise ValueError(f"{name}, line {number}: more follows the JSON value")
        yield number, record


def _is_one_array(first: str, line_count: int) -> bool:
    return first.startswith("[") and (line_count == 1 or not first.endswith("]"))


def _array_records(text: str, name: str) -> Iterator[tuple[int, Any]]:
    position = _skip_space(text, text.index("[") + 1)
    number, counted_to = 1, 0
    while not text.startswith("]", position):
        number, counted_to = number + text.count("\n", counted_to, position), position
        record, position = _decode(text, position, name, number)
        yield number, record
        position = _skip_space(text, position)
        if text.startswith(",", position):
            position = _skip_space(text, position + 1)
        elif not text.startswith("]", position):
            raise ValueError(f"{name}, line {number}: the JSON array lacks a comma or its end")
    if text[position + 1 :].strip():
        raise ValueError(f"{name}, line {number}: more follows the JSON array")


def _skip_space(text: str, position: int) -> int:
    while text[position : position + 1].isspace():
        position += 1
    return position


def _decode(text: str, start: int, name: str, number: int) -> tuple[Any, int]:
    """The value at `start`, with its outer numbers as text, and where it ends."""
    try:
        record, end = _VERBATIM.raw_decode(text, start)
        if isinstance(record, list):
            record = _cell(_PLAIN.raw_decode(text, start)[0])
        elif isinstance(record, dict):
            nested = [key for key, value in record.items() if isinstance(value, list | dict)]
            plain = _PLAIN.raw_decode(text, start)[0] if nested else {}
            record.update((key, _cell(plain[key])) for key in nested)
    except RecursionError:
        raise ValueError(f"{name}, line {number}: the JSON is nested too deeply") from None
    except ValueError as error:
        fault = error.msg if isinstance(error, json.JSONDecodeError) else error
        raise ValueError(f"{name}, line {number}: not one JSON value a line ({fault})") from None
    return record, end
