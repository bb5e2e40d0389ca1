"""From users' records to the distinct texts that the methods compare."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from unihash._base.arrays import Ints
from unihash._base.checks import check_many, show
from unihash._text.normalization import normalize

BLANK = -1
# About 80 words. Past that, two texts share most of their character 3-grams by chance.
LONGEST_SHORT = 500


def as_texts(name: str, records: Any) -> list[str]:
    """The text of each record. `name` is the argument's, for errors."""
    check_many(name, records)
    if hasattr(records, "itertuples"):  # iterating over a DataFrame gives its column names
        records = records.itertuples(index=False, name=None)
    if isinstance(records, Mapping):
        raise TypeError(f"{name} must be a collection of records: pass the mapping's values()")
    if not isinstance(records, Iterable):
        raise TypeError(f"{name} must be a collection of records, not {show(records)}")
    return [record if type(record) is str else as_text(record) for record in records]


def as_text(record: object) -> str:
    """A text as it is, or the cells of a row with a space between them."""
    if isinstance(record, Mapping):
        record = record.values()
    if isinstance(record, str | bytes | bytearray) or not isinstance(record, Iterable):
        return _cell_text(record)
    return " ".join([cell if type(cell) is str else _cell_text(cell) for cell in record])


def _cell_text(cell: Any) -> str:
    if isinstance(cell, str):
        return str.__str__(cell)
    if isinstance(cell, bytes | bytearray):
        raise TypeError(f"records must be text, not bytes: decode {show(cell)} first")
    if isinstance(cell, list | tuple | np.ndarray | Mapping):
        return as_text(cell)
    # NaN and NaT differ from themselves; pandas' NA refuses to say.
    if cell is None or type(cell).__name__ == "NAType" or cell != cell:
        return ""
    if isinstance(cell, numbers.Real):
        # pandas turns a column of ints into floats as soon as one is missing.
        return str(cell).removesuffix(".0")
    text = str(cell)
    if text == object.__repr__(cell):  # nothing but its class and address
        raise TypeError(f"a record must be a text or a row of cells, not {show(cell)}")
    return text


def collapse(texts: Sequence[str]) -> tuple[list[str], Ints]:
    """The distinct texts in order of appearance, and for each text its place there or BLANK."""
    distinct: list[str] = []
    place_of = {"": BLANK}
    places = []
    for text in texts:
        # Long texts that differ only in case or spacing are left for the search to pair.
        is_long = len(text) > LONGEST_SHORT and normalize(text[:64])
        place = place_of.setdefault(text if is_long else normalize(text), len(distinct))
        if place == len(distinct):
            distinct.append(text)
        places.append(place)
    return distinct, np.array(places, np.int64)


def long_majority(texts: Iterable[str]) -> int:
    """By how many the long texts outnumber the short ones. Parts of a corpus can be summed."""
    return sum(1 if len(text) > LONGEST_SHORT else -1 for text in texts if text.strip())
