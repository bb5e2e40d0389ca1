"""The smallest Bloom filter that meets an error rate, by the exact rate of the blocked layout.

The textbook formula assumes that a key's bits are independent. In one block they are not, since
some blocks get more keys than others, and a filter of the textbook size would miss its rate.
"""

import bisect
import functools
import math
from typing import NamedTuple

LANES = (1, 2, 4, 8)
MAX_SEGMENTS = 8
_MAX_BLOCKS = 2**56


class BloomShape(NamedTuple):
    """A key sets one bit in each of the `lanes` words of one block in each segment."""

    segments: int
    blocks: int
    lanes: int


def expected_rate(shape: BloomShape, keys: int) -> float:
    """The chance of a false positive after `keys` keys, if their bits are chosen at random.

    A key clears i given bits, one in each of i lanes of a block, unless it picks that block and one
    of them. Inclusion and exclusion over i gives the chance that all are set, in one segment.
    """
    in_segment = math.fsum(
        (-1) ** i
        * math.comb(shape.lanes, i)
        * math.exp(keys * math.log1p(((63 / 64) ** i - 1) / shape.blocks))
        for i in range(shape.lanes + 1)
    )
    return (in_segment + 1e-12) ** shape.segments  # more than the sum can lose to rounding


@functools.lru_cache(maxsize=64)
def shape_for(capacity: int, error_rate: float) -> BloomShape:
    """Of the shapes that meet the rate, the smallest; a further segment has to save a tenth."""
    fewest = [_fewest_blocks(1, lanes, capacity, error_rate) for lanes in LANES]
    fewest += [
        _fewest_blocks(segments, LANES[-1], capacity, error_rate)
        for segments in range(2, MAX_SEGMENTS + 1)
    ]
    return min(fewest, key=lambda shape: math.prod(shape) * 1.1**shape.segments)


def _fewest_blocks(segments: int, lanes: int, capacity: int, error_rate: float) -> BloomShape:
    def is_enough(blocks: int) -> bool:
        # The rate of one filter strays from the expected one, by about 1 / sqrt(blocks) of it.
        margin = 1.03 + 2 * math.sqrt(segments / blocks)
        return expected_rate(BloomShape(segments, blocks, lanes), capacity) * margin <= error_rate

    return BloomShape(
        segments, 1 + bisect.bisect(range(1, _MAX_BLOCKS), False, key=is_enough), lanes
    )
