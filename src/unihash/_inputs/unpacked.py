"""A column's values in the few forms to which every container is brought."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints

Mask: TypeAlias = NDArray[np.bool_]


@attrs.frozen(eq=False)
class Strings:
    """Strings where their container keeps them: row i is the bytes from `starts[i]` to `stops[i]`.

    Both count from the address `base`, and may reach into any of the buffers in `owners`. Compiled
    code trusts them, so whoever makes one checks that each span lies within a buffer.
    """

    base: int
    starts: Ints
    stops: Ints
    is_text: bool  # UTF-8 that stands for a str, and not bytes
    owners: object

    @classmethod
    def within(cls, buffer: NDArray[Any], starts: Ints, stops: Ints, is_text: bool) -> "Strings":
        return cls(buffer.ctypes.data, starts, stops, is_text, buffer)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: Any) -> "Strings":
        return Strings(self.base, self.starts[rows], self.stops[rows], self.is_text, self.owners)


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
    if not isinstance(parts[0], Strings):
        return Unpacked(np.concatenate(parts), nulls)
    base = min(part.base for part in parts)
    starts = np.concatenate([part.starts + (part.base - base) for part in parts])
    stops = np.concatenate([part.stops + (part.base - base) for part in parts])
    return Unpacked(Strings(base, starts, stops, parts[0].is_text, parts), nulls)
