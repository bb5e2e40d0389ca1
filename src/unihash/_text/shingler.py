"""Shingles as Python objects. The sketches read the same ones in compiled code."""

from typing import Any, Literal

import attrs

from unihash._base.checks import check_flag, check_int, show
from unihash._base.exports import exported
from unihash._base.limits import check_memory
from unihash._inputs.errors import described
from unihash._text.normalization import normalize
from unihash._text.shingle_hasher import MAX_SHINGLE_SIZE

Unit = Literal["char", "word"]

_PAD = "$"
_BYTES_PER_OBJECT = 56


def _check_size(size: int) -> int:
    return check_int("size", size, 1, MAX_SHINGLE_SIZE)


def _check_unit(unit: Unit) -> Unit:
    if unit not in ("char", "word"):
        raise ValueError(f'unit must be "char" or "word", not {show(unit)}')
    return unit


def _check_normalize(flag: bool) -> bool:
    return check_flag("normalize", flag)


def _check_text(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"text must be a str, not {described(text)}")
    return str.__str__(text)


def _runs(text: str, size: int, unit: Unit, padding: int = 0) -> list[Any]:
    """Every run of `size` units. A text that is shorter, yet not empty, is one run."""
    units: Any = text if unit == "char" else tuple(text.split())
    if not units or size == 1:
        return list(units)
    edge = (_PAD if unit == "char" else (_PAD,)) * padding
    units = edge + units + edge
    count = max(len(units) - size, 0) + 1
    check_memory("a list of these shingles", count * (_BYTES_PER_OBJECT + size))
    return [units[start : start + size] for start in range(count)]


@exported()
def shingles(text: str, size: int = 3, *, unit: Unit = "char", pad: bool = False) -> set[Any]:
    """Returns the set of shingles (n-grams) of a text, without normalising it.

    A text that is shorter than `size` is one shingle, and an empty text has none. Takes O(len(text)
    * size).

    Args:
        text: The text to split.
        size: The number of characters or words in a shingle, from 1 to 1,000.
        unit: "char" or "word". Words are split as by `str.split`, and a shingle of several words is
            a tuple.
        pad: Whether to add `size - 1` copies of "$" at each end first.
    """
    size = _check_size(size)
    padding = size - 1 if check_flag("pad", pad) else 0
    return set(_runs(_check_text(text), size, _check_unit(unit), padding))


@exported()
@attrs.frozen
class Shingler:
    """Splits a text into shingles (n-grams), which sketches and `FeatureHasher` use as features.

    Args:
        size: The number of characters or words in a shingle, from 1 to 1,000.
        unit: "char" or "word". A shingle of several words is a tuple.
        normalize: Whether to normalise the text first. This drops invisible characters, applies
            NFKC and case folding, replaces each run of punctuation and whitespace with one space,
            and trims the ends. With `unit="word"`, each letter of a script that is written without
            spaces, such as Chinese or Thai, becomes a word together with its combining marks.
    """

    size: int = attrs.field(default=3, converter=_check_size)
    unit: Unit = attrs.field(default="char", converter=_check_unit)
    normalize: bool = attrs.field(default=True, converter=_check_normalize)

    def __call__(self, text: str) -> list[Any]:
        """Returns the shingles of `text` in order, including repeats. Takes O(len(text) * size)."""
        text = _check_text(text)
        if self.normalize:
            text = normalize(text, self.unit == "word")
        return _runs(text, self.size, self.unit)
