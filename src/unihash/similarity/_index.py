"""NearIndex: the interface of the four indexes, and all that they have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar, Generic, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash import MinHash, SimHash
from unihash._base.arrays import Ints
from unihash._base.checks import check_int, show
from unihash._base.exports import exported
from unihash._base.threads import ForkSafeLock, check_threads, map_in_threads, split
from unihash._grouping.ragged import concatenate_ragged
from unihash._storage.errors import refuse_change
from unihash._storage.families import same_family
from unihash._storage.ids import Id, Ids, as_id, as_ids, describe_ids, restore_ids
from unihash._storage.saveable import Saveable
from unihash._storage.state import State
from unihash.similarity._engine.band_layout import BandLayout
from unihash.similarity._engine.directory import DirectoryOptions
from unihash.similarity._engine.hits import Job, check_hits
from unihash.similarity._engine.metrics import Metric
from unihash.similarity._engine.nearest import Found, find_nearest
from unihash.similarity._engine.rows import LastRead, Rows
from unihash.similarity._engine.segment import Segment
from unihash.similarity._engine.segmented_index import SegmentedIndex
from unihash.similarity._engine.self_join import find_groups, find_pairs
from unihash.similarity._engine.snapshot import Snapshot
from unihash.similarity._engine.stored_items import StoredItems
from unihash.similarity._results import IndexStats, Match, Matches, Pairs

Item = TypeVar("Item")

MAX_ENTRIES = 2**28


@exported("unihash.similarity")
class NearIndex(Saveable, ABC, Generic[Item]):
    """The base class of the near-neighbour indexes, which find the items near a query.

    An entry is an item stored under an id. An id is an int, a str, bytes, a UUID, a path, an enum
    member, an IP address, a date or time, or a tuple of those. `len(index)`, `id in index` and
    iteration work on the ids, and `index[id]` returns a copy of the stored fingerprint, signature
    or vector.

    An index is thread-safe. Searches run concurrently, and each sees the entries as they were when
    it began. A call that raises leaves the entries unchanged, even on MemoryError or Ctrl-C.
    """

    __slots__ = ("__weakref__", "_engine", "_last_read", "_lock", "_mapped")

    _may_hold_originals = True
    _distance_type: ClassVar[type] = np.float64

    def _open(
        self,
        metric: Metric,
        layout_for: Callable[[int], BandLayout | None],
        choice: DirectoryOptions,
    ) -> None:
        """The last step of a constructor."""
        choice.try_out()
        self._engine = SegmentedIndex(
            StoredItems(as_ids([]), self._read([])), metric, layout_for, choice
        )
        self._lock, self._mapped, self._last_read = ForkSafeLock(), False, LastRead()

    @abstractmethod
    def _read(self, items: Iterable[Item], threads: int = 1) -> Rows:
        """The rows of some items, or the error for one that is no item."""

    def _read_one(self, item: Item) -> Rows:
        """A row that need have no arrays."""
        return self._read([item])

    def _boxed(self, point: NDArray[Any]) -> Any:
        """A stored point as users see it."""
        return point.copy()

    @abstractmethod
    def _definition(self) -> dict[str, Any]:
        """All that decides the answers, by name. Two indexes merge if theirs are equal."""

    @abstractmethod
    def _describe(self, rows: Rows) -> dict[str, Any]:
        """The definition and the rows, as a saved state."""

    @abstractmethod
    def _reopen(self, state: State, count: int) -> Rows:
        """Does the constructor's work from a saved state, and returns its `count` rows."""

    @abstractmethod
    def _bands_and_rows(self, largest: BandLayout | None) -> tuple[int, int]:
        """Those of `stats`, given the layout of the largest segment."""

    def add(self, id: Id, item: Item) -> None:
        """Stores `item` under `id`, replacing any entry with that id. Takes amortised O(log n)."""
        id, row = as_id(id), self._last_read.row_of(item) or self._read_one(item)
        with self._lock:
            self._check_room(1)
            self._engine.add(id, row)

    def add_if_new(self, id: Id, item: Item) -> Match | None:
        """Adds `item` unless it matches a stored entry.

        Returns the nearest match if there is one, or None if the item was added. The query and the
        add are one atomic step.
        """
        id, row = as_id(id), self._read_one(item)
        with self._lock:
            self._check_room(1)
            if matches := self._query_one(row, 1):
                return matches[0]
            self._engine.add(id, row)
            return None

    def add_many(self, ids: Iterable[Id], items: Iterable[Item]) -> None:
        """Stores each item under its id, or none on an error. If an id repeats, the last wins."""
        checked, rows = as_ids(ids), self._read(items)
        if len(checked) != len(rows):
            raise ValueError(f"there are {len(checked):,} ids for {len(rows):,} items")
        self._add(checked, rows)

    def remove(self, id: Id) -> None:
        """Removes the entry with this id, or raises KeyError. Takes amortised O(1)."""
        with self._lock:
            self._check_room(0)
            if id not in self:
                raise KeyError(id)
            self._engine.remove(as_id(id))

    def remove_many(self, ids: Iterable[Id]) -> None:
        """Removes the entries with these ids, which may repeat.

        If any id is missing, it raises KeyError and removes nothing.
        """
        checked = as_ids(ids)
        with self._lock:
            self._check_room(0)
            self._engine.remove_many(checked)

    def merge(self, other: "NearIndex[Item]") -> None:
        """Adds the entries of `other`, replacing those with the same ids.

        Both indexes must have the same class, parameters and seed, or it raises ValueError. Only
        their `table` and `family` arguments may differ.
        """
        if not isinstance(other, NearIndex):
            raise TypeError(f"only an index can be merged into an index, not {show(other)}")
        theirs = {"kind": other._kind, **other._definition()}
        for name, ours in {"kind": self._kind, **self._definition()}.items():
            if not _same(ours, theirs[name]):
                raise ValueError(
                    f"cannot merge indexes that differ in {name}: {ours!r} and {theirs[name]!r}"
                )
        if other is not self:
            self._add(*other._present())

    def query(self, item: Item, limit: int | None = None) -> list[Match]:
        """Returns the entries that match `item`, nearest first, and at most `limit` of them.

        Entries at the same distance come in the order in which they were added.
        """
        row = self._read_one(item)
        self._last_read.note(item, row)
        return self._query_one(row, _check_limit(limit))

    def query_many(
        self, items: Iterable[Item], limit: int | None = None, *, threads: int | None = 1
    ) -> Matches:
        """Returns the result of `query` for each item. `threads=None` uses every core."""
        limit, threads = _check_limit(limit), check_threads(threads)
        return self._answer(
            self._read(items, threads),
            threads,
            lambda snapshot, job, part: snapshot.query(job, part, limit).to_arrays(),
        )

    def nearest(self, item: Item, k: int) -> list[Match]:
        """Returns the exact `k` nearest entries, however far away, in the same order as `query`.

        It ignores the index's threshold, radius or maximum distance, and may compare `item` with
        every entry. An item without features has no neighbours, and is never returned as one.
        """
        return self._nearest(self._read([item]), k, 1)[0]

    def nearest_many(self, items: Iterable[Item], k: int, *, threads: int | None = 1) -> Matches:
        """Returns the result of `nearest` for each item. `threads=None` uses every core."""
        threads = check_threads(threads)
        return self._nearest(self._read(items, threads), k, threads)

    def pairs(self) -> Pairs:
        """Returns the pairs of stored entries that match each other, each pair once.

        It raises MemoryError if the result is too large for memory. `groups` needs far less.
        """
        with self._lock:
            whole = self._engine.whole()
        earlier, later, distances = find_pairs(self._engine.metric, *whole)
        return Pairs(earlier, later, self._reported(distances))

    def groups(self) -> list[list[Id]]:
        """Returns the connected components of `pairs`, as lists of two or more ids.

        Ids come in the order in which they were added. The pairs are never stored, and many copies
        of one item take only linear time.
        """
        with self._lock:
            ids, rows, segment = self._engine.whole()
        return find_groups(self._engine.metric, ids, rows, segment, self._engine.segment_of)

    def stats(self) -> IndexStats:
        """Computes the index's bucket statistics, memory use and query counts."""
        with self._lock:
            engine = self._engine
            engine.settle()
            bucketed = [segment for segment in engine.segments if isinstance(segment, Segment)]
            tables = [segment.directory.table for segment in bucketed]
            bands, rows = self._bands_and_rows(bucketed[0].layout if bucketed else None)
            return IndexStats(
                size=len(self),
                bands=bands,
                rows=rows,
                segments=len(engine.segments),
                buckets=sum(map(len, tables)),
                largest_bucket=max((segment.largest_bucket for segment in bucketed), default=0),
                queries=engine.usage.queries,
                candidates=engine.usage.candidates,
                nbytes=engine.entries.nbytes
                + (engine.chains.nbytes if engine.chains else 0)
                + sum(segment.buckets.nbytes for segment in bucketed)
                + sum(table.nbytes for table in tables),
            )

    def __len__(self) -> int:
        return self._engine.entries.size

    def __contains__(self, id: object) -> bool:
        try:
            plain = as_id(id)
        except TypeError:
            return False
        with self._lock:
            return self._engine.entries.slot_of(plain) is not None

    def __iter__(self) -> Iterator[Id]:
        """Iterates over a snapshot of the ids, in the order in which they were added."""
        with self._lock:
            ids: list[Id] = self._engine.entries.present_ids().tolist()
        return iter(ids)

    def __reversed__(self) -> Iterator[Id]:
        ids: list[Id] = list(self)
        return reversed(ids)

    def __getitem__(self, id: Id) -> Any:
        """Returns a copy of the fingerprint, signature or vector that is stored under `id`."""
        with self._lock:
            if id not in self:
                raise KeyError(id)
            entries = self._engine.entries
            return self._boxed(entries.rows.points[entries.slot_of(as_id(id))])

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self.stats().nbytes

    def __repr__(self) -> str:
        definition = ", ".join(f"{name}={value!r}" for name, value in self._definition().items())
        return f"<{type(self).__name__} of {len(self):,} entries: {definition}>"

    def _check_room(self, count: int) -> None:
        """Raises unless the index may be changed, and may grow by `count` entries."""
        if self._mapped:
            refuse_change(self)
        if self._engine.entries.size + count > MAX_ENTRIES:
            raise OverflowError(f"an index holds at most {MAX_ENTRIES:,} entries")

    def _add(self, ids: Ids, rows: Rows) -> None:
        with self._lock:
            self._check_room(len(ids))
            if len(ids):
                self._engine.add_many(ids, rows)

    def _query_one(self, row: Rows, limit: int | None) -> list[Match]:
        with self._lock:
            snapshot = self._engine.snapshot(1)
        if not (hits := snapshot.query(Job(), row, limit)):
            return []
        _, slots, distances = hits.to_arrays()
        return list(map(Match, snapshot.ids[slots].tolist(), self._reported(distances).tolist()))

    def _nearest(self, queries: Rows, k: int, threads: int) -> Matches:
        k = check_int("k", k, 0, 2**63 - 1)

        def search(snapshot: Snapshot, job: Job, part: Rows) -> Found:
            most = min(k, snapshot.used)
            check_hits(len(queries) * most)
            return find_nearest(snapshot, job, part, most)

        return self._answer(queries, threads, search)

    def _answer(
        self, queries: Rows, threads: int, search: Callable[[Snapshot, Job, Rows], Found]
    ) -> Matches:
        if len(queries) > MAX_ENTRIES:
            raise ValueError(f"a batch holds at most {MAX_ENTRIES:,} queries, not {len(queries):,}")
        with self._lock:
            snapshot, job = self._engine.snapshot(len(queries)), Job()

        def answer(part: slice) -> tuple[Ints, Ids, NDArray[Any]]:
            offsets, slots, distances = search(snapshot, job, queries.take(part))
            return offsets, snapshot.ids[slots], self._reported(distances)

        parts = map_in_threads(answer, split(len(queries), threads), threads, job.abandon)
        return Matches(*concatenate_ragged(parts))

    def _reported(self, distances: NDArray[Any]) -> NDArray[Any]:
        return distances.astype(self._distance_type, copy=False)

    def _present(self) -> tuple[Ids, Rows]:
        with self._lock:
            return self._engine.entries.present()

    def _saved_state(self) -> dict[str, Any]:
        # Buckets are faster to rebuild than to check, and so their layout is free to change.
        ids, rows = self._present()
        return self._describe(rows) | describe_ids(ids)

    def _restore(self, state: State) -> None:
        ids = restore_ids(state)
        entries = StoredItems(ids, self._reopen(state, len(ids)))
        state.require(entries.has_distinct_ids(), "it contains the same id twice")
        self._engine.reset(entries)
        self._mapped = state.mapped


def _check_limit(limit: int | None) -> int | None:
    return None if limit is None else check_int("limit", limit, 0, 2**63 - 1)


def _same(ours: Any, theirs: Any) -> bool:
    """`==`, but a user's family may lack it, and a pickled sketch then differs from its source."""
    if ours == theirs or not isinstance(ours, MinHash | SimHash):
        return bool(ours == theirs)
    alike = same_family(ours.family, theirs.family)
    return alike and ours == attrs.evolve(theirs, family=ours.family)
