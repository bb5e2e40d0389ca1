"""The arrays of a minimal perfect hash: how they are built from words, and read from a file.

The levels number their slots one after another, and the few words that the last one bumps come
after those. Level 0 has one slot for each key. `Spares` sends each later slot to one that level 0
left free. docs/file-format.md has the lookup in full.
"""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._perfect.levels_c import place_level
from unihash._perfect.minimal_hash_c import MOST_LEVELS, SAMPLE_EVERY
from unihash._storage.state import State

MAX_KEYS = 2**32 - 1

# Measured on 10**6 keys: 3.75, 4 and 4.5 keys a bucket bump 2.4%, 3.2% and 5.2% of the keys, whose
# lookups are slow, and take 2.39, 2.33 and 2.28 bits a key.
_BUCKET_KEYS = 4
_PART_KEYS = 2**15  # its words fit the second-level cache twice
_FEW_WORDS = 16  # are smaller as they are than as one more level


class SharedWordError(Exception):
    """Two keys have the word `args[0]`, so no pilot can separate them."""


@attrs.frozen(eq=False)
class Spares:
    """A rising list of slots in Elias-Fano coding: the low bits as they are, the rest in unary."""

    low_bits: int
    lows: NDArray[np.uint8]
    highs: NDArray[np.uint8]
    samples: NDArray[np.uint32]  # the high part of one slot in SAMPLE_EVERY

    @classmethod
    def encode(cls, slots: NDArray[np.int64], size: int) -> "Spares":
        low_bits = max(1, size // max(1, len(slots))).bit_length() - 1
        lows = np.unpackbits(
            slots.astype(np.uint32).view(np.uint8).reshape(-1, 4), 1, low_bits, "little"
        )
        highs = slots >> low_bits
        unary = np.zeros((size >> low_bits) + len(slots), np.uint8)
        unary[highs + np.arange(len(slots))] = 1
        samples = highs[::SAMPLE_EVERY].astype(np.uint32)
        return cls(low_bits, _packed(lows), _packed(unary), samples)

    @classmethod
    def restore(cls, state: State, count: int, size: int) -> "Spares":
        low_bits = state.integer("low_bits", 0, 32)
        return cls(
            low_bits,
            state.array("lows", np.uint8, _packed_size(count * low_bits)),
            state.array("highs", np.uint8, _packed_size((size >> low_bits) + count)),
            state.array("samples", np.uint32, -(-count // SAMPLE_EVERY)),
        )


def _packed_size(bits: int) -> int:
    """With 8 spare bytes, so that a word can be read at any bit."""
    return -(-bits // 8) + 8


def _packed(bits: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return np.append(np.packbits(bits, bitorder="little"), np.zeros(8, np.uint8))


@attrs.frozen(eq=False)
class Levels:
    """All that a lookup needs but for the family."""

    size: int
    levels: list[list[int]]  # the slots, parts and buckets in a part of each
    pilots: NDArray[np.uint8]
    last_words: NDArray[np.uint64]  # sorted
    spares: Spares

    @classmethod
    def build(cls, words: NDArray[np.uint64]) -> "Levels":
        size = len(words)
        levels: list[list[int]] = []
        pilots, taken = [np.empty(0, np.uint8)], []
        while len(words) > _FEW_WORDS and len(levels) < MOST_LEVELS:
            parts = max(1, round(len(words) / _PART_KEYS))
            shape = [len(words), parts, -(-len(words) // (parts * _BUCKET_KEYS))]
            level_pilots, level_taken, words = place_level(words, len(levels), *shape[1:])
            words = _sorted_distinct(words)  # equal words are always bumped
            levels.append(shape)
            pilots.append(level_pilots)
            taken.append(level_taken)
        last_words = _sorted_distinct(words)
        taken.append(np.ones(len(last_words), np.uint8))

        free = np.flatnonzero(taken[0] == 0)
        later = np.concatenate([np.empty(0, np.uint8), *taken[1:]])
        # A later slot that no key has repeats its neighbour, which costs the least.
        targets = free[np.maximum(later.cumsum(dtype=np.int64) - 1, 0)]
        return cls(size, levels, np.concatenate(pilots), last_words, Spares.encode(targets, size))

    @classmethod
    def restore(cls, state: State) -> "Levels":
        """Checks every number by which a lookup finds its way, and no array's contents."""
        size = state.integer("size", 0, MAX_KEYS)
        levels = state.field("levels", list)
        state.require(len(levels) <= MOST_LEVELS, "it has too many levels")
        for level in levels:
            slots, parts, part_buckets = level
            state.require(
                all(type(number) is int for number in level)
                and 1 <= parts <= slots <= size
                and 1 <= part_buckets <= slots // parts,
                "a level has an impossible shape",
            )
        pilots = state.array("pilots", np.uint8, sum(level[1] * level[2] for level in levels))
        last_words = state.array("last_words", np.uint64)
        first, *later = [level[0] for level in levels] + [len(last_words)]
        state.require(first == size, "its first level does not match its number of keys")
        spares = Spares.restore(state.part("spares"), sum(later), size)
        return cls(size, levels, pilots, last_words, spares)

    def state(self) -> dict[str, Any]:
        return attrs.asdict(self)

    @property
    def nbytes(self) -> int:
        spares = self.spares
        arrays = self.pilots, self.last_words, spares.lows, spares.highs, spares.samples
        return sum(array.nbytes for array in arrays) + 3 * 8 * len(self.levels)


def _sorted_distinct(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    words = np.sort(words)
    repeated = np.flatnonzero(words[1:] == words[:-1])
    if len(repeated):
        raise SharedWordError(words[repeated[0]])
    return words
