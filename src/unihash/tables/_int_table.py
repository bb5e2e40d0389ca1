"""IntTable: int64 keys and values, unboxed."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np

from unihash._base.checks import check_count, show
from unihash._base.exports import exported
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument
from unihash._inputs.pairs import read_pairs
from unihash._storage.atomic import PathLike
from unihash._storage.families import describe_family, restore_family
from unihash._storage.saveable import Saveable
from unihash._storage.state import State
from unihash.families import ByValue, HashFamily
from unihash.tables._cuckoo.unboxed import CuckooSlots
from unihash.tables._growth import MAX_SLOTS, RehashPolicy
from unihash.tables._hopscotch.unboxed import HopscotchSlots
from unihash.tables._linear.unboxed import LinearSlots
from unihash.tables._stats import TableStats, summarize
from unihash.tables._table import Items, Table, _restore, computed
from unihash.tables._unboxed.batches import IntBatches
from unihash.tables._unboxed.int_keys import storable_array
from unihash.tables._unboxed.passes import PROBE_LIMIT, survey
from unihash.tables._unboxed.resizing import LEAST_SLOTS, empty_slots, resized
from unihash.tables._unboxed.slot_array import SlotArray

if TYPE_CHECKING:
    from typing_extensions import Self

_DEFAULT_FAMILY = ByValue()
_OVERFLOW_BYTES = 100  # of a dict's entry with its two ints
_SCHEMES = {kind.scheme: kind for kind in (CuckooSlots, HopscotchSlots, LinearSlots)}


def _scheme_named(name: object) -> type[SlotArray]:
    if isinstance(name, str) and name in _SCHEMES:
        return _SCHEMES[name]
    error = ValueError if isinstance(name, str) else TypeError
    raise error(f"scheme must be one of {', '.join(map(repr, _SCHEMES))}, not {show(name)}")


@exported()
class IntTable(IntBatches, Saveable, Table[int, int]):  # type: ignore[misc]
    """A `Table` from int64 to int64 that holds no Python objects, with calls on whole arrays.

    scheme: "cuckoo" reads at most two cache lines a lookup, "hopscotch" at most 32 neighbouring
        slots, and "linear" probes until it meets a free slot.
    family: any that takes ints. None means `ByValue()`, which tabulates them.
    seed: picks the members of the family. With None, one is drawn from the operating system.
    capacity: the number of keys to make room for at once, up to the limit of 2**30.

    The items lie in no stated order. Operations take amortised expected O(1) a key.
    """

    _kind = "IntTable"

    def __init__(
        self,
        items: Items[int, int] = (),
        /,
        *,
        scheme: str = "cuckoo",
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
    ) -> None:
        family = check_family_argument(family, _DEFAULT_FAMILY)
        capacity = check_count("capacity", capacity, MAX_TABLE_KEYS)
        array = empty_slots(_scheme_named(scheme), family, resolve_seed(seed), capacity)
        if self._is_started():  # as with dict, a second call keeps the items
            staged = IntTable(
                self, scheme=scheme, family=family, seed=array.seed, capacity=capacity
            )
            array = staged._slot_array()
        self._start(array)
        if not isinstance(items, tuple) or items:
            self.update(items)

    @classmethod
    def from_arrays(
        cls, keys: Iterable[SupportsIndex], values: Iterable[SupportsIndex] | int, **options: Any
    ) -> "Self":
        """A table of just the size for these pairs. The options go to the constructor."""
        batch = storable_array(keys, "keys")
        if cls.__init__ is IntTable.__init__ and "capacity" not in options:
            table = cls(capacity=min(len(batch), MAX_TABLE_KEYS), **options)
        else:
            table = cls(**options)
            table.reserve(min(len(batch), MAX_TABLE_KEYS))
        table.set_many(batch, values)
        if len(table) < 0.98 * len(batch):  # keys were repeated
            capacity = max(len(table), int(options.get("capacity", 0)))
            table._replace(lambda array: resized(array, capacity))
        return table

    @property
    def scheme(self) -> str:
        """The name of the collision scheme."""
        return self._slot_array().scheme

    @property  # type: ignore[misc]  # Table lets its subclasses set it
    def family(self) -> HashFamily:
        """The family that places the keys."""
        return self._slot_array().family

    @property  # type: ignore[misc]
    def seed(self) -> int:
        """The seed that was given or drawn. With it, the same steps give the same layout."""
        return self._slot_array().seed

    @computed
    def nbytes(self) -> int:
        """The memory of the keys and values with the room around them, in O(1)."""
        return _nbytes(self._slot_array())

    def update(self, items: Any = (), /, **named: int) -> None:
        """Stores a mapping's items, or pairs, as one batch."""
        if isinstance(items, IntTable) and not named:
            self.set_many(*items.to_arrays())
            return
        keys, values = read_pairs(items)
        if named:
            raise TypeError(f"keys must be ints, not str {show(next(iter(named)))}")
        self.set_many(keys, values)

    def to_dict(self) -> dict[int, int]:
        """The items in a plain dict, for `json`, pandas and other code that takes no other."""
        keys, values = self.to_arrays()
        return dict(zip(keys.tolist(), values.tolist(), strict=True))

    def _columns(self) -> tuple[Any, Any]:
        return self.to_arrays()

    def clear(self) -> None:
        """Removes all items, and gives back their memory."""

        def emptied(array: SlotArray) -> SlotArray:
            empty = empty_slots(type(array), array.family, array.seed, 0)
            empty.version = array.version + bool(array.size)
            return empty

        self._replace(emptied)

    def reserve(self, n: int) -> None:
        """Makes room for `n` keys in all, and for hardly more."""
        n = check_count("n", n, MAX_TABLE_KEYS)
        self._replace(lambda array: resized(array, n) if n > array.capacity else array)

    def shrink(self) -> None:
        """Gives back the memory that the keys do not need."""
        self._replace(lambda array: resized(array, array.size))

    def stats(self) -> TableStats:
        """Load and probe statistics, in O(n). Here `nbytes` includes the keys and values."""
        return self._inspect(_stats)

    def check(self) -> None:
        """Raises `AssertionError` where an invariant is broken. It reads the whole table."""
        self._inspect(_check)

    def save(self, path: PathLike) -> None:
        """Writes a file that `unihash.load` reads. A table on your own family can only pickle."""
        self._inspect(lambda _: Saveable.save(self, path))

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self.nbytes

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, IntTable):
            return super().__eq__(other)
        keys, values = other.to_arrays()
        try:
            return len(self) == len(keys) and np.array_equal(self.get_many(keys), values)
        except KeyError:
            return False

    def _options(self) -> dict[str, Any]:
        return super()._options() | {"scheme": self.scheme}

    def __reduce__(self) -> tuple[Any, ...]:
        # The pairs are stored again, as a user's family may hash otherwise where they are loaded.
        keys, values = self.to_arrays()
        state = keys.tobytes(), values.tobytes(), vars(self)
        return _restore, (type(self), self._options()), state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        keys, values = (np.frombuffer(part, np.int64) for part in state[:2])
        self.reserve(len(keys))
        self.set_many(keys, values)
        vars(self).update(state[2])

    def copy(self) -> "Self":
        """An independent, writable copy with the same class, scheme, family and seed."""
        table = self._from_options(self._options())
        table.reserve(len(self))
        table.set_many(*self.to_arrays())
        return table

    def _saved_state(self) -> dict[str, Any]:
        array = self._slot_array()
        return {
            "scheme": array.scheme,
            "family": describe_family(array.family, int_keys=True),
            "seed": hex(array.seed),
            "draw": array.draw,
            "rehashes": array.rehash_policy.draws,
            "buckets": array.buckets,
            "size": array.size,
            "aside": np.array(list(array.overflow.items()), np.int64).reshape(-1, 2),
            **array.arrays,
        }

    def _restore(self, state: State) -> None:
        scheme = _scheme_named(state.field("scheme", str))
        width = scheme.bucket_size
        buckets = state.integer("buckets", LEAST_SLOTS // width, MAX_SLOTS // width)
        arrays = {
            name: state.array(name, dtype, *shape)
            for name, (dtype, shape) in scheme.shapes(buckets).items()
        }
        overflow = dict(state.array("aside", np.int64, None, 2).tolist())
        seed, draw = int(state.field("seed", str), 16), state.integer("draw", 0, 2**62)
        array = scheme(restore_family(state), seed, draw, buckets, arrays, overflow)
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


def _nbytes(array: SlotArray) -> int:
    in_arrays = sum(part.nbytes for part in array.arrays.values())
    return in_arrays + _OVERFLOW_BYTES * len(array.overflow)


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
        nbytes=_nbytes(array),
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
