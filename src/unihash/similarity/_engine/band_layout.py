"""Which bits of a code make each band, and which buckets a query reads.

A fingerprint is cut into blocks, whose radii plus one each add up to more than the distance. Two
fingerprints within the distance are then within the radius in some block (the pigeonhole
principle). More is true if the blocks are read as a ring. Give each block the excess of its
differing bits over its radius plus one. The excesses add up to less than 0, so from the block after
their last highest partial sum, all partial sums are below 0 (the cycle lemma). From that block on,
every run of blocks thus differs in fewer bits than the sum of their radii plus one each.

A band's key is the first bits of its block, and its tag is the next 32 bits around the ring. Its
allowance is that bound for the blocks which the key and the tag reach into.
"""

import functools
import itertools
import math
from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

_MOST_BLOCKS = 16  # or one for each 16 bits, if that is more
_MOST_PROBES = 4096
_LEAST_WIDTH = 8
_TAG_BITS = 32

# Nanoseconds, measured roughly. They decide only how fast the answer comes.
_PROBE_COST = 25.0
TAG_COST = 0.25
CHECK_COST = 10.0
MARK_COST = 2.0  # a member of a bucket without tags
SCAN_COST = 0.025  # a byte


@attrs.frozen(eq=False)
class BandLayout:
    """What the compiled buckets read.

    bands: a row of (offset, width, radius, allowance) for each, in bits.
    probes: each bucket that a query reads, as its band times 2**32 plus the bits to flip.
    tag_limits: for each probe, the most bits in which the tag of a match differs.
    blocks: how fingerprints are cut, or None if each band is a whole code.
    """

    bands: NDArray[np.uint32]
    probes: NDArray[np.int64]
    tag_limits: NDArray[np.int32]
    blocks: "Blocks | None" = None

    def flips(self, band: int) -> list[int]:
        """The bits to flip in a bucket's key to reach each other one within the band's radius."""
        _, width, radius, _ = self.bands[band].tolist()
        return _flips(width, radius)


@attrs.frozen
class Blocks:
    """`count` blocks of `stride` bits, of which the first `width` are the key of a bucket."""

    count: int
    stride: int
    width: int

    @property
    def ring_bits(self) -> int:
        return self.count * self.stride

    @property
    def tag_bits(self) -> int:
        return min(_TAG_BITS, self.ring_bits - self.width)

    def radii(self, distance: int) -> list[int]:
        """`distance` must be at least `count - 1`."""
        return [(distance - block) // self.count for block in range(self.count)]

    def allowance(self, radii: Sequence[int], block: int) -> int:
        reached = range(block, block + math.ceil((self.width + self.tag_bits) / self.stride))
        return sum(radii[each % self.count] + 1 for each in reached) - 1

    def cost(self, distance: int, size: float) -> float:
        """Of a query among random fingerprints. It is infinite if half of them would be read."""
        radii = self.radii(distance)
        probes = sum(_ball(self.width, radius) for radius in radii)
        share = probes / 2**self.width
        if probes > _MOST_PROBES or share >= 0.5:
            return math.inf
        passing = _ball(self.tag_bits, self.allowance(radii, 0) - radii[0]) / (1 << self.tag_bits)
        return float(probes * _PROBE_COST + share * size * (TAG_COST + passing * CHECK_COST))


def scan_cost(bits: int, size: float) -> float:
    return SCAN_COST * size * 8 * math.ceil(bits / 64)


@functools.lru_cache(maxsize=16)
def whole_codes(bands: int) -> BandLayout:
    """Each band is one 32-bit code, which must be equal."""
    return _layout([(32 * band, 32, 0, 0) for band in range(bands)], None)


@functools.lru_cache(maxsize=256)
def block_layout(blocks: Blocks, distance: int) -> BandLayout:
    """The buckets that hold all the fingerprints within `distance` of a query."""
    radii = blocks.radii(distance)
    bands = [
        (block * blocks.stride, blocks.width, radius, blocks.allowance(radii, block))
        for block, radius in enumerate(radii)
    ]
    return _layout(bands, blocks)


@functools.lru_cache(maxsize=256)
def choose_blocks(bits: int, distance: int, size_bits: int, shun_scan: bool) -> BandLayout | None:
    """The fastest blocks for fingerprints whose number has `size_bits` bits, or None to scan.

    With `shun_scan`, a scan is chosen only where blocks would read half of the entries anyway.
    """
    size = 0.75 * 2**size_bits
    # Buckets of under 8 entries would cost table memory, and save no cache miss.
    most_width = max(size_bits - 4, _LEAST_WIDTH)
    counts = range(1, min(distance + 1, max(_MOST_BLOCKS, bits // 16), bits) + 1)
    options = [Blocks(count, bits // count, min(bits // count, most_width)) for count in counts]
    best = min(options, key=lambda blocks: blocks.cost(distance, size))
    is_better = best.cost(distance, size) < (math.inf if shun_scan else scan_cost(bits, size))
    return block_layout(best, distance) if is_better else None


def _layout(bands: Sequence[tuple[int, int, int, int]], blocks: Blocks | None) -> BandLayout:
    probes, tag_limits = zip(
        *[
            (band << 32 | flip, allowance - flip.bit_count())
            for band, (_, width, radius, allowance) in enumerate(bands)
            for flip in [0, *_flips(width, radius)]
        ],
        strict=True,
    )
    return BandLayout(
        np.array(bands, np.uint32),
        np.array(probes, np.int64),
        np.array(tag_limits, np.int32),
        blocks,
    )


def _flips(width: int, radius: int) -> list[int]:
    return [
        sum(1 << bit for bit in flipped)
        for count in range(1, radius + 1)
        for flipped in itertools.combinations(range(width), count)
    ]


@functools.lru_cache(maxsize=1024)
def _ball(width: int, radius: int) -> int:
    """The number of words of `width` bits within `radius` of one."""
    return sum(math.comb(width, flips) for flips in range(min(radius, width) + 1))
