"""Finished fingerprints, as rows of one or two words with the low word first."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int, show
from unihash._inputs.batches import as_batch

Words = NDArray[np.uint64]


def is_fingerprint(item: object, bits: int) -> bool:
    """An int, or above 64 bits a row of the array that `SimHash.fingerprints` gives."""
    if isinstance(item, np.ndarray):
        return bits > 64 and item.dtype == np.uint64 and item.shape == (2,)
    return isinstance(item, int | numbers.Integral)


def is_fingerprint_array(items: object, bits: int) -> bool:
    """Whether `items` is an array or a Series that holds nothing else."""
    if not hasattr(items, "__array__") or np.ma.is_masked(items):
        return False
    array = np.asarray(items)
    if array.ndim == 1:
        return array.dtype.kind in "iu"
    return bits > 64 and array.dtype == np.uint64 and array.shape[1:] == (2,)


def as_words(fingerprints: Any, bits: int) -> Words:
    """The rows of fingerprints that must fit `bits` bits. With 64, signed ones are taken too."""
    if is_fingerprint_array(fingerprints, bits) and np.ndim(fingerprints) == 2:
        return check_width(np.require(fingerprints, requirements=["C", "A"]), bits)
    batch = as_batch(fingerprints, "fingerprints")
    if isinstance(batch, list):
        values = [item if type(item) is int else _as_int(item, bits) for item in batch]
        _check_range(min(values, default=0), max(values, default=0), bits)
        low = np.array([value & 2**64 - 1 for value in values], np.uint64)
        high = np.array([value >> 64 for value in values] if bits > 64 else [], np.uint64)
    else:
        if bits != 64:
            _check_range(int(batch.min(initial=0)), int(batch.max(initial=0)), bits)
        low, high = batch.view(np.uint64), np.zeros(len(batch) if bits > 64 else 0, np.uint64)
    return np.column_stack([low, high]) if bits > 64 else low.reshape(-1, 1)


def check_width(words: Words, bits: int) -> Words:
    """`words`, if no fingerprint among them has more than `bits` bits."""
    if bits % 64:
        _check_range(0, int(words[:, -1].max(initial=0)) << bits - bits % 64, bits)
    return words


def _as_int(item: Any, bits: int) -> int:
    if not is_fingerprint(item, bits):
        raise TypeError(f"a fingerprint must be an int, not {show(item)}")
    return int(item[0]) | int(item[1]) << 64 if isinstance(item, np.ndarray) else int(item)


def _check_range(least: int, most: int, bits: int) -> None:
    for value in least, most:
        check_int(f"a fingerprint of {bits} bits", value, -(2**63) * (bits == 64), 2**bits - 1)
