"""Reads a batch in which finished sketches may stand among items that still need sketching."""

from collections.abc import Callable
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import warn
from unihash._inputs.rows import as_array_row
from unihash.similarity._engine.rows import BLANK, LIVE, Rows

_SAMPLE = 9
_STATES = np.array([LIVE, BLANK], np.uint8)


def states_of(blank: NDArray[np.bool_]) -> NDArray[np.uint8]:
    return _STATES.take(blank.view(np.uint8))


def warn_of_unparsed(items: list[Any], looks_finished: Callable[[Any], bool], sketch: str) -> None:
    """Warns if most of a sample of these items, which are to be sketched, look like sketches."""
    sample = items[:: len(items) // _SAMPLE + 1]
    if 2 * sum(map(looks_finished, sample)) > len(sample):
        warn(
            "these items look like precomputed sketches, but they are read as text or features and "
            f"hashed again: if they are sketches, pass them through index.{sketch}.parse() first"
        )


def read_mixed(
    items: list[Any],
    finished_row: tuple[type, int],
    is_finished: Callable[[Any], bool],
    read_finished: Callable[[list[Any]], Rows],
    read_raw: Callable[[list[Any]], Rows],
) -> Rows:
    """The rows of `items`, each from the reader for its sort.

    `finished_row` is the dtype and the length of a finished sketch as an array.
    """
    types = set(map(type, items))
    if types <= {str}:
        return read_raw(items)
    if not types <= {str, int, list, np.ndarray}:
        items = [as_array_row(item, *finished_row) for item in items]
    finished = [is_finished(item) for item in items]
    if all(finished):
        return read_finished(items)
    if not any(finished):
        return read_raw(items)
    # Empty items stand in for the finished ones, so that an error names the right row.
    raw = read_raw([() if done else item for item, done in zip(items, finished, strict=True)])
    rest = read_finished(list(compress(items, finished)))
    rows = raw.grown(len(raw) + len(rest))
    rows.put(len(raw), rest)
    return rows.take(np.where(finished, len(raw) + np.cumsum(finished) - 1, np.arange(len(raw))))
