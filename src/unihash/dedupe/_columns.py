"""Records as columns of text: choosing some, and telling which ones only number the records."""

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import attrs

from unihash._base.checks import show

MOST_COLUMNS = 256

_SAMPLE = 200
_LEAST_DISTINCT = 0.9  # of a column of ids, since a row may be there twice with its id
_ID_NAME = re.compile(
    r"(?i:(.*[-_. ])?(id|uuid|guid|pk|rowid)|index|#|row([-_ ]?(no|num|number))?|unnamed: 0)"
    r"|.*[a-z]I[dD]"
)
_RANDOM_ID = re.compile(r"\{?(?=.*[a-fA-F-])[0-9a-fA-F]{8}(-?[0-9a-fA-F]{4}){2,}\}?")
_CODE = re.compile(r"[0-9a-fA-F]{6,}|[-\w]{10,}", re.ASCII)
_JUMBLED, _FEWEST_CODES = re.compile("[0-9][A-Za-z]"), 20
_COUNTER = re.compile(r"[^\d\s]{0,12}([0-9]{1,18})")
_TOKEN = re.compile(r"\S{1,200}")


@attrs.frozen(eq=False)
class Columns:
    """`cells[c][i]` is the cell of record i under `names[c]`, which is a position if it has none.

    texts: each record as one text, for the methods that know no columns.
    """

    names: list[Any]
    cells: list[list[str]]
    texts: list[str]

    @property
    def count(self) -> int:
        return len(self.texts)

    @classmethod
    def joined(cls, names: list[Any], cells: list[list[str]], count: int) -> "Columns":
        return cls(names, cells, joined_cells(cells, count))

    def named_like(self, other: "Columns") -> "Columns":
        """As many columns as the other has, under quite other names, are matched by position."""
        is_alike = len(self.names) == len(other.names) and set(self.names).isdisjoint(other.names)
        return attrs.evolve(self, names=other.names) if is_alike else self

    def aligned(self, names: Sequence[Hashable]) -> "Columns":
        """With just these columns, of which those that it lacks are empty. The texts stay."""
        cells_of, empty = dict(zip(self.names, self.cells, strict=True)), [""] * self.count
        cells = [cells_of.get(name, empty) for name in names]
        if len(cells) > MOST_COLUMNS:
            names = [*names[: MOST_COLUMNS - 1], "(the other columns)"]
            # Each cell is marked with its place, or rows of small numbers would all be alike.
            others = [
                [cell and f"{place}x{cell}" for cell in column]
                for place, column in enumerate(cells[MOST_COLUMNS - 1 :], MOST_COLUMNS)
            ]
            cells[MOST_COLUMNS - 1 :] = [joined_cells(others, self.count)]
        return Columns(list(names), cells, self.texts)


def joined_cells(cells: Sequence[list[str]], count: int) -> list[str]:
    if len(cells) < 2:
        return cells[0] if cells else [""] * count
    return list(map(" ".join, zip(*cells, strict=True)))


def all_names(sides: Iterable[Columns]) -> list[Any]:
    return list(dict.fromkeys(name for side in sides for name in side.names))


def label(name: object) -> str:
    """A column's name for a message."""
    return f"at position {name}" if isinstance(name, int) else show(name)


def id_columns(sides: Sequence[Columns]) -> list[Any]:
    """The names of the columns that hold ids or row numbers. Never all that a side has."""
    names = all_names(sides)
    if not 1 < len(names) <= MOST_COLUMNS:
        return []
    tables = [side.aligned(names).cells for side in sides]
    if len(tables) == 2:  # row numbers may run through both
        tables.append([ours + theirs for ours, theirs in zip(*tables, strict=True)])
    found = [
        name
        for position, name in enumerate(names)
        if any(_holds_ids(name, cells, position) for cells in tables)
    ]
    return found if all(set(side.names) - set(found) for side in sides if side.names) else []


def _holds_ids(name: object, cells: list[list[str]], position: int) -> bool:
    column = cells[position]
    sample = [cell.strip() for cell in column[:: len(column) // _SAMPLE + 1] if cell]
    if len(sample) < 2 or not all(map(_TOKEN.fullmatch, sample)):
        return False
    is_named = isinstance(name, str) and _ID_NAME.fullmatch(name.strip())
    is_certain = is_named or all(map(_RANDOM_ID.fullmatch, sample)) or _are_codes(sample)
    if not (is_certain or all(map(_COUNTER.fullmatch, sample))):
        return False
    distinct = set(column)
    if len(distinct) < _LEAST_DISTINCT * len(column):
        return False
    return bool(is_certain) or (_are_consecutive(distinct) and _rest_tells_apart(cells, position))


def _are_codes(sample: list[str]) -> bool:
    """Of one length, and most of them a jumble of letters and digits."""
    if len(sample) < _FEWEST_CODES or len(set(map(len, sample))) > 1:
        return False
    jumbled = sum(map(bool, map(_JUMBLED.search, sample)))
    return 2 * jumbled > len(sample) and all(map(_CODE.fullmatch, sample))


def _are_consecutive(cells: set[str]) -> bool:
    numbers = [int(match[1]) for cell in cells if (match := _COUNTER.fullmatch(cell.strip()))]
    return len(numbers) > 2 and max(numbers) - min(numbers) < 1.25 * len(numbers)


def _rest_tells_apart(cells: list[list[str]], position: int) -> bool:
    """If not, as among the houses of one street, the numbers are what tells the records apart."""
    distinct = len(set(zip(*cells[:position], *cells[position + 1 :], strict=True)))
    return distinct > max(1, len(cells[position]) / 3)
