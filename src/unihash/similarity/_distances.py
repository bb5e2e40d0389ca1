"""The exact measures that the sketches estimate."""

import numbers
import operator
from collections.abc import Hashable, Iterable, Mapping, Set, Sized
from typing import Any

from unihash._base.checks import check_many, show
from unihash._base.exports import exported
from unihash._inputs.pairs import iterable_of


@exported()
def jaccard(a: Iterable[Hashable], b: Iterable[Hashable]) -> float:
    """The share of all their features that two collections have in common; 0 if both are empty.

    A text is refused, since it would be read letter by letter: pass its `shingles`.
    """
    check_many("a", a)
    check_many("b", b)
    first, second = set(iterable_of(a, "a")), set(iterable_of(b, "b"))
    shared = len(first & second)
    return shared / (len(first) + len(second) - shared) if shared else 0.0


@exported()
def hamming(a: Any, b: Any) -> int:
    """The bits in which two ints differ, or the places in which two sequences of one length do.

    A negative int, from -2**63, stands for its 64-bit word.
    """
    if isinstance(a, numbers.Integral) and isinstance(b, numbers.Integral):
        return (_bits(a) ^ _bits(b)).bit_count()
    if not (_is_sequence(a) and _is_sequence(b)) or {type(a), type(b)} == {str, bytes}:
        raise TypeError(
            f"hamming takes two ints or two like sequences, not {show(a)} and {show(b)}"
        )
    a, b = iterable_of(a, "a"), iterable_of(b, "b")
    if len(a) != len(b):
        raise ValueError(f"the sequences must have one length, not {len(a)} and {len(b)}")
    return sum(1 for x, y in zip(a, b, strict=True) if x != y)


def _is_sequence(value: object) -> bool:
    return isinstance(value, Sized) and not isinstance(value, Set | Mapping)


def _bits(value: numbers.Integral) -> int:
    number = operator.index(value)
    if number < -(2**63):
        raise ValueError(f"{show(number)} is negative, and does not fit a 64-bit word")
    return number + 2**64 if number < 0 else number
