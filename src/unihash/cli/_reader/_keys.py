"""One column as distinct keys: ints, IP addresses or text."""

import enum
import re
from collections.abc import Callable, Sequence
from ipaddress import IPv4Address, IPv6Address
from typing import Any

import attrs

from unihash._base.checks import show
from unihash.cli._reader._comments import INT, PREFIX_LENGTH, is_comment, without_trailing_comment
from unihash.cli._reader._sheet import Sheet, counted, listing

_SAMPLE = 200
_MAX_TITLE_LINES = 20
_INT = re.compile(INT)
# Postcodes and telephone numbers: as ints, 007 and 7 would be one key.
_CODE = re.compile(r"\+|-?0[0-9]")
_PREFIX_LENGTH = re.compile(PREFIX_LENGTH + "$")


class KeyType(str, enum.Enum):
    AUTO = "auto"
    INT = "int"
    IP = "ip"
    TEXT = "text"


_PLURALS = {KeyType.INT: "ints", KeyType.IP: "IP addresses", KeyType.TEXT: "text"}


@attrs.frozen
class KeyColumn:
    """Distinct keys in the order of the file, and all that the user must be told of them."""

    values: list[Any]
    key_type: KeyType
    repeats: int
    notes: list[str]


def read_keys(
    sheet: Sheet, column: str | None = None, key_type: KeyType = KeyType.AUTO
) -> KeyColumn:
    """The keys in a column, without the spaces around them. There is at least one."""
    from unihash.tables import ChainingTable  # here, so that --help need not load NumPy

    if not (sheet.rows and sheet.header):
        raise ValueError(f"{sheet.name} has no keys")
    (title, raw), *others = sheet.columns([] if column is None else [column])
    if others:
        raise ValueError(f"{sheet.name}: pick the keys with --column, from {listing(sheet.header)}")
    stripped, numbers, notes = list(map(str.strip, raw)), sheet.lines, list(sheet.notes)
    if key_type is not KeyType.TEXT and (items := _items_of_list(sheet, stripped)):
        stripped, numbers = [item for item, _ in items], [line for _, line in items]
        notes = [note for note in notes if "taken whole" not in note]
    cells = [cell for cell in stripped if cell]
    lines = [line for line, cell in zip(numbers, stripped, strict=True) if cell]
    if not cells:
        raise ValueError(f"{sheet.name} has no keys in the column {show(title)}")
    if len(cells) < len(stripped):
        notes.append(f"{sheet.name}: skipped {counted(len(stripped) - len(cells), 'empty cell')}")

    key_type, values = _convert(sheet, cells, lines, key_type, notes)
    # A dict takes quadratic time over ints that share a hash(), and users bring just those.
    distinct = list((ChainingTable if key_type is KeyType.INT else dict).fromkeys(values))
    repeats = len(values) - len(distinct)
    if key_type is KeyType.IP:
        distinct = [IPv4Address(key) if len(key) == 4 else IPv6Address(key) for key in distinct]
    summary = (
        f"{sheet.name}: {counted(len(distinct), 'distinct key')}, read as {_PLURALS[key_type]}"
    )
    notes.append(summary + (f"; {counted(repeats, 'repeat')} counted once" if repeats else ""))
    return KeyColumn(distinct, key_type, repeats, notes)


def _items_of_list(sheet: Sheet, cells: list[str]) -> list[tuple[str, int]]:
    """The ints or addresses of one line that lists them, each with that line."""
    items = re.split(r"\s*[,;\s]\s*", cells[0].strip(",;")) if len(cells) == 1 else []
    is_list = len(items) > 1 and not sheet.has_header and _likely_type(items) is not KeyType.TEXT
    return [(item, sheet.lines[0]) for item in items] if is_list else []


def _convert(
    sheet: Sheet, cells: list[str], lines: Sequence[int], asked: KeyType, notes: list[str]
) -> tuple[KeyType, list[Any]]:
    key_type = _likely_type(cells) if asked is KeyType.AUTO else asked
    if key_type is KeyType.TEXT:
        return key_type, cells
    values = list(map(_parser(key_type), cells))
    comments = {i for i, cell in enumerate(cells) if values[i] is None and is_comment(cell)}
    if comments:
        notes.append(f"{sheet.name}: skipped {counted(len(comments), 'comment')}")
        kept = [i for i in range(len(cells)) if i not in comments]
        cells, lines = [cells[i] for i in kept], [lines[i] for i in kept]
        values = [values[i] for i in kept]
    misfits = [i for i, value in enumerate(values) if value is None]
    titles = 0 if sheet.has_header else _count_titles(misfits, cells)
    if asked is KeyType.AUTO and key_type is KeyType.INT and len(misfits) == titles:
        misfits += [i for i in range(titles, len(cells)) if _CODE.match(cells[i])][:1]

    if len(misfits) > titles:
        misfit = misfits[titles]
        place = f"{sheet.name}, line {lines[misfit]}: {show(cells[misfit])}"
        kind = "a plain int" if key_type is KeyType.INT else "an IP address"
        if asked is not KeyType.AUTO:
            raise ValueError(f"{place} is not {kind}")
        notes.append(f"{place} is not {kind}, so all keys are read as text")
        return KeyType.TEXT, cells
    if titles:
        notes.append(f"{sheet.name}: skipped {listing(cells[:titles])} above the keys")
    if key_type is KeyType.IP and any("/" in cell for cell in cells[titles:]):
        notes.append(f"{sheet.name}: a network counts as the address before its slash")
    return key_type, values[titles:]


def _count_titles(misfits: list[int], cells: list[str]) -> int:
    """The lines of words at the top: a title, or the column's name."""
    count = 0
    while count < len(misfits) and misfits[count] == count and not cells[count][0].isdigit():
        count += 1
    words = [cell for cell in cells[:count] if " " not in cell]
    if len(words) > 1 or any(re.search(r"\d", word) and not word.islower() for word in words):
        return 0  # codes such as A100 are keys
    return count if count <= _MAX_TITLE_LINES and 2 * count < len(cells) else 0


def _likely_type(cells: list[str]) -> KeyType:
    sample = [cell for cell in cells[:: max(1, len(cells) // _SAMPLE)] if not is_comment(cell)]
    for key_type in (KeyType.INT, KeyType.IP):
        parse = _parser(key_type)
        if 2 * sum(parse(cell) is not None for cell in sample) > len(sample):
            return key_type
    return KeyType.TEXT


def _parse_int(cell: str) -> int | None:
    match = _INT.fullmatch(cell)
    if match is None:
        return None
    return int(match[1]) if match[1] else int(cell, 16)


def _parser(key_type: KeyType) -> Callable[[str], Any]:
    """A function from a cell to its key, or to None if it is not of this type."""
    from unihash._base.ip_addresses import packed_address

    def parse_address(cell: str) -> bytes | None:
        return packed_address(_PREFIX_LENGTH.sub("", cell))

    parse: Callable[[str], Any] = _parse_int if key_type is KeyType.INT else parse_address
    return lambda cell: parse(without_trailing_comment(cell))
