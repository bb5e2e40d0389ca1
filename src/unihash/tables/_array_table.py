"""ArrayTable: keys and values of any dtypes, unboxed, in the order of insertion."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.exports import exported
from unihash.families import HashFamily
from unihash.tables._dict.iteration import KEYS, VALUES
from unihash.tables._table import NO_DEFAULT, Items
from unihash.tables._unboxed import typed_calls
from unihash.tables._unboxed.columnar import ColumnarTable
from unihash.tables._unboxed.fields.arrow import arrow_columns
from unihash.tables._unboxed.fields.field import rows_in
from unihash.tables._unboxed.fields.sources import (
    ReadSource,
    is_dict_of_columns,
    is_one_value,
    length_of,
    read_source,
)
from unihash.tables._unboxed.typed import TypedContainer, TypedEntries

if TYPE_CHECKING:
    from typing_extensions import Self

K = TypeVar("K")
V = TypeVar("V")


@exported()
class ArrayTable(TypedContainer, ColumnarTable[K, V]):  # type: ignore[misc, override]
    """A `Table` of typed keys and values, stored unboxed, with fast calls on whole columns.

    The items are in the order of insertion, but a removal may move the last into the gap.
    Operations take expected amortised time proportional to the size of the item. A batch that
    raises has changed nothing.

    Args:
        items: The initial items, as a mapping or an iterable of pairs.
        key_dtype: A NumPy dtype without objects, `str`, `bytes`, "uuid", "ip", or a dict from
            column names to those. None takes it from the first keys.
        value_dtype: The same, but of a fixed width. A subarray dtype makes each value a vector.
        family: Any family that accepts the keys. None means `ByValue()`, or for "ip" `IPTuple()`.
        scheme: The collision scheme: "cuckoo", "hopscotch" or "linear".
        seed: Selects the family's hash functions. With None, it comes from the operating system.
        capacity: The number of keys to reserve room for, at most 2**30.
    """

    _kind = "ArrayTable"
    _dtype_names = ("key_dtype", "value_dtype")
    _batch_calls = typed_calls

    def __init__(
        self,
        items: Items[K, V] = (),
        /,
        *,
        key_dtype: Any = None,
        value_dtype: Any = None,
        family: HashFamily | None = None,
        scheme: str = "cuckoo",
        seed: int | None = None,
        capacity: int = 0,
    ) -> None:
        kept = self._columns() if "_entries" in vars(self) else None  # as a dict keeps its items
        self._configure(
            family, scheme, seed, capacity, key_dtype=key_dtype, value_dtype=value_dtype
        )
        if kept:
            self._fill(*kept)
        self._store_initial(items)

    @classmethod
    def fromkeys(cls, keys: Iterable[K], value: Any = None, /, **options: Any) -> "Self":
        """Returns a table that maps each of `keys` to `value`. `options` go to the constructor."""
        if value is None:
            raise TypeError(f"{cls.__name__}.fromkeys needs a value: for keys alone, use ArraySet")
        table = cls(**options)
        keys, count = cls._read_keys(list(keys) if isinstance(keys, str) else keys)
        table.set_many(keys, value if is_one_value(value) else [value] * count)
        return table

    @property
    def key_dtype(self) -> Any:
        """The type of the keys, or None until the first key decides it."""
        return self._dtype(0)

    @property
    def value_dtype(self) -> Any:
        """The type of the values, or None until the first value decides it."""
        return self._dtype(1)

    def get(self, key: K, default: Any = None) -> Any:
        """Returns the value of `key`, or `default` if it is missing."""
        entries = self._entries
        row = entries.core.row_of(entries.record_of(key))
        return default if row is None else entries.values.value_of(row)

    def __getitem__(self, key: K) -> V:
        if (value := ArrayTable.get(self, key)) is not None:
            return value  # type: ignore[no-any-return]
        if getattr(type(self), "__missing__", None) is None:
            raise KeyError(key)
        return self.__missing__(key)  # type: ignore[attr-defined, no-any-return]

    def __setitem__(self, key: K, value: V) -> None:
        self._put(key, value, "last")

    def setdefault(self, key: K, default: Any = None) -> V:
        """Returns the value of `key`, after storing `default` for it if it is missing."""
        value = ArrayTable.get(self, key)
        return self._put(key, default, "first") if value is None else value  # type: ignore

    def _increment(self, key: K, amount: Any) -> V:
        return self._put(key, amount, "sum")  # type: ignore[no-any-return]

    def _put(self, key: K, value: Any, op: Any) -> Any:
        def put(entries: TypedEntries) -> Any:
            record, steps = entries.keys.storable(key), typed_calls.steps_for(entries.values, op)
            row = np.frombuffer(entries.values.storable(value), np.uint8)[None]
            after = entries.core.put(record, row, steps, op != "last")[2]
            return None if after is None else entries.values.value_of(after.tobytes())

        return self._change_one(put, key, value, to_sum=op == "sum")

    def pop(self, key: K, default: Any = NO_DEFAULT) -> Any:
        """Removes `key` and returns its value.

        For a missing key it returns `default`, or raises `KeyError` if no default is given.
        """
        entries = self._entries
        record = entries.record_of(key)
        if record is not None and (entry := entries.core.discard(record)[1]) is not None:
            return entries.values.value_of(entry[1])
        if default is NO_DEFAULT:
            raise KeyError(key)
        return default

    def __delitem__(self, key: K) -> None:
        ArrayTable.pop(self, key)

    def popitem(self) -> tuple[K, V]:
        """Removes and returns the last item."""
        entries = self._entries
        if (entry := entries.core.discard(None)[1]) is None:
            raise KeyError("popitem(): table is empty")
        return entries.keys.value_of(entry[0]), entries.values.value_of(entry[1])

    def __iter__(self) -> Iterator[K]:
        return self._iterate(KEYS, False)

    def _iterate(self, part: int, backwards: bool) -> Iterator[Any]:
        entries = self._entries
        key_of, value_of = entries.keys.value_of, entries.values.value_of
        rows = entries.core.iterate(backwards)
        if part == KEYS:
            return (key_of(key) for key, _ in rows)
        return (
            value_of(row) if part == VALUES else (key_of(key), value_of(row)) for key, row in rows
        )

    def aggregate_many(self, keys: Any, values: Any, op: str | Mapping[str, str]) -> None:
        """Combines each row's value with that of its key. A new key starts with its first row's.

        `op` is "sum", "min", "max", "first" or "last", or a dict with one for each column of the
        values. A vector is combined element by element. A sum that does not fit the dtype raises
        `OverflowError`, and the table is left unchanged.
        """
        self._aggregate(keys, values, op)

    def add_many(self, keys: Any, amounts: Any = 1) -> None:
        """Another name for `increment_many`."""
        self.increment_many(keys, amounts)

    def to_arrays(self) -> tuple[Any, Any]:
        """Returns the keys and the values as two new columns, in the order of iteration."""
        keys, values = self._columns()
        return keys._for_users(), values._for_users()

    def _columns(self) -> tuple[Any, Any]:
        keys, values = self._entries.columns()
        return keys, values

    @staticmethod
    def _is_columns(keys: Mapping[Any, Any]) -> bool:
        return is_dict_of_columns(keys)

    @staticmethod
    def _read_keys(keys: Any) -> tuple[Any, int]:
        source = read_source(keys, "keys")
        return ReadSource(source), length_of(source)

    def _listed_items(self, keys: Any, values: Any) -> tuple[list[Any], list[Any]]:
        values = values if is_one_value(values) else rows_in(read_source(values, "values"))
        keys = self._listed_keys(keys)
        return super()._listed_items(
            keys, values if isinstance(values, list) else [values] * len(keys)
        )

    def _store(self, keys: Any, values: Any, op: Any) -> None:
        typed_calls.store(self, keys, values, op)

    def _factorize(self, keys: Any) -> NDArray[np.int64]:
        return typed_calls.factorize(self, keys)

    def _combined(self, stored: Any, given: Any, op: Any) -> Any:
        scratch: ArrayTable[int, Any] = ArrayTable({0: stored}, value_dtype=self.value_dtype)
        scratch._put(0, given, op)
        return scratch[0]

    def _ranks(self, values: Any, by: str | None) -> NDArray[Any]:
        return typed_calls.ranks(values, by)

    def _arrow_columns(self) -> Any:
        named = zip(("key", "value"), self._columns(), strict=True)
        return arrow_columns({name: (column._field, column._parts) for name, column in named})

    def _as_column(self, values: list[Any]) -> Any:
        return typed_calls.as_column(self._entries, values)

    def _equals(self, other: object) -> bool | None:
        if not isinstance(other, Mapping):
            return None
        return typed_calls.equals(self._entries, *self._columns_of(other))
