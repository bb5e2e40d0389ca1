"""ArraySet: a set of keys of any dtype, unboxed, in the order of insertion."""

from collections.abc import Iterable, Iterator, MutableSet, Set
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash._base.checks import require
from unihash._base.exports import exported
from unihash._inputs.arrow import is_arrow
from unihash._inputs.errors import InputError
from unihash.families import HashFamily
from unihash.tables._front import Front
from unihash.tables._interop import set_schema
from unihash.tables._table import for_each_row
from unihash.tables._unboxed.columnar import arrow_stream, content_digest
from unihash.tables._unboxed.fields.arrow import arrow_columns
from unihash.tables._unboxed.fields.field import rows_in
from unihash.tables._unboxed.fields.sources import read_source
from unihash.tables._unboxed.typed import TypedContainer, TypedEntries, spread

if TYPE_CHECKING:
    from typing_extensions import Self

K = TypeVar("K")


@exported()
class ArraySet(TypedContainer, MutableSet[K]):
    """A set of keys of one dtype, stored unboxed, with fast calls on whole columns.

    Each key has a position, from 0 in the order of insertion. A removal may move the last key into
    the gap. Operations take expected amortised time proportional to the size of the key. The result
    of an operator has the class and the options of its first `ArraySet`.

    Args:
        keys: The initial keys, as one column or several.
        dtype: A NumPy dtype without objects, `str`, `bytes`, "uuid", "ip", or a dict from column
            names to those. None takes it from the first keys.
        family: Any family that accepts the keys. None means `ByValue()`, or for "ip" `IPTuple()`.
        scheme: The collision scheme: "cuckoo", "hopscotch" or "linear".
        seed: Selects the family's hash functions. With None, it comes from the operating system.
        capacity: The number of keys to reserve room for, at most 2**30.
    """

    _kind = "ArraySet"
    _dtype_names = ("dtype",)

    def __init__(
        self,
        keys: Any = (),
        /,
        *,
        dtype: Any = None,
        family: HashFamily | None = None,
        scheme: str = "cuckoo",
        seed: int | None = None,
        capacity: int = 0,
    ) -> None:
        self._configure(family, scheme, seed, capacity, dtype=dtype)
        if not isinstance(keys, tuple) or keys:
            self._add(keys)

    @property
    def dtype(self) -> Any:
        """The type of the keys, or None until the first key decides it."""
        return self._dtype(0)

    def add(self, key: K) -> None:
        """Adds `key`. One that the dtype cannot hold exactly raises `ValueError` or `TypeError`."""
        self._change_one(lambda entries: entries.core.put(entries.keys.storable(key)), key)

    def discard(self, key: K) -> None:
        """Removes `key` if it is present."""
        entries = self._entries
        if (record := entries.record_of(key)) is not None:
            entries.core.discard(record)

    def pop(self) -> K:
        """Removes and returns the last key."""
        entries = self._entries
        if (entry := entries.core.discard(None)[1]) is None:
            raise KeyError("pop from an empty set")
        return entries.keys.value_of(entry[0])  # type: ignore[no-any-return]

    def __iter__(self) -> Iterator[K]:
        return self._iterate(backwards=False)

    def __reversed__(self) -> Iterator[K]:
        return self._iterate(backwards=True)

    def _iterate(self, *, backwards: bool) -> Iterator[K]:
        entries = self._entries
        return (entries.keys.value_of(record) for record, _ in entries.core.iterate(backwards))

    def add_many(self, keys: Any) -> NDArray[np.bool_]:
        """Adds a batch of keys. Returns a bool array that marks the first row of each new key."""
        if self._overrides("add", "__contains__"):
            return np.array(for_each_row(self._add_if_new, self._listed_keys(keys)), np.bool_)
        size, positions = self._add(keys)
        # A new key takes the next position, so its first row exceeds all before it.
        greatest = np.maximum.accumulate(np.append(size - 1, positions))
        return greatest[1:] > greatest[:-1]

    def _add_if_new(self, key: K) -> bool:
        size = len(self)
        self.add(key)
        return len(self) > size

    def factorize(self, keys: Any) -> Ints:
        """Returns the position of each key, after adding those that are new. A null gets -1."""
        return self._add(keys, skips_nulls=True)[1]

    def _add(self, keys: Any, *, skips_nulls: bool = False) -> tuple[int, Ints]:
        source = read_source(keys, "keys")

        def add(entries: TypedEntries) -> tuple[int, Ints]:
            parts, chosen = entries.to_store(source, skips_nulls=skips_nulls)
            size, positions, _ = entries.core.put(parts)
            return size, spread(positions, chosen, -1)

        return self._change(add, source)

    def index_many(self, keys: Any) -> Ints:
        """Returns the position of each key, or -1 for one that is absent."""
        return self._entries.positions(read_source(keys, "keys"))

    def contains_many(self, keys: Any) -> NDArray[np.bool_]:
        """Returns a bool array that tells whether each of `keys` is present."""
        if self._overrides("__contains__"):
            return np.array(for_each_row(self.__contains__, self._listed_keys(keys)), np.bool_)
        return self._entries.positions(read_source(keys, "keys")) >= 0

    def delete_many(self, keys: Any) -> int:
        """Removes those of `keys` that are present, and returns how many were removed."""
        if not self._overrides("discard"):
            return self._entries.delete(read_source(keys, "keys"))
        size = len(self)
        for_each_row(self.discard, self._listed_keys(keys))
        return size - len(self)

    def to_array(self) -> Any:
        """Returns the keys by position, as a new column."""
        return self._entries.columns()[0]._for_users()

    def to_arrow(self) -> Any:
        """Returns the keys by position, as a `pyarrow.Array` or for several columns a `Table`."""
        pyarrow, array = require("pyarrow", "parquet"), self._arrow()
        is_table = array.schema.format == "+s"
        return pyarrow.table(pyarrow.record_batch(array)) if is_table else pyarrow.array(array)

    def __arrow_c_stream__(self, requested_schema: object = None) -> Any:
        return arrow_stream(self._arrow())

    def _arrow(self) -> Any:
        [keys] = self._entries.columns()
        return arrow_columns({"key": (keys._field, keys._parts)}, is_alone=True)

    def _positions(self, other: Any) -> Ints:
        """As `index_many`, but a key of another type is merely absent, as it is from a set."""
        entries = self._entries
        if isinstance(other, Iterator) and not is_arrow(other):
            other = list(other)
        try:
            source = read_source(other, "keys")
        except InputError:
            if not isinstance(other, Set | list | tuple):
                raise
            rows = list(other)
        else:
            try:
                return entries.positions(source)
            except TypeError:
                rows = [] if isinstance(other, ArraySet) else rows_in(source)
        positions = [entries.core.get(entries.record_of(key), -1) for key in rows]
        return np.array(positions or [-1] * len(other), np.int64)

    def _marks(self, other: Any) -> NDArray[np.bool_]:
        """For each of our keys, whether `other` has it."""
        positions = self._positions(other)
        marks = np.zeros(max(len(self), positions.max(initial=-1) + 1) + 1, np.bool_)
        marks[positions] = True
        return marks[: len(self)]

    def _chosen(self, marks: NDArray[np.bool_]) -> "Self":
        result = self._empty_copy()
        result._fill(self._entries.columns()[0][marks])
        return result

    def update(self, *others: Any) -> None:
        """Adds the keys of each argument."""
        for other in others:
            self._add(other)

    def union(self, *others: Any) -> "Self":
        """Returns a set of these keys, followed by the new ones of the others."""
        result = Front.copy(self)
        ArraySet.update(result, *others)
        return result

    def intersection(self, *others: Any) -> "Self":
        """Returns a set of those of these keys that all the others have."""
        return self._chosen(
            np.logical_and.reduce([np.ones(len(self), bool), *map(self._marks, others)])
        )

    def difference(self, *others: Any) -> "Self":
        """Returns a set of those of these keys that none of the others has."""
        return self._chosen(
            ~np.logical_or.reduce([np.zeros(len(self), bool), *map(self._marks, others)])
        )

    def symmetric_difference(self, other: Any) -> "Self":
        """Returns a set of the keys that are in this or in `other`, but not in both."""
        theirs = self._empty_copy()
        theirs._add(other)
        return self.difference(theirs).union(theirs.difference(self))

    def issubset(self, other: Any) -> bool:
        """Returns whether `other` has all these keys."""
        return bool(self._marks(other).all())

    def issuperset(self, other: Any) -> bool:
        """Returns whether all keys of `other` are present."""
        return bool((self._positions(other) >= 0).all())

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        """Returns whether no key of `other` is present."""
        return bool((self._positions(other) < 0).all())

    def __or__(self, other: Set[Any]) -> "Self":
        return self.union(other) if isinstance(other, Set) else NotImplemented

    def __and__(self, other: Set[Any]) -> "Self":
        return self.intersection(other) if isinstance(other, Set) else NotImplemented

    def __sub__(self, other: Set[Any]) -> "Self":
        return self.difference(other) if isinstance(other, Set) else NotImplemented

    def __xor__(self, other: Set[Any]) -> "Self":
        return self.symmetric_difference(other) if isinstance(other, Set) else NotImplemented

    __ror__, __rand__, __rxor__ = __or__, __and__, __xor__  # type: ignore[assignment]

    def __rsub__(self, other: Set[Any]) -> "Self":
        return self._empty_copy().union(other) - self if isinstance(other, Set) else NotImplemented

    def __ior__(self, other: Any) -> "Self":  # type: ignore[misc]
        self._add(other)
        return self

    def __iand__(self, other: Any) -> "Self":  # type: ignore[misc]
        return self._without(~self._marks(other))

    def __isub__(self, other: Any) -> "Self":  # type: ignore[misc]
        return self._without(self._marks(other))

    def __ixor__(self, other: Any) -> "Self":  # type: ignore[misc]
        size, positions = self._add(other)
        return self._without(np.bincount(positions[positions < size], minlength=len(self)) > 0)

    def _without(self, marks: NDArray[np.bool_]) -> "Self":
        self._entries.delete(self._entries.columns()[0][marks]._as_source())
        return self

    def __le__(self, other: Set[Any]) -> bool:
        return self.issubset(other) if isinstance(other, Set) else NotImplemented

    def __ge__(self, other: Set[Any]) -> bool:
        return self.issuperset(other) if isinstance(other, Set) else NotImplemented

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._entries.columns()[0].tolist()!r})"

    def _columns(self) -> tuple[Any, ...]:
        return self._entries.columns()

    def _fill(self, *columns: Any) -> None:
        TypedContainer.reserve(self, len(columns[0]))
        self._add(columns[0])
        self._trim()

    def _token(self) -> Any:
        return content_digest(*self._columns())

    __get_pydantic_core_schema__ = classmethod(set_schema)
