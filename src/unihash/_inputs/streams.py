"""A batch in blocks, so that a range or an iterator of any length takes little memory."""

from collections.abc import Iterator
from itertools import count, islice, takewhile
from typing import Any

from unihash._inputs.column import Column, of_contents, read_column
from unihash._inputs.containers import unpack

_INTS_AT_ONCE = 2**16
_OBJECTS_AT_ONCE = 1024  # few, as each may be a long text


def read_blocks(container: Any, name: str = "keys") -> Iterator[Column]:
    """Consecutive columns, each of which knows its first row. What is in memory is one block."""
    parts: Iterator[Any]
    if type(container) is list:
        parts = iter([container])
    elif isinstance(container, range):
        parts = (container[start : start + _INTS_AT_ONCE] for start in count(0, _INTS_AT_ONCE))
    elif (contents := unpack(container, name)) is None:
        rest = iter(container)
        parts = (list(islice(rest, _OBJECTS_AT_ONCE)) for _ in count())
    else:
        parts = iter([of_contents(contents)])
    first_row = 0
    for part in takewhile(len, parts):
        block = read_column(part, name)
        block.first_row = first_row
        first_row += len(block)
        yield block
