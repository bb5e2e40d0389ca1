"""Finished fingerprints, as rows of one or two words with the low word first."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int
from unihash._inputs.column import read_column
from unihash._inputs.containers import is_sparse
from unihash._inputs.errors import described, in_row
from unihash._inputs.frames import read_frame

Words = NDArray[np.uint64]


def is_fingerprint(item: object, bits: int) -> bool:
    """An int, or above 64 bits a row of the array that `SimHash.fingerprints` gives."""
    if isinstance(item, np.ndarray):
        return bits > 64 and item.dtype == np.uint64 and item.shape == (2,)
    return isinstance(item, int | numbers.Integral)


def double_words(items: Any, bits: int) -> Words | None:
    """The rows of two columns of uint64, which above 64 bits are fingerprints; else None."""
    if bits > 64 and getattr(items, "shape", ())[1:] == (2,) and not is_sparse(items):
        frame = read_frame(items, "fingerprints")
        halves = [
            read_column(half) for half in (frame.columns if frame else np.asanyarray(items).T)
        ]
        words = [half.ints for half in halves if half.has_only_ints and half.ints is not None]
        if len(words) == 2 and words[0].dtype == words[1].dtype == np.uint64:
            return check_width(np.column_stack(words), bits)
    return None


def as_words(fingerprints: Any, bits: int) -> Words:
    """The rows of fingerprints that must fit `bits` bits. With 64, signed ones are taken too."""
    column = read_column(fingerprints, "fingerprints")
    ints = column.ints if column.nulls is None else None
    if ints is None:
        values = [
            item if type(item) is int else _as_int(item, bits, row)
            for row, item in enumerate(column.tolist())
        ]
        _check_range(min(values, default=0), max(values, default=0), bits)
        low = np.array([value & 2**64 - 1 for value in values], np.uint64)
        high = np.array([value >> 64 for value in values] if bits > 64 else [], np.uint64)
    else:
        if bits != 64:
            _check_range(int(ints.min(initial=0)), int(ints.max(initial=0)), bits)
        low, high = ints.view(np.uint64), np.zeros(len(ints) if bits > 64 else 0, np.uint64)
    return np.column_stack([low, high]) if bits > 64 else low.reshape(-1, 1)


def check_width(words: Words, bits: int) -> Words:
    """`words`, if no fingerprint among them has more than `bits` bits."""
    if bits % 64:
        _check_range(0, int(words[:, -1].max(initial=0)) << bits - bits % 64, bits)
    return words


def _as_int(item: Any, bits: int, row: int) -> int:
    if not is_fingerprint(item, bits):
        raise in_row(TypeError(f"a fingerprint must be an int, not {described(item)}"), row)
    return int(item[0]) | int(item[1]) << 64 if isinstance(item, np.ndarray) else int(item)


def _check_range(least: int, most: int, bits: int) -> None:
    for value in least, most:
        check_int(f"a fingerprint of {bits} bits", value, -(2**63) * (bits == 64), 2**bits - 1)
