"""Reads a batch in which finished sketches may stand among items that still need sketching."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash.similarity._engine.rows import BLANK, LIVE, Rows

_STATES = np.array([LIVE, BLANK], np.uint8)


def states_of(blank: NDArray[np.bool_]) -> NDArray[np.uint8]:
    return _STATES.take(blank.view(np.uint8))


def read_mixed(
    items: list[Any],
    is_finished: Callable[[Any], bool],
    read_finished: Callable[[list[Any]], Rows],
    read_raw: Callable[[list[Any]], Rows],
) -> Rows:
    """The rows of `items`, each from the reader for its sort."""
    if set(map(type, items)) <= {str}:
        return read_raw(items)
    finished = [is_finished(item) for item in items]
    if all(finished):
        return read_finished(items)
    if not any(finished):
        return read_raw(items)
    order = np.argsort(finished, kind="stable")
    ordered, raw = [items[i] for i in order], finished.count(False)
    rows = read_raw(ordered[:raw]).grown(len(items))
    rows.put(raw, read_finished(ordered[raw:]))
    return rows.take(np.argsort(order))
