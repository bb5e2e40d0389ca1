"""The distinct texts that the methods compare."""

import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from unihash._base.arrays import Ints
from unihash._text.normalization import normalize

BLANK = -1
# About 80 words. Past that, two texts share most of their character 3-grams by chance.
LONGEST_SHORT = 500


def collapse(texts: Sequence[str]) -> tuple[list[str], Ints]:
    """The distinct texts in order of appearance, and for each text its place there or BLANK."""
    distinct: list[str] = []
    place_of = {"": BLANK}
    places = []
    for text in texts:
        # Long texts that differ only in case or spacing are left for the search to pair.
        is_long = len(text) > LONGEST_SHORT and normalize(text[:64])
        place = place_of.setdefault(text if is_long else normalize(text), len(distinct))
        if place == len(distinct):
            distinct.append(text)
        places.append(place)
    return distinct, np.array(places, np.int64)


def long_majority(texts: Iterable[str]) -> int:
    """By how many the long texts outnumber the short ones. Parts of a corpus can be summed."""
    lengths = np.fromiter(map(len, itertools.filterfalse(str.isspace, texts)), np.int64)
    return int(2 * np.count_nonzero(lengths > LONGEST_SHORT) - np.count_nonzero(lengths))
