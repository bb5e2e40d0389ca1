"""A column's values in the few forms to which every container is brought."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from unihash._inputs.strings import Strings, joined

Mask: TypeAlias = NDArray[np.bool_]


class Unpacked(NamedTuple):
    """A null row holds None in a list. In an array it holds anything, and `nulls` marks it."""

    data: list[Any] | NDArray[Any] | Strings
    nulls: Mask | None = None


def any_null(*masks: Mask | None) -> Mask | None:
    """The union of the masks, or None if that marks no row."""
    marking = [mask for mask in masks if mask is not None and mask.any()]
    return np.logical_or.reduce(marking) if marking else None


def with_none(cells: list[Any], nulls: Mask | None) -> list[Any]:
    """`cells`, after None was put into the null rows."""
    if nulls is not None:
        for row in np.flatnonzero(nulls).tolist():
            cells[row] = None
    return cells


def concatenated(chunks: Sequence[Unpacked]) -> Unpacked:
    """Chunks that are all arrays or all Strings, as one. The bytes of strings are not copied."""
    if len(chunks) < 2:
        return chunks[0] if chunks else Unpacked([])
    nulls = None
    if any(chunk.nulls is not None for chunk in chunks):
        masks = [np.zeros(len(data), np.bool_) if mask is None else mask for data, mask in chunks]
        nulls = np.concatenate(masks)
    parts: list[Any] = [chunk.data for chunk in chunks]
    is_strings = isinstance(parts[0], Strings)
    return Unpacked(joined(parts) if is_strings else np.concatenate(parts), nulls)
