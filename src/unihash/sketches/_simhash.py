"""SimHash: fingerprints whose Hamming distance estimates the angle between bags of features."""

import numbers
from collections.abc import Iterable
from itertools import compress
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._inputs.containers import is_sparse
from unihash._inputs.encodings import is_one_value, parse_batch, parse_value, write_hex
from unihash._inputs.fingerprints import Words, int_of_words, word_count, words_of_ints
from unihash._inputs.rows import read_features, read_items
from unihash._text.feature_reader import Item
from unihash.sketches._sinks import MAX_WORDS, SimHashSink, feature_word
from unihash.sketches._sketch import Sketch


def _check_bits(bits: int) -> int:
    return check_int("bits", bits, 8, 64 * MAX_WORDS)


@exported()
@attrs.frozen(getstate_setstate=False)
class SimHash(Sketch):
    """Computes SimHash fingerprints, whose Hamming distance estimates the angle between items.

    An item is a text, an iterable of features, or a mapping of feature to weight. Without a
    mapping, a feature's weight is the number of times that it occurs.

    Each bit has a sum. A feature adds its weight to that sum if its hash has the bit set, and
    subtracts it if not. The fingerprint's bit is 1 if the exact sum is above 0. For two items with
    many features, each bit agrees with a probability near 1 - angle / pi, where the angle is that
    between their vectors of weights.

    A SimHash is immutable. Only fingerprints computed with equal arguments can be compared.

    Args:
        bits: The width of a fingerprint, from 8 to 512.
        shingler: Splits a text into features. None means `Shingler()`, for character 3-grams.
        family: The hash family that hashes the features. None means `ByValue()`.
        seed: Selects the hash function from the family. None draws a random seed.
    """

    _width_name = "bits"
    _max_words = MAX_WORDS  # for `hamming`, which may not import this package's modules

    bits: int = attrs.field(default=64, converter=_check_bits)

    def fingerprint(self, item: Item) -> int:
        """Returns the fingerprint of one item, as an int in `range(2**bits)`.

        An item without features has the fingerprint 0. Takes O(features).
        """
        return int_of_words(self._sketch([item])[0])

    def fingerprints(self, items: Iterable[Item], *, threads: int | None = 1) -> NDArray[np.uint64]:
        """Returns the fingerprints of all items, as a uint64 array.

        Up to 64 bits, it has one element per item. Above that, it has one row per item, with the
        least significant 64 bits first. `threads=None` uses every core.
        """
        words, _ = self._sketch(items, threads)
        return words if self.bits > 64 else words.reshape(-1)

    def parse(self, values: Any) -> Any:
        """Converts fingerprints from other formats to the array that `fingerprints` returns.

        Each may be an int, a hex string, bytes, a row of packed uint8, a row of bits, an ImageHash,
        or a row of uint64 as in `fingerprints`. The first hex digit, byte or bit is the most
        significant. Given a single fingerprint instead of a batch, it returns an int.
        """
        words, is_one = self._parse(values)
        if is_one:
            return int_of_words(words)
        return words if self.bits > 64 else words.reshape(-1)

    def to_hex(self, fingerprints: Any) -> Any:
        """Returns fingerprints as a list of hex strings, in the format of the ImageHash package.

        It accepts the same formats as `parse`. Given a single fingerprint, it returns one string.
        """
        words, is_one = self._parse(fingerprints)
        texts = write_hex(words, self.bits)
        return texts[0] if is_one else texts

    def _parse(self, values: Any) -> tuple[Words, bool]:
        if is_one_value(values, self.bits):
            return words_of_ints([parse_value(values, self.bits)], self.bits), True
        return parse_batch(values, self.bits), False

    def _sketch(
        self, items: Iterable[Item], threads: int | None = 1
    ) -> tuple[NDArray[np.uint64], NDArray[np.bool_]]:
        """A row of words for each item, and which items had no feature of any weight."""
        batch = read_items(items)
        words = np.empty((len(batch), word_count(self.bits)), np.uint64)
        empty = np.empty(len(batch), np.bool_)
        sinks = self._reader.read(
            batch, lambda part: SimHashSink(words[part], empty[part], part.start), threads
        )
        for sink in sinks:
            for row, word, doubtful in sink.doubts:
                settled = self._exact_bits(batch[row], word, doubtful)
                words[row, word] = int(words[row, word]) & ~doubtful | settled
        if spare := -self.bits % 64:
            words[:, -1] &= np.uint64(2**64 - 1 >> spare)
        return words, empty

    def _exact_bits(self, item: Any, word: int, mask: int) -> int:
        """The bits under `mask` of one word of a fingerprint, summed in integers."""
        item = read_features(item) if is_sparse(item) else item
        hashes = [feature_word(self._reader.hash_feature(feature), word) for feature in item]
        bits = np.unpackbits(np.array(hashes, np.uint64).view(np.uint8), bitorder="little")
        weights = _as_integers(item.values())
        total = sum(weights)
        return sum(
            1 << bit
            for bit in range(64)
            if mask >> bit & 1 and 2 * sum(compress(weights, bits[bit::64].tobytes())) > total
        )


def _as_integers(weights: Iterable[Any]) -> list[int]:
    """The weights times one positive factor that makes them all whole."""
    ratios = [
        (int(weight), 1)
        if isinstance(weight, numbers.Integral)
        else float(weight).as_integer_ratio()
        for weight in weights
    ]
    factor = max(denominator for _, denominator in ratios)  # all are powers of two
    return [numerator * (factor // denominator) for numerator, denominator in ratios]
