"""IntTable: int64 keys and values, unboxed."""

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np

from unihash._checks import check_int
from unihash.families import ByValue, HashFamily
from unihash.families._described import describe_family, restore_family
from unihash.families._family import check_family_argument
from unihash.families._seeds import resolve_seed
from unihash.storage._atomic import PathLike
from unihash.storage._saveable import Saveable
from unihash.storage._state import State
from unihash.tables._int_batches import IntBatches
from unihash.tables._int_growth import LEAST_SLOTS, empty_layout, resized, scheme_named
from unihash.tables._int_keys import storable_array
from unihash.tables._int_layout import Layout
from unihash.tables._int_passes import survey
from unihash.tables._policy import MAX_ENTRIES, MAX_SLOTS, Recovery
from unihash.tables._stats import TableStats
from unihash.tables._table import Items, Table, _restore

if TYPE_CHECKING:
    from typing_extensions import Self

_OVERFLOW_BYTES = 100  # of a dict's entry with its two ints


class IntTable(IntBatches, Saveable, Table[int, int]):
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
        family = check_family_argument(family, ByValue())
        capacity = check_int("capacity", capacity, 0, MAX_ENTRIES)
        self._start(empty_layout(scheme_named(scheme), family, resolve_seed(seed), capacity))
        if not isinstance(items, tuple) or items:
            self.update(items)

    @classmethod
    def from_arrays(
        cls, keys: Iterable[SupportsIndex], values: Iterable[SupportsIndex] | int, **options: Any
    ) -> "Self":
        """A table of just the size for these pairs. The options go to the constructor."""
        table = cls(**options)
        batch = storable_array(keys, "keys")
        table.reserve(min(len(batch), MAX_ENTRIES))
        table.set_many(batch, values)
        if len(table) < 0.98 * len(batch):  # keys were repeated
            capacity = max(len(table), options.get("capacity", 0))
            table._replace(lambda layout: resized(layout, capacity))
        return table

    @property
    def scheme(self) -> str:
        """The name of the collision scheme."""
        return self._layout().scheme

    @property  # type: ignore[misc]  # Table lets its subclasses set it
    def family(self) -> HashFamily:
        """The family that places the keys."""
        return self._layout().family

    @property  # type: ignore[misc]
    def seed(self) -> int:
        """The seed that was given or drawn. With it, the same steps give the same layout."""
        return self._layout().seed

    @property
    def nbytes(self) -> int:
        """The memory of the keys and values with the room around them, in O(1)."""
        return _nbytes(self._layout())

    def update(self, items: Any = (), /, **named: int) -> None:
        """Stores a mapping's items, or pairs, as one batch."""
        if isinstance(items, IntTable) and not named:
            self.set_many(*items.to_arrays())
            return
        pairs = items
        if hasattr(items, "keys"):
            pairs = ((key, items[key]) for key in items.keys())  # noqa: SIM118
        keys: list[Any] = []
        values: list[Any] = []
        for key, value in itertools.chain(pairs, named.items()):
            keys.append(key)
            values.append(value)
        self.set_many(keys, values)

    def clear(self) -> None:
        """Removes all items, and gives back their memory."""

        def emptied(layout: Layout) -> Layout:
            empty = empty_layout(type(layout), layout.family, layout.seed, 0)
            empty.version = layout.version + bool(layout.size)
            return empty

        self._replace(emptied)

    def reserve(self, n: int) -> None:
        """Makes room for `n` keys in all, and for hardly more."""
        n = check_int("n", n, 0, MAX_ENTRIES)
        self._replace(lambda layout: resized(layout, n) if n > layout.capacity else layout)

    def shrink(self) -> None:
        """Gives back the memory that the keys do not need."""
        self._replace(lambda layout: resized(layout, layout.size))

    def stats(self) -> TableStats:
        """How the keys lie, computed now in O(n). Here `nbytes` includes the keys and values."""
        return self._inspect(_stats)

    def check(self) -> None:
        """Raises `AssertionError` where an invariant is broken. It reads the whole table."""
        self._inspect(_check)

    def save(self, path: PathLike) -> None:
        """Writes a file that `unihash.load` reads. A table on your own family can only pickle."""
        self._inspect(lambda _: Saveable.save(self, path))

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

    def _state(self) -> dict[str, Any]:
        layout = self._layout()
        return {
            "scheme": layout.scheme,
            "family": describe_family(layout.family, int_keys=True),
            "seed": hex(layout.seed),
            "draw": layout.draw,
            "rehashes": layout.recovery.draws,
            "buckets": layout.buckets,
            "size": layout.size,
            "aside": np.array(list(layout.aside.items()), np.int64).reshape(-1, 2),
            **layout.arrays,
        }

    def _restore(self, state: State) -> None:
        scheme = scheme_named(state.field("scheme", str))
        width = scheme.bucket_size
        buckets = state.integer("buckets", LEAST_SLOTS // width, MAX_SLOTS // width)
        arrays = {
            name: state.array(name, dtype, *shape)
            for name, (dtype, shape) in scheme.shapes(buckets).items()
        }
        aside = dict(state.array("aside", np.int64, None, 2).tolist())
        seed, draw = int(state.field("seed", str), 16), state.integer("draw", 0, 2**62)
        layout = scheme(restore_family(state), seed, draw, buckets, arrays, aside)
        layout.size = state.integer("size", len(aside), layout.capacity)
        layout.recovery = Recovery()
        layout.recovery.draws = state.integer("rehashes", 0, 2**62)
        layout.recovery.retry_size = 2 * layout.size if layout.misplaced else 0
        if not state.mapped:
            try:
                _check(layout)
            except AssertionError as error:
                raise ValueError(error) from None
        self._start(layout, state.mapped)


def _nbytes(layout: Layout) -> int:
    in_arrays = sum(array.nbytes for array in layout.arrays.values())
    return in_arrays + _OVERFLOW_BYTES * len(layout.aside)


def _stats(layout: Layout) -> TableStats:
    histogram, homes, _ = survey(layout)
    probes = sum(count * keys for count, keys in enumerate(histogram))
    return TableStats(
        size=layout.size,
        buckets=layout.buckets,
        load_factor=layout.size / layout.slot_count,
        collisions=layout.size - homes,
        mean_probes=probes / max(layout.size, 1),
        max_probes=max(len(histogram) - 1, 0),
        probe_histogram=tuple(histogram),
        rehashes=layout.recovery.draws,
        overflow=layout.misplaced,
        nbytes=_nbytes(layout),
    )


def _check(layout: Layout) -> None:
    histogram, _, lost = survey(layout)
    if lost:
        raise AssertionError(f"{lost:,} keys are stored twice, or where no lookup finds them")
    if sum(histogram) != layout.size:
        raise AssertionError(f"len() is {layout.size:,}, but {sum(histogram):,} keys are stored")
    layout.check()
