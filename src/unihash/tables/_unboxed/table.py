"""UnboxedTable: all that IntTable and StrTable have in common."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, ClassVar, SupportsIndex, TypeVar

import numpy as np

from unihash._base.checks import check_count
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument
from unihash._inputs.column import read_column
from unihash._inputs.pairs import read_pairs
from unihash._storage.atomic import PathLike
from unihash._storage.families import describe_family, restore_family
from unihash._storage.saveable import Saveable
from unihash._storage.state import State
from unihash.families import ByValue, HashFamily
from unihash.tables._growth import MAX_SLOTS, RehashPolicy
from unihash.tables._stats import TableStats, summarize
from unihash.tables._table import Items, Table, _restore, computed
from unihash.tables._unboxed.batches import UnboxedBatches
from unihash.tables._unboxed.int_keys import IntKeyed
from unihash.tables._unboxed.passes import PROBE_LIMIT, survey
from unihash.tables._unboxed.resizing import LEAST_SLOTS, empty_slots, resized
from unihash.tables._unboxed.slot_array import SlotArray

if TYPE_CHECKING:
    from typing_extensions import Self

K = TypeVar("K")

_DEFAULT_FAMILY = ByValue()


class UnboxedTable(UnboxedBatches, Saveable, Table[K, int]):  # type: ignore[misc]
    """A subclass first derives from `_keyed`, the compiled class for its type of key."""

    _keyed: ClassVar[type[UnboxedBatches]]

    @property
    def _has_int_keys(self) -> bool:
        return self._keyed is IntKeyed

    def _set_up(
        self,
        items: Items[K, int],
        scheme: type[SlotArray],
        family: HashFamily | None,
        seed: int | None,
        capacity: int,
    ) -> None:
        family = check_family_argument(family, _DEFAULT_FAMILY)
        capacity = check_count("capacity", capacity, MAX_TABLE_KEYS)
        array = empty_slots(scheme, family, resolve_seed(seed), capacity)
        if self._is_started():  # as with dict, a second call keeps the items
            staged = self._keyed()
            staged._start(array)
            staged.set_many(*self.to_arrays())
            array = staged._slot_array()
        self._start(array)
        if not isinstance(items, tuple) or items:
            self.update(items)

    @classmethod
    def from_arrays(
        cls, keys: Iterable[Any], values: Iterable[SupportsIndex] | int, **options: Any
    ) -> "Self":
        """Builds a table of just the size for these pairs. `options` go to the constructor."""
        column = read_column(keys)
        count = min(len(column), MAX_TABLE_KEYS)
        if cls.__init__.__module__.startswith("unihash.") and "capacity" not in options:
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

    @computed
    def nbytes(self) -> int:
        """The table's memory in bytes, including its keys, values and free slots."""
        return self._slot_array().nbytes

    def update(self, items: Any = (), /, **named: int) -> None:
        """Stores the items of a mapping or an iterable of pairs, as one batch."""
        if isinstance(items, UnboxedTable) and not named:
            self.set_many(*items.to_arrays())
            return
        keys, values = read_pairs(items)
        if named:
            self.set_many([*keys, *named], [*values, *named.values()])
        else:
            self.set_many(keys, values)

    def to_dict(self) -> dict[K, int]:
        """Returns the items as a plain dict, for `json`, pandas and other code that needs one."""
        keys, values = self.to_arrays()
        return dict(zip(keys.tolist(), values.tolist(), strict=True))

    def _columns(self) -> tuple[Any, Any]:
        return self.to_arrays()

    def clear(self) -> None:
        """Removes all items and releases their memory."""

        def emptied(array: SlotArray) -> SlotArray:
            empty = empty_slots(type(array), array.family, array.seed, 0)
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

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self.nbytes

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, UnboxedTable) or other._kind != self._kind:
            return super().__eq__(other)
        keys, values = other.to_arrays()
        try:
            return len(self) == len(keys) and np.array_equal(self.get_many(keys), values)
        except KeyError:
            return False

    def __reduce__(self) -> tuple[Any, ...]:
        # The pairs are stored again, as a user's family may hash otherwise where they are loaded.
        keys, values = self.to_arrays()
        state = keys.tobytes() if self._has_int_keys else keys, values.tobytes(), vars(self)
        return _restore, (type(self), self._options()), state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        keys, values, attributes = state
        self._fill(
            np.frombuffer(keys, np.int64) if self._has_int_keys else keys,
            np.frombuffer(values, np.int64),
        )
        vars(self).update(attributes)

    def _fill(self, keys: Any, values: Any) -> None:
        self.reserve(len(keys))
        self.set_many(keys, values)
        self._replace(lambda array: array.trimmed())

    def copy(self) -> "Self":
        """Returns a writable copy with the same class, family, seed and options."""
        table = self._from_options(self._options())
        table._fill(*self.to_arrays())
        return table

    def _saved_slots(self, array: SlotArray) -> dict[str, Any]:
        return {
            "family": describe_family(array.family, int_keys=self._has_int_keys),
            "seed": hex(array.seed),
            "draw": array.draw,
            "rehashes": array.rehash_policy.draws,
            "buckets": array.buckets,
            "size": array.size,
            "aside": np.array(list(array.overflow.items()), np.int64).reshape(-1, 2),
            **array.arrays,
        }

    def _restore_slots(self, state: State, scheme: type[SlotArray], **options: Any) -> None:
        width = scheme.bucket_size
        buckets = state.integer("buckets", LEAST_SLOTS // width, MAX_SLOTS // width)
        arrays = {
            name: state.array(name, dtype, *shape)
            for name, (dtype, shape) in scheme.shapes(buckets).items()
        }
        overflow = dict(state.array("aside", np.int64, None, 2).tolist())
        seed, draw = int(state.field("seed", str), 16), state.integer("draw", 0, 2**62)
        array = scheme(restore_family(state), seed, draw, buckets, arrays, overflow, **options)
        array.size = state.integer("size", len(overflow), array.capacity)
        array.rehash_policy = RehashPolicy()
        array.rehash_policy.draws = state.integer("rehashes", 0, 2**62)
        array.rehash_policy.retry_size = 2 * array.size if array.misplaced else 0
        if not state.mapped:
            try:
                _check(array)
            except AssertionError as error:
                raise ValueError(error) from None
        self._start(array, state.mapped)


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
