"""MinHash: signatures whose agreement estimates the Jaccard similarity of sets."""

from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from unihash._base.checks import check_int, show
from unihash._base.exports import exported
from unihash._base.limits import check_memory
from unihash._base.seeds import SeedStream
from unihash._inputs.containers import is_sparse
from unihash._inputs.errors import in_row
from unihash._inputs.matrices import read_matrix
from unihash._inputs.rows import read_items
from unihash._text.feature_reader import Item
from unihash.sketches._sinks import LANES, MinHashSink
from unihash.sketches._sketch import Sketch

MAX_SIZE = 2**16
EMPTY = 2**32 - 1  # fills the signature of an item with no features, and is in no other


def _check_size(size: int) -> int:
    return check_int("size", size, 1, MAX_SIZE)


@exported()
@attrs.frozen(getstate_setstate=False)
class MinHash(Sketch):
    """Computes MinHash signatures, which estimate the Jaccard similarity of texts and sets.

    An item is a text or an iterable of features. Repeated features count once.

    Each position of a signature has its own permutation, multiplication by an odd number modulo
    2**32, and holds the minimum over the permuted hashes of all features. If those hashes are
    random, every feature is equally likely to be the minimum. So the probability that two
    signatures agree at a position is the Jaccard similarity of the sets. Hash collisions add at
    most n / 2**31 to it, for n features in the two sets together.

    A MinHash is immutable. Only signatures computed with equal arguments can be compared.

    Args:
        size: The number of values in a signature, from 1 to 65,536.
        shingler: Splits a text into features. None means `Shingler()`, for character 3-grams.
        family: The hash family that hashes the features. None means `ByValue()`.
        seed: Selects the hash function and the permutations. None draws a random seed.
    """

    _width_name = "size"

    size: int = attrs.field(default=128, converter=_check_size)
    _multipliers: bytes = attrs.field(init=False, eq=False, repr=False)

    @_multipliers.default
    def _draw_multipliers(self) -> bytes:
        words = SeedStream(self.seed, "minhash").words(self.size + -self.size % LANES)
        return (words.astype(np.uint32) | np.uint32(1)).tobytes()

    def signature(self, item: Item) -> NDArray[np.uint32]:
        """Returns the signature of one item, as a uint32 array of `size` values.

        The values are below 2**31, except that an item without features has 2**32 - 1 in every
        position. Takes O(features * size).
        """
        return np.frombuffer(self._sign_one(item), np.uint32)

    def signatures(self, items: Iterable[Item], *, threads: int | None = 1) -> NDArray[np.uint32]:
        """Returns an array with one signature per row. `threads=None` uses every core."""
        items = read_items(items)
        check_memory(f"an array of {len(items):,} signatures", 4 * len(items) * self.size)
        signatures = np.empty((len(items), self.size), np.uint32)
        self._reader.read(
            items,
            lambda part: MinHashSink(self._multipliers, signatures[part], self.size),
            threads,
            takes_weights=False,
        )
        return signatures

    def parse(self, values: Any) -> NDArray[np.uint32]:
        """Converts signatures that were stored as lists or another number type back to uint32.

        It takes one signature or a batch. A negative int is read as 32-bit two's complement.
        """
        numbers = read_matrix(values, "signatures")
        if numbers.shape == (0,):
            return np.empty((0, self.size), np.uint32)
        if is_sparse(numbers) or not (numbers.dtype.kind in "iu" or numbers.dtype == np.float64):
            raise TypeError(f"signatures must be dense rows of ints, not of {numbers.dtype}")
        if numbers.ndim > 2 or numbers.shape[-1:] != (self.size,):
            raise ValueError(
                f"a signature must have {self.size} values, but the input has shape {numbers.shape}"
            )
        fits = (numbers >= -(2**31)) & (numbers < 2**32) & (numbers == numbers.round())
        if not fits.all():
            error = ValueError(f"a signature must hold 32-bit ints, not {numbers[~fits][0]}")
            raise in_row(error, int(fits.argmin()) // self.size)
        return np.asarray(numbers.astype(np.int64).astype(np.uint32, order="C"))

    def jaccard(self, sig_a: ArrayLike, sig_b: ArrayLike) -> float:
        """Estimates the Jaccard similarity of two items from their signatures.

        Returns the fraction of positions at which they agree, or 0 if either item had no features.
        """
        first, second = self._checked("sig_a", sig_a), self._checked("sig_b", sig_b)
        return int(np.count_nonzero((first == second) & (first != EMPTY))) / self.size

    def _sign_one(self, item: Item) -> bytearray:
        signature = bytearray(4 * self.size)
        self._reader.read_one(item, MinHashSink(self._multipliers, signature, self.size), False)
        return signature

    def _checked(self, name: str, signature: ArrayLike) -> NDArray[np.integer]:
        values = np.asarray(signature)
        if values.dtype.kind not in "iu":
            raise TypeError(f"{name} must be a signature (an array of ints), not {show(signature)}")
        if values.shape != (self.size,):
            raise ValueError(f"{name} must have {self.size} values, but has shape {values.shape}")
        if values.dtype.kind == "i":  # stored as int32, EMPTY has become -1
            return np.where(values == -1, np.uint32(EMPTY), values)
        return values
