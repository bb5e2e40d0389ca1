"""UnboxedTable: the Table on the unboxed engine, of which IntTable and StrTable are presets."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, ClassVar, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_count, check_int, show
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument
from unihash._inputs.column import read_column
from unihash._inputs.pairs import read_items, read_pairs
from unihash._storage.atomic import PathLike
from unihash._storage.families import describe_family, restore_family
from unihash._storage.saveable import Saveable
from unihash._storage.state import State
from unihash.families import ByValue, HashFamily
from unihash.tables._cuckoo.unboxed import CuckooSlots
from unihash.tables._front import EngineTable
from unihash.tables._growth import MAX_SLOTS, RehashPolicy
from unihash.tables._hopscotch.unboxed import HopscotchSlots
from unihash.tables._linear.unboxed import LinearSlots
from unihash.tables._stats import TableStats, summarize
from unihash.tables._table import Items, for_each_row
from unihash.tables._unboxed import batch_calls
from unihash.tables._unboxed.codecs import Codec
from unihash.tables._unboxed.core import UnboxedCore
from unihash.tables._unboxed.passes import PROBE_LIMIT, survey
from unihash.tables._unboxed.resizing import LEAST_SLOTS, empty_slots, resized
from unihash.tables._unboxed.slot_array import SlotArray

if TYPE_CHECKING:
    from typing_extensions import Self

K = TypeVar("K")

_DEFAULT_FAMILY = ByValue()
_READ_AND_WRITE = "__contains__", "__getitem__", "__setitem__"
_SCHEMES = {kind.scheme: kind for kind in (CuckooSlots, HopscotchSlots, LinearSlots)}


def scheme_named(name: object) -> type[SlotArray]:
    if isinstance(name, str) and name in _SCHEMES:
        return _SCHEMES[name]
    error = ValueError if isinstance(name, str) else TypeError
    raise error(f"scheme must be one of {', '.join(map(repr, _SCHEMES))}, not {show(name)}")


class UnboxedTable(UnboxedCore, EngineTable[K, int], Saveable):  # type: ignore[misc]
    """A preset names its `_codec`, which has the key kind. Its values are inline int64 words."""

    _batch_calls = batch_calls
    _codec: ClassVar[Codec]
    _has_int_keys: ClassVar[bool]

    def _configure(
        self,
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
        scheme: str = "cuckoo",
    ) -> None:
        family = check_family_argument(family, _DEFAULT_FAMILY)
        capacity = check_count("capacity", capacity, MAX_TABLE_KEYS)
        keys = self._codec.key_kind
        array = empty_slots(scheme_named(scheme), keys, family, resolve_seed(seed), capacity)
        if self._is_started():  # as with dict, a second call of `__init__` keeps the items
            staged = UnboxedCore()
            staged._start(self._codec, array)
            batch_calls.set_many(staged, *self._columns())
            array = staged._slot_array()
        self._start(self._codec, array)

    def _store_initial(self, items: Items[K, int]) -> None:
        if not isinstance(items, tuple) or items:
            UnboxedTable.update(self, items)

    @classmethod
    def from_arrays(
        cls, keys: Iterable[Any], values: Iterable[SupportsIndex] | int, **options: Any
    ) -> "Self":
        """Builds a table of just the size for these pairs. `options` go to the constructor."""
        column = read_column(keys)
        count = min(len(column), MAX_TABLE_KEYS)
        if not cls._overrides("__init__") and "capacity" not in options:
            table = cls(capacity=count, **options)
        else:
            table = cls(**options)
            table.reserve(count)
        table.set_many(column, values)
        if len(table) < 0.98 * count:  # keys were repeated
            capacity = max(len(table), int(options.get("capacity", 0)))
            table._replace(lambda array: resized(array, capacity))
        table._replace(lambda array: array.trimmed())
        return table

    @property  # type: ignore[misc]  # Table lets its subclasses set it
    def family(self) -> HashFamily:
        """The family that hashes the keys."""
        return self._slot_array().family

    @property  # type: ignore[misc]
    def seed(self) -> int:
        """The seed that was given or drawn. The same seed and calls give the same layout."""
        return self._slot_array().seed

    def _nbytes(self) -> int:
        return self._slot_array().nbytes

    def update(self, items: Any = (), /, **named: int) -> None:
        """Stores the items of a mapping or an iterable of pairs, as one batch."""
        is_plain = isinstance(items, UnboxedTable) and not items._overrides("items")
        keys, values = items._columns() if is_plain else read_pairs(items)
        if named:
            keys, values = [*keys, *named], [*values, *named.values()]
        batch_calls.set_many(self, keys, values)

    def increment_many(
        self, keys: Iterable[Any], amounts: Iterable[SupportsIndex] | int = 1
    ) -> None:
        """Increments each key's value; missing keys start at 0.

        With the default amount it counts occurrences. `amounts` is one int, or one for each key.
        A sum that does not fit an int64 raises `OverflowError`, and the table is left unchanged.
        """
        if not (self._is_subclass and self._overrides(*_READ_AND_WRITE)):
            return batch_calls.increment_many(self, keys, amounts)

        def increment(key: K, amount: Any) -> None:
            amount = check_int("an amount", amount, -(2**63), 2**63 - 1)
            self[key] = self[key] + amount if key in self else amount

        for_each_row(increment, *read_items(keys, amounts))
        return None

    def factorize(self, keys: Iterable[Any]) -> NDArray[np.int64]:
        """Returns an int64 array with the code of each key, and gives new keys the next codes.

        A key's code is its value, and a new key is stored with the value `len(table)`. So a table
        that only this call has changed numbers its keys from 0 in order of first appearance, and
        a key keeps its code from batch to batch. A null gets -1.
        """
        if not (self._is_subclass and self._overrides(*_READ_AND_WRITE)):
            return batch_calls.factorize(self, keys)

        def code_of(key: K) -> int:
            if key is not None and key not in self:
                self[key] = len(self)
            return -1 if key is None else self[key]

        return np.array(for_each_row(code_of, read_column(keys).tolist()), np.int64)

    def to_arrays(self) -> tuple[Any, NDArray[np.int64]]:
        """Returns the keys and the values as two new arrays, in the order of iteration."""
        return batch_calls.to_arrays(self)

    def _columns(self) -> tuple[Any, Any]:
        return batch_calls.to_arrays(self)

    def _as_column(self, values: list[Any]) -> NDArray[Any]:
        fit = all(
            isinstance(each, int | np.integer) and -(2**63) <= each < 2**63 for each in values
        )
        return np.fromiter(values, np.int64 if fit else object, len(values))

    def clear(self) -> None:
        """Removes all items and releases their memory."""

        def emptied(array: SlotArray) -> SlotArray:
            empty = empty_slots(type(array), array.keys, array.family, array.seed, 0)
            empty.version = array.version + bool(array.size)
            return empty

        self._replace(emptied)

    def reserve(self, n: int) -> None:
        """Reserves room for a total of `n` keys, so that the table need not grow until then."""
        n = check_count("n", n, MAX_TABLE_KEYS)
        self._replace(lambda array: resized(array, n) if n > array.capacity else array)

    def shrink(self) -> None:
        """Releases the memory that the current keys do not need."""
        self._replace(lambda array: resized(array, array.size).trimmed())

    def stats(self) -> TableStats:
        """Computes the table's load and probe statistics. This reads the whole table."""
        return self._inspect(_stats)

    def check(self) -> None:
        """Raises `AssertionError` if an invariant is broken. This reads the whole table."""
        self._inspect(_check)

    def save(self, path: PathLike) -> None:
        """Saves the table to a file that `unihash.load` reads. On your own family, use pickle."""
        self._inspect(lambda _: Saveable.save(self, path))

    def _equals(self, other: object) -> bool | None:
        if not isinstance(other, UnboxedTable) or other._kind != self._kind:
            return None
        keys, values = other._columns()
        try:
            return len(self) == len(keys) and np.array_equal(
                batch_calls.get_many(self, keys, None, False), values
            )
        except KeyError:
            return False

    def _pickles_by_item(self) -> bool:
        return False

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, tuple) and len(state) == 3:  # from version 0.1, which ran `__init__`
            keys, values, state = state
            type(self).__init__(self, **self._options())
            keys = np.frombuffer(keys, np.int64) if self._has_int_keys else keys
            self._fill(keys, np.frombuffer(values, np.int64))
        super().__setstate__(state)

    def _fill(self, keys: Any, values: Any) -> None:
        UnboxedTable.reserve(self, len(keys))
        batch_calls.set_many(self, keys, values)
        self._replace(lambda array: array.trimmed())

    def _copy_from(self, source: "Self") -> None:
        self._configure(**source._options())
        self._fill(*source._columns())

    def _saved_state(self) -> dict[str, Any]:
        array = self._slot_array()
        array, of_keys = array.keys.saved(array)
        return {
            "family": describe_family(array.family, int_keys=self._has_int_keys),
            "seed": hex(array.seed),
            "draw": array.draw,
            "rehashes": array.rehash_policy.draws,
            "buckets": array.buckets,
            "size": array.size,
            "aside": np.array(list(array.overflow.items()), np.int64).reshape(-1, 2),
            **array.arrays,
            **of_keys,
        }

    def _restore_slots(self, state: State, scheme_name: str) -> None:
        scheme, keys = scheme_named(scheme_name), self._codec.key_kind.restored(state)
        width = scheme.bucket_size
        buckets = state.integer("buckets", LEAST_SLOTS // width, MAX_SLOTS // width)
        arrays = {
            name: state.array(name, dtype, *shape)
            for name, (dtype, shape) in scheme.shapes(buckets).items()
        }
        overflow = dict(state.array("aside", np.int64, None, 2).tolist())
        seed, draw = int(state.field("seed", str), 16), state.integer("draw", 0, 2**62)
        array = scheme(keys, restore_family(state), seed, draw, buckets, arrays, overflow)
        array.size = state.integer("size", len(overflow), array.capacity)
        array.rehash_policy = RehashPolicy()
        array.rehash_policy.draws = state.integer("rehashes", 0, 2**62)
        array.rehash_policy.retry_size = 2 * array.size if array.misplaced else 0
        if not state.mapped:
            try:
                _check(array)
            except AssertionError as error:
                raise ValueError(error) from None
        self._start(self._codec, array, state.mapped)


def _stats(array: SlotArray) -> TableStats:
    histogram, homes, _ = survey(array)
    return summarize(
        histogram,
        size=array.size,
        buckets=array.buckets,
        slots=array.slot_count,
        homes=homes,
        rehashes=array.rehash_policy.draws,
        overflow=array.misplaced,
        nbytes=array.nbytes,
    )


def _check(array: SlotArray) -> None:
    histogram, _, lost = survey(array)
    if lost:
        raise AssertionError(f"{lost:,} keys are stored twice, or where no lookup finds them")
    if sum(histogram) != array.size:
        raise AssertionError(f"len() is {array.size:,}, but {sum(histogram):,} keys are stored")
    if len(histogram) - 1 > PROBE_LIMIT + 1:  # the overflow area counts as one
        raise AssertionError(f"a key takes more than {PROBE_LIMIT} probes")
    array.check()
    array.keys.check(array)
