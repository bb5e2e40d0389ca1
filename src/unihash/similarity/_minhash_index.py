"""MinHashIndex: approximate search among sets by Jaccard similarity."""

import functools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash import MinHash
from unihash._base.checks import show
from unihash._base.exports import exported
from unihash._inputs.encodings import looks_like_signature
from unihash._inputs.rows import read_items
from unihash._storage.state import State
from unihash.families import HashFamily
from unihash.similarity._banded_index import BandedIndex
from unihash.similarity._banding import choose_banding
from unihash.similarity._engine.directory import DirectoryOptions, TableClass
from unihash.similarity._engine.metrics import Disagreement, NegatedJaccard
from unihash.similarity._engine.rows import Rows, signature_row, signature_rows
from unihash.similarity._engine.self_join import stream_pairs
from unihash.similarity._items import read_mixed, warn_of_unparsed

_PLAIN_ITEMS = {str, list, tuple, set, frozenset}
_FEATURES_A_PAIR = 2**10  # a larger set counts as several pairs, so that Ctrl-C is seen in time


@exported()
class MinHashIndex(BandedIndex[Any]):
    """A MinHash LSH index that finds sets with a Jaccard similarity of `threshold` or more.

    An item is a text, an iterable of features, or a precomputed signature: a uint32 array, as
    `MinHash.signature` and `MinHash.parse` return. An item without features is stored, but matches
    nothing. See `NearIndex` for the methods.

    Similarity is estimated from the signatures, and the distance of a match is 1 minus that
    estimate. The estimate can be too high or too low, so only about half of the pairs exactly at
    the threshold are reported. To get nearly all of them, set the threshold somewhat lower.

    Args:
        threshold: The minimum estimated Jaccard similarity of a match, in (0, 1].
        recall: The minimum probability that a pair of similarity `threshold` becomes a candidate,
            in (0, 1). A candidate is reported only if its estimate reaches the threshold.
        minhash: Computes the signatures. None means `MinHash()`.
        bands: The number of LSH bands. None lets `choose_banding` pick it.
        rows: The number of hash values per band. None lets `choose_banding` pick it. If you give
            both `bands` and `rows`, `recall` has no effect.
        table: The `Table` class that maps bands to their buckets. None means `IntTable`.
        family: The hash family of that table, which must accept ints. `table` and `family` affect
            speed and memory, never results. Features are hashed by the family of `minhash`.
    """

    __slots__ = ("_minhash", "_threshold")

    _kind = "MinHashIndex"

    def __init__(
        self,
        threshold: float = 0.8,
        *,
        recall: float = 0.95,
        minhash: MinHash | None = None,
        bands: int | None = None,
        rows: int | None = None,
        table: TableClass | None = None,
        family: HashFamily | None = None,
    ) -> None:
        if not isinstance(minhash, MinHash | None):
            raise TypeError(f"minhash must be a MinHash, not {show(minhash)}")
        self._minhash = MinHash() if minhash is None else minhash
        size = self._minhash.size
        banding = choose_banding(threshold, recall, size, bands=bands, rows=rows)
        self._threshold = float(threshold)
        agreeing = math.ceil(self._threshold * size - 1e-9)  # 0.07 * 100 is a little above 7
        metric = Disagreement((size - agreeing) / size)
        self._open_banded(metric, banding, DirectoryOptions(table, family))

    @property
    def threshold(self) -> float:
        """The minimum Jaccard similarity of a match, as estimated from the signatures."""
        return self._threshold

    @property
    def minhash(self) -> MinHash:
        """The `MinHash` that computes the signatures of items."""
        return self._minhash

    def candidate_probability(self, similarity: float) -> float:
        """Returns the probability that sets of this Jaccard similarity become a candidate pair."""
        return self._banding.probability(similarity)

    def _exact_pairs(
        self,
        items: list[Any],
        codes: NDArray[np.uint32],
        split: int | None,
        wanted: NDArray[np.bool_] | None,
    ) -> Iterator[tuple[int, NDArray[np.void]]]:
        """For `dedupe`: `stream_pairs` by exact Jaccard, of items that are not stored."""
        starts, hashes, _ = self._minhash._reader.tally(items, counts=False)
        rows = Rows(np.column_stack([starts[:-1], starts[1:]]), codes)
        costs = 1 + np.diff(starts) // _FEATURES_A_PAIR
        return stream_pairs(NegatedJaccard(-self._threshold, hashes), rows, costs, split, wanted)

    def _read(self, items: Iterable[Any], threads: int = 1) -> Rows:
        if isinstance(items, np.ndarray) and _is_signature(items):
            if items.ndim != 2:
                raise ValueError(
                    f"signatures must have two dimensions, not the shape {items.shape}"
                )
            self._check_shape(items.shape[1:])
            return self._rows(np.require(items, requirements=["C", "A"]), threads)
        batch, signature = read_items(items, "items"), (np.uint32, self._minhash.size)
        sketch = functools.partial(self._sketch, threads=threads)
        return read_mixed(batch, signature, _is_signature, self._read_finished, sketch)

    def _read_one(self, item: Any) -> Rows:
        minhash, banding = self._minhash, self._banding
        if type(item) in _PLAIN_ITEMS and len(item) != minhash.size:  # so it is no signature
            return signature_row(minhash._sign_one(item), banding.bands, banding.rows)
        if _is_signature(item):
            return self._read_finished([item])
        return self._read([item])

    def _read_finished(self, signatures: list[Any]) -> Rows:
        for signature in signatures:
            self._check_shape(signature.shape)
        return self._rows(np.array(signatures))

    def _sketch(self, items: list[Any], threads: int) -> Rows:
        size = self._minhash.size
        warn_of_unparsed(items, lambda item: looks_like_signature(item, size), "minhash")
        return self._rows(self._minhash.signatures(items, threads=threads), threads)

    def _rows(self, signatures: NDArray[np.uint32], threads: int = 1) -> Rows:
        return signature_rows(signatures, self._banding.bands, self._banding.rows, threads)

    def _check_shape(self, shape: tuple[int, ...]) -> None:
        if shape != (self._minhash.size,):
            raise ValueError(
                f"a signature must have the shape ({self._minhash.size},), not {shape}. "
                "If these uint32 are features, pass them as a list"
            )

    def _definition(self) -> dict[str, Any]:
        banding = {"bands": self.bands, "rows": self.rows}
        return {"threshold": self._threshold, **banding, "minhash": self._minhash}

    def _describe(self, rows: Rows) -> dict[str, Any]:
        sketch = {"minhash": self._minhash._describe(), "signatures": rows.points}
        return self._definition() | sketch | self._engine.choice.describe()

    def _reopen(self, state: State, count: int) -> Rows:
        minhash, choice = (
            MinHash._from_description(state.part("minhash")),
            DirectoryOptions.restore(state),
        )
        MinHashIndex.__init__(
            self,
            state.field("threshold", float),
            minhash=minhash,
            bands=state.field("bands", int),
            rows=state.field("rows", int),
            table=choice.table,
            family=choice.family,
        )
        return self._rows(state.array("signatures", np.uint32, count, minhash.size))


def _is_signature(item: object) -> bool:
    return isinstance(item, np.ndarray) and item.dtype == np.uint32
