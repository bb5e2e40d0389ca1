"""The exact measures that the sketches estimate."""

import numbers
import operator
from collections.abc import Hashable, Iterable, Mapping, Set, Sized
from typing import Any

import numpy as np

from unihash import SimHash
from unihash._base.checks import check_many, show, warn
from unihash._base.everyday import spelling
from unihash._base.exports import exported
from unihash._inputs.containers import PYTHON_COLLECTIONS
from unihash._inputs.encodings import looks_encoded
from unihash._inputs.fingerprints import (
    bool_row,
    int_of_bits,
    int_of_words,
    is_image_hash,
    is_word_row,
)
from unihash._inputs.pairs import iterable_of
from unihash._inputs.times import TIME_TYPES, is_same_time


@exported()
def jaccard(a: Iterable[Hashable], b: Iterable[Hashable]) -> float:
    """Returns the exact Jaccard similarity of two collections, or 0 if both are empty.

    This is the size of their intersection divided by the size of their union. A string raises
    TypeError, because it would be read as a set of characters: pass its `shingles` instead.
    """
    check_many("a", a)
    check_many("b", b)
    first, second = set(iterable_of(a, "a")), set(iterable_of(b, "b"))
    shared = len(first & second)
    if not {type(a), type(b)} <= PYTHON_COLLECTIONS:  # a column may hold a time in another type
        shared += len(_times_in(first - second) & _times_in(second - first))
    return shared / (len(first) + len(second) - shared) if shared else 0.0


def _times_in(keys: set[Any]) -> set[Any]:
    return {spelling(key) for key in keys if isinstance(key, TIME_TYPES)} - {None}


@exported()
def hamming(a: Any, b: Any) -> int:
    """Returns the Hamming distance between two fingerprints, or two sequences of equal length.

    For fingerprints it counts the bits that differ. A fingerprint is an int, an ImageHash, or an
    array of 2 to 8 uint64, like a row of `SimHash.fingerprints` above 64 bits. A negative int, down
    to -2**63, is read as 64-bit two's complement.

    For any other sequences it counts the positions that differ. To count the bits of hex strings or
    packed bytes, convert them with `SimHash.parse` first.
    """
    if _is_fingerprint(a) and _is_fingerprint(b):
        if isinstance(a, Sized) and type(a) is type(b):
            _check_lengths(a, b)
        return (_bits(a) ^ _bits(b)).bit_count()
    if not (_is_sequence(a) and _is_sequence(b)) or {type(a), type(b)} == {str, bytes}:
        raise TypeError(
            "hamming takes two fingerprints or two sequences of the same kind, "
            f"not {show(a)} and {show(b)}"
        )
    if all(looks_encoded(each) and not _holds_bits(each) for each in (a, b)):
        warn(
            "hamming counts the characters or bytes that differ here: if these are fingerprints, "
            "pass each through SimHash(bits).parse() to count bits"
        )
    a, b = iterable_of(a, "a"), iterable_of(b, "b")
    _check_lengths(a, b)
    return sum(1 for x, y in zip(a, b, strict=True) if x != y and not is_same_time(x, y))


def _check_lengths(a: Sized, b: Sized) -> None:
    if len(a) != len(b):
        raise ValueError(f"the sequences must have the same length, not {len(a)} and {len(b)}")


def _holds_bits(sequence: Any) -> bool:
    return set(np.ravel(list(sequence)).tolist()) <= {0, 1, "0", "1"}


def _is_fingerprint(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.size <= SimHash._max_words and is_word_row(value, 64 * value.size)
    return isinstance(value, numbers.Integral) or is_image_hash(value)


def _is_sequence(value: object) -> bool:
    return isinstance(value, Sized) and not isinstance(value, Set | Mapping)


def _bits(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return int_of_words(value)
    if not isinstance(value, int) and (bools := bool_row(value)) is not None:
        return int_of_bits(bools)
    number = operator.index(value)
    if number < -(2**63):
        raise ValueError(f"{show(number)} is too negative for a fingerprint: the minimum is -2**63")
    return number + 2**64 if number < 0 else number
