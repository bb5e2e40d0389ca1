"""The rotate-and-sort search for close fingerprints: fast and simple, but not exact."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._inputs.fingerprints import Words, as_words
from unihash.similarity._engine.hits import check_hits
from unihash.similarity._results import Pairs


@exported("unihash.similarity")
def rotate_and_sort(
    fingerprints: Iterable[Any],
    max_distance: int = 3,
    *,
    bits: int = 64,
    rotations: Iterable[int] | None = None,
    window: int = 1,
) -> Pairs:
    """Finds pairs of close fingerprints by rotating and sorting them, without an index.

    For each rotation, the fingerprints are rotated left and sorted, and each is compared with those
    that follow it. The result identifies fingerprints by their positions in the input. It has no
    false positives, but it misses a pair that no sort brings together. `SimHashIndex` misses none.

    Args:
        fingerprints: The fingerprints, as ints, rows of bools or ImageHash objects.
        max_distance: The maximum Hamming distance of a pair.
        bits: The width of a fingerprint, from 1 to 64.
        rotations: The numbers of bits to rotate by. None means all of `range(bits)`.
        window: How many of the following fingerprints each is compared with, from 1 to 1,024.
    """
    bits = check_int("bits", bits, 1, 64)
    max_distance = check_int("max_distance", max_distance, 0, bits)
    window = check_int("window", window, 1, 1024)
    shifts = range(bits) if rotations is None else rotations
    shifts = {check_int("a rotation", shift, 0, bits - 1) for shift in shifts}
    words = as_words(fingerprints, bits)[:, 0]
    found = np.empty(0, np.int64)  # each pair as earlier * len(words) + later
    for shift in shifts:
        rotated = words << np.uint64(shift) | words >> np.uint64((bits - shift) % bits)
        rotated &= np.uint64(2**bits - 1)
        order = np.argsort(rotated, kind="stable")
        rotated, batches = rotated[order], [found]
        for gap in range(1, min(window + 1, len(words))):
            differences: Any = rotated[:-gap] ^ rotated[gap:]
            near = np.flatnonzero(_popcount(differences) <= max_distance)
            first, second = order[near], order[near + gap]
            batches.append(np.minimum(first, second) * len(words) + np.maximum(first, second))
            check_hits(sum(map(len, batches)))
        found = np.unique(np.concatenate(batches))
    earlier, later = np.divmod(found, max(len(words), 1))
    return Pairs(earlier, later, _popcount(words[earlier] ^ words[later]).astype(np.int64))


def _popcount(words: Words) -> Words:
    """Sums of ever wider fields. NumPy has `bitwise_count` only from 2.0."""
    pairs, nibbles, octets, ones = (np.uint64((2**64 - 1) // part) for part in (3, 5, 17, 255))
    words = words - (words >> np.uint64(1) & pairs)
    words = (words & nibbles) + (words >> np.uint64(2) & nibbles)
    counts: Words = (words + (words >> np.uint64(4)) & octets) * ones >> np.uint64(56)
    return counts
