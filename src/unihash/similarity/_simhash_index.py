"""SimHashIndex: exact search among fingerprints by Hamming distance."""

import functools
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash import SimHash
from unihash._base.checks import check_int, show
from unihash._base.exports import exported
from unihash._inputs.column import Column
from unihash._inputs.encodings import looks_encoded
from unihash._inputs.fingerprints import (
    as_words,
    check_width,
    int_of_words,
    is_fingerprint,
    word_count,
    words_of_matrix,
)
from unihash._inputs.rows import read_batch
from unihash._storage.state import State
from unihash.families import HashFamily
from unihash.similarity._engine.band_layout import BandLayout, choose_blocks
from unihash.similarity._engine.directory import DirectoryOptions, TableClass
from unihash.similarity._engine.metrics import Hamming
from unihash.similarity._engine.rows import BLANK, Rows, fingerprint_row
from unihash.similarity._index import NearIndex
from unihash.similarity._items import read_mixed, states_of, warn_of_unparsed


@exported()
class SimHashIndex(NearIndex[Any]):
    """An exact index that finds all fingerprints within Hamming distance `max_distance` of a query.

    An item is a text, an iterable of features, a mapping of feature to weight, or a precomputed
    fingerprint: an int, a row of bools, an ImageHash, or what `SimHash.parse` returns. An item
    without features is stored, but matches nothing. See `NearIndex` for the methods.

    Fingerprints are split into blocks, so that two within the distance are equal, or nearly equal,
    in at least one block. With 64 bits, distance 3 and n random entries, a query reads 4 buckets of
    at most about max(16, n / 2**16) entries each. Where a linear scan is faster, as in a small
    index, it scans instead.

    Args:
        max_distance: The maximum number of bits in which a match differs from the query.
        bits: The width of a fingerprint, from 8 to 512. None means that of `simhash`, or else 64.
        simhash: Computes the fingerprints. None means `SimHash(bits)`.
        table: The `Table` class that maps blocks to their buckets. None means `IntTable`.
        family: The hash family of that table, which must accept ints. `table` and `family` affect
            speed and memory, never results. Features are hashed by the family of `simhash`.
    """

    __slots__ = ("_max_distance", "_simhash")

    _kind = "SimHashIndex"
    _distance_type = np.int64

    def __init__(
        self,
        max_distance: int = 3,
        *,
        bits: int | None = None,
        simhash: SimHash | None = None,
        table: TableClass | None = None,
        family: HashFamily | None = None,
    ) -> None:
        if not isinstance(simhash, SimHash | None):
            raise TypeError(f"simhash must be a SimHash, not {show(simhash)}")
        self._simhash = simhash or (SimHash() if bits is None else SimHash(bits))
        if bits not in (None, self._simhash.bits):
            raise ValueError(f"bits is {show(bits)}, but the simhash has {self._simhash.bits}")
        bits = self._simhash.bits
        self._max_distance = distance = check_int("max_distance", max_distance, 0, bits)
        choice = DirectoryOptions(table, family)
        self._open(
            Hamming(distance),
            lambda size: choose_blocks(bits, distance, size.bit_length(), choice.runs_users_code),
            choice,
        )

    @property
    def max_distance(self) -> int:
        """The maximum number of bits in which a match differs from the query."""
        return self._max_distance

    @property
    def bits(self) -> int:
        """The number of bits in a fingerprint."""
        return self._simhash.bits

    @property
    def simhash(self) -> SimHash:
        """The `SimHash` that computes the fingerprints of items."""
        return self._simhash

    def _read(self, items: Iterable[Any], threads: int = 1) -> Rows:
        bits = self._simhash.bits
        if (words := words_of_matrix(items, bits)) is not None:
            return Rows(words)
        batch = read_batch(items)
        if isinstance(batch, Column):
            if batch.ints is not None:
                return self._read_finished(batch)
            batch = batch.tolist()
        is_finished = functools.partial(is_fingerprint, bits=bits)
        return read_mixed(
            batch,
            (np.uint64, word_count(bits)),
            is_finished,
            self._read_finished,
            functools.partial(self._sketch, threads=threads),
        )

    def _read_one(self, item: Any) -> Rows:
        bits = self._simhash.bits
        if (type(item) is int or type(item) is np.uint64) and not int(item) >> bits:
            return fingerprint_row(int(item), word_count(bits))
        return self._sketch([item]) if type(item) is str else self._read([item])

    def _read_finished(self, fingerprints: Column | list[Any]) -> Rows:
        return Rows(as_words(fingerprints, self._simhash.bits))

    def _sketch(self, items: list[Any], threads: int = 1) -> Rows:
        if items and isinstance(items[0], bytes | bytearray):
            raise TypeError(
                "an item cannot be bytes: if it is text, decode it, and if it is a fingerprint, "
                "pass it through index.simhash.parse()"
            )
        warn_of_unparsed(items, lambda item: looks_encoded(item, self._simhash.bits), "simhash")
        words, blank = self._simhash._sketch(items, threads)
        return Rows(words, None, states_of(blank))

    def _boxed(self, point: NDArray[Any]) -> int:
        return int_of_words(point)

    def _definition(self) -> dict[str, Any]:
        return {"max_distance": self._max_distance, "simhash": self._simhash}

    def _bands_and_rows(self, largest: BandLayout | None) -> tuple[int, int]:
        return (len(largest.bands), int(largest.bands[0, 1])) if largest else (0, 0)

    def _describe(self, rows: Rows) -> dict[str, Any]:
        return {
            "max_distance": self._max_distance,
            "simhash": self._simhash._describe(),
            "fingerprints": rows.points,
            "blank": (rows.states == BLANK).view(np.uint8),
        } | self._engine.choice.describe()

    def _reopen(self, state: State, count: int) -> Rows:
        simhash, choice = (
            SimHash._from_description(state.part("simhash")),
            DirectoryOptions.restore(state),
        )
        distance = state.field("max_distance", int)
        SimHashIndex.__init__(
            self, distance, simhash=simhash, table=choice.table, family=choice.family
        )
        words = state.array("fingerprints", np.uint64, count, word_count(simhash.bits))
        blank = state.array("blank", np.uint8, count, below=2)
        return Rows(check_width(words, simhash.bits), None, states_of(blank == 1))
