"""Which bits of a code make each band, and which buckets a query reads."""

import functools
import itertools
import math
from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

_MOST_BLOCKS = 16
_MOST_PROBES = 4096
_LEAST_WIDTH = 8

# Nanoseconds, measured roughly. They decide only how fast the answer comes.
_PROBE_COST = 25.0
_TAG_COST = 0.25
_CHECK_COST = 10.0
_SCAN_COST = 0.3  # a word


@attrs.frozen(eq=False)
class BandLayout:
    """What the compiled buckets read.

    bands: a row of (offset, width, radius) for each, in bits.
    probes: each bucket that a query reads, as its band times 2**32 plus the bits to flip.
    """

    bands: NDArray[np.uint32]
    probes: NDArray[np.int64]

    def flips(self, band: int) -> list[int]:
        """The bits to flip in a bucket's key to reach each other one within the band's radius."""
        _, width, radius = self.bands[band].tolist()
        return _flips(width, radius)


def _flips(width: int, radius: int) -> list[int]:
    return [
        sum(1 << bit for bit in flipped)
        for count in range(1, radius + 1)
        for flipped in itertools.combinations(range(width), count)
    ]


def _layout(stride: int, width: int, radii: Sequence[int]) -> BandLayout:
    probes = [
        band << 32 | flip
        for band, radius in enumerate(radii)
        for flip in [0, *_flips(width, radius)]
    ]
    bands = [(band * stride, width, radius) for band, radius in enumerate(radii)]
    return BandLayout(np.array(bands, np.uint32), np.array(probes, np.int64))


@functools.lru_cache(maxsize=16)
def whole_codes(bands: int) -> BandLayout:
    """Each band is one 32-bit code, which must be equal."""
    return _layout(32, 32, [0] * bands)


@functools.lru_cache(maxsize=256)
def choose_blocks(bits: int, distance: int, size_bits: int, shun_scan: bool) -> BandLayout | None:
    """The fastest blocks for fingerprints whose number has `size_bits` bits, or None to scan.

    The blocks are disjoint, and their radii plus one each add up to `distance + 1`. So two
    fingerprints that are beyond the radius in every block are beyond the distance: none is missed.
    With `shun_scan`, a scan is chosen only where blocks would read half of the entries anyway.
    """
    size = 0.75 * 2**size_bits
    passing_tags = _ball(32, distance) / 2**32
    best, least = None, math.inf if shun_scan else _SCAN_COST * size * math.ceil(bits / 64)
    for blocks in range(1, min(distance + 1, _MOST_BLOCKS, bits) + 1):
        # Buckets of under 8 entries would cost table memory, and save no cache miss.
        width = min(bits // blocks, max(size_bits - 4, _LEAST_WIDTH))
        radii = [(distance - block) // blocks for block in range(blocks)]
        probes = sum(_ball(width, radius) for radius in radii)
        share = probes / 2**width
        cost = probes * _PROBE_COST + share * size * (_TAG_COST + passing_tags * _CHECK_COST)
        if probes <= _MOST_PROBES and share < 0.5 and cost < least:
            best, least = (bits // blocks, width, radii), cost
    return None if best is None else _layout(*best)


def _ball(width: int, radius: int) -> int:
    """The number of words of `width` bits within `radius` of one."""
    return sum(math.comb(width, flips) for flips in range(radius + 1))
