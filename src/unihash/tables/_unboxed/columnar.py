"""ColumnarTable: the calls of the unboxed tables on whole columns of keys and values."""

import hashlib
import warnings
from abc import abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_choice, check_int, require, show
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import SeedStream
from unihash._inputs.pairs import read_pairs
from unihash.families import ByValue
from unihash.tables._front import EngineTable
from unihash.tables._table import for_each_row
from unihash.tables._unboxed.container import SlotContainer

if TYPE_CHECKING:
    from typing_extensions import Self

K = TypeVar("K")
V = TypeVar("V")

OPS = "sum", "min", "max", "first", "last"
_READ_AND_WRITE = "__contains__", "__getitem__", "__setitem__"
_MAX_PARTS = 2**16
_ODD = np.uint64(0x9E3779B97F4A7C15)


def check_op(op: object) -> str:
    return check_choice("op", op, OPS)


class ColumnarTable(SlotContainer, EngineTable[K, V]):  # type: ignore[misc, override]
    """Its `_columns` take an array of positions."""

    @staticmethod
    @abstractmethod
    def _read_keys(keys: Any) -> tuple[Any, int]:
        """A batch in a form that can be read again, and its length."""

    @abstractmethod
    def _store(self, keys: Any, values: Any, op: Any) -> None:
        """Combines `values` into those of `keys`, as one change."""

    @abstractmethod
    def _increment(self, key: K, amount: Any) -> V: ...

    @abstractmethod
    def _factorize(self, keys: Any) -> NDArray[np.int64]: ...

    @abstractmethod
    def _combined(self, stored: Any, given: Any, op: Any) -> V:
        """For a subclass's loop: the value that `_store` would leave."""

    @abstractmethod
    def _ranks(self, values: Any, by: str | None) -> NDArray[Any]:
        """The numbers by which `most_common` orders a column of values."""

    @abstractmethod
    def _arrow_columns(self) -> Any:
        """nanoarrow's struct array of the keys and the values."""

    @classmethod
    def from_arrays(cls, keys: Any, values: Any, **options: Any) -> "Self":
        """Builds a table of just the size for these pairs. `options` go to the constructor."""
        keys, count = cls._read_keys(keys)
        if cls._overrides("__init__") or "capacity" in options:
            table = cls(**options)
            table.reserve(min(count, MAX_TABLE_KEYS))
        else:
            table = cls(capacity=min(count, MAX_TABLE_KEYS), **options)
        table.set_many(keys, values)
        has_repeats = len(table) < 0.98 * count
        table._trim(max(len(table), int(options.get("capacity", 0)), 1) if has_repeats else None)
        return table

    def update(self, items: Any = (), /, **named: V) -> None:
        """Stores the items of a mapping or an iterable of pairs, as one batch."""
        keys, values = self._columns_of(items)
        if named:
            keys, values = [*keys, *named], [*values, *named.values()]
        self._store(keys, values, "last")

    def _store_initial(self, items: Any) -> None:
        if not isinstance(items, tuple) or items:
            ColumnarTable.update(self, items)

    @staticmethod
    def _columns_of(items: Any) -> tuple[Any, Any]:
        is_plain = isinstance(items, ColumnarTable) and not items._overrides("items")
        return items._columns() if is_plain else read_pairs(items)

    def increment(self, key: K, amount: Any = 1) -> V:
        """Adds `amount` to the value of `key`, from 0 for a new one, and returns the new value.

        Unlike `table[key] += amount`, it is one step to other threads.
        """
        if not (self._is_subclass and self._overrides(*_READ_AND_WRITE)):
            return self._increment(key, amount)
        self._aggregate([key], [amount], "sum")
        return self[key]

    def increment_many(self, keys: Any, amounts: Any = 1) -> None:
        """Increments each key's value; missing keys start at 0.

        With the default amount it counts occurrences. `amounts` is one number, or one for each key.
        A sum that does not fit raises `OverflowError`, and the table is left unchanged.
        """
        is_counting = type(amounts) is int and amounts == 1
        if is_counting and isinstance(keys, Mapping) and not self._is_columns(keys):
            warnings.warn(
                "increment_many counts each key of a mapping once: to add its values, use merge()",
                stacklevel=2,
            )
        self._aggregate(keys, amounts, "sum")

    @staticmethod
    def _is_columns(keys: Mapping[Any, Any]) -> bool:
        return False

    def merge(self, other: Mapping[K, Any], op: Any = "sum") -> None:
        """Combines the values of another table or mapping into this one, as one batch.

        `op` is "sum", "min", "max", "first" (keep ours) or "last" (take theirs). For values of
        several columns it may be a dict with one of those for each.
        """
        if not isinstance(other, Mapping):
            raise TypeError(f"only a table or a mapping can be merged, not {show(other)}")
        self._aggregate(*self._columns_of(other), op)

    def _aggregate(self, keys: Any, values: Any, op: Any) -> None:
        if not (self._is_subclass and self._overrides(*_READ_AND_WRITE)):
            return self._store(keys, values, op)

        def combine(key: K, value: Any) -> None:
            self[key] = self._combined(self[key], value, op) if key in self else value

        for_each_row(combine, *self._listed_items(keys, values))
        return None

    def factorize(self, keys: Any) -> NDArray[np.int64]:
        """Returns an int64 array with the code of each key, and gives new keys the next codes.

        A key's code is its value, and a new key is stored with the value `len(table)`. So a table
        that only this call has changed numbers its keys from 0 in order of first appearance, and
        a key keeps its code from batch to batch. A null gets -1.
        """
        if not (self._is_subclass and self._overrides(*_READ_AND_WRITE)):
            return self._factorize(keys)

        def code_of(key: Any) -> Any:
            if key is not None and key not in self:
                self[key] = len(self)  # type: ignore[assignment]
            return -1 if key is None else self[key]

        return np.array(for_each_row(code_of, self._listed_keys(keys)), np.int64)

    def most_common(self, n: int | None = None, *, by: str | None = None) -> list[tuple[K, V]]:
        """Returns the `n` items with the greatest values, or all, from the greatest down.

        Equal values come in the order of iteration, and NaN comes last. `by` names the column to
        order by, if the values have several.
        """
        keys, values = self._columns()
        count = len(keys) if n is None else min(check_int("n", n, 0, 2**63 - 1), len(keys))
        if not count:
            return []
        ranks = self._ranks(values, by)
        # Reversed, so that the least is first. Negating would overflow, and NaN stays the greatest.
        ranks = -ranks if ranks.dtype.kind == "f" else ~ranks
        last = np.partition(ranks, count - 1)[count - 1]
        rows = np.flatnonzero(~(ranks > last))
        rows = rows[np.argsort(ranks[rows], kind="stable")[:count]]
        return list(zip(keys[rows].tolist(), values[rows].tolist(), strict=True))

    def partition(self, n: int, *, seed: int = 0) -> list["Self"]:
        """Splits the items into `n` new tables like this one, by a hash of their keys.

        A key's part depends on its value, `n` and `seed` alone. It is the same in every process and
        release, whatever the table's own seed, family or width of key.
        """
        n = check_int("n", n, 1, _MAX_PARTS)
        # Not a draw that a table would make, or the keys of a part would crowd into a few buckets.
        stream = SeedStream(check_int("seed", seed, -(2**128), 2**128), "partition")
        keys, values = self._columns()
        parts = _digests(keys, stream.word()) % np.uint64(n)
        rows = np.argsort(parts.astype(np.uint16), kind="stable")
        ends = np.bincount(parts.view(np.int64), minlength=n).cumsum()
        tables = [self._empty_copy() for _ in range(n)]
        for table, chosen in zip(tables, np.split(rows, ends[:-1]), strict=True):
            table._fill(keys[chosen], values[chosen])
        return tables

    def to_arrow(self) -> Any:
        """Returns the items as a `pyarrow.Table`, in the order of iteration.

        Named columns keep their names, and the others are "key" and "value", or "key_0" and so on.
        The table itself is an Arrow stream of the same columns, which needs no pyarrow.
        """
        pyarrow = require("pyarrow", "parquet")
        return pyarrow.table(pyarrow.record_batch(self._arrow_columns()))

    def __arrow_c_stream__(self, requested_schema: object = None) -> Any:
        return arrow_stream(self._arrow_columns())

    def _token(self) -> Any:
        return content_digest(*self._columns())

    def _fill(self, *columns: Any) -> None:
        keys, values = columns
        SlotContainer.reserve(self, len(keys))
        self._store(keys, values, "last")
        self._trim()


def arrow_stream(array: Any) -> Any:
    import nanoarrow  # slow to import, and many programs never need it

    return nanoarrow.c_array_stream(array).__arrow_c_stream__()


def _digests(column: Any, seed: int) -> NDArray[np.uint64]:
    """A hash of each row's value."""
    function = ByValue().draw(2**64, seed)
    first, *others = column._words() if hasattr(column, "_words") else [column]
    digests = function.many(first)
    for words in others:
        digests = function.many((digests * _ODD + function.many(words)).view(np.int64))
    return digests


def content_digest(*columns: Any) -> str:
    """The same for columns with the same rows in any order: a digest of their sorted hashes."""
    digest = hashlib.sha256()
    for seed in 0, len(columns):  # two hashes of each row, with a function for each column
        hashes = [_digests(column, seed + i) for i, column in enumerate(columns)]
        mixed = ByValue().draw(2**64, -1).many(np.sum(hashes, axis=0).view(np.int64))
        digest.update(np.sort(mixed).tobytes())
    return digest.hexdigest()
