"""What every container on the unboxed engine has: its sizes, its checks and its files."""

from typing import IO, TYPE_CHECKING, Any

import numpy as np

from unihash._base.checks import check_choice, check_count
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._storage.atomic import PathLike
from unihash._storage.families import describe_family, restore_family
from unihash._storage.saveable import Saveable
from unihash._storage.state import State
from unihash.families import HashFamily
from unihash.tables._cuckoo.unboxed import CuckooSlots
from unihash.tables._front import Front
from unihash.tables._growth import MAX_SLOTS, RehashPolicy
from unihash.tables._hopscotch.unboxed import HopscotchSlots
from unihash.tables._linear.unboxed import LinearSlots
from unihash.tables._stats import TableStats, summarize
from unihash.tables._unboxed.core import UnboxedCore
from unihash.tables._unboxed.keys.kind import KeyKind
from unihash.tables._unboxed.passes import PROBE_LIMIT, survey
from unihash.tables._unboxed.resizing import LEAST_SLOTS, empty_slots, resized
from unihash.tables._unboxed.slot_array import SlotArray

if TYPE_CHECKING:
    from typing_extensions import Self

_SCHEMES = {kind.scheme: kind for kind in (CuckooSlots, HopscotchSlots, LinearSlots)}


def scheme_named(name: object) -> type[SlotArray]:
    return _SCHEMES[check_choice("scheme", name, tuple(_SCHEMES))]


class SlotContainer(Front, Saveable):
    @property
    def _core(self) -> UnboxedCore:
        assert isinstance(self, UnboxedCore)
        return self

    @property
    def family(self) -> HashFamily:
        """The family that hashes the keys."""
        return self._core._slot_array().family

    @property
    def seed(self) -> int:
        """The seed that was given or drawn. The same seed and calls give the same layout."""
        return self._core._slot_array().seed

    def _nbytes(self) -> int:
        return self._core._slot_array().nbytes

    def _copy_from(self, source: "Self") -> None:
        self._configure(**source._options())
        self._fill(*source._columns())

    def clear(self) -> None:
        """Removes all keys and releases their memory."""

        def emptied(array: SlotArray) -> SlotArray:
            empty = empty_slots(type(array), array.keys, array.family, array.seed, 0)
            empty.version = array.version + bool(array.size)
            return empty

        self._core._replace(emptied)

    def reserve(self, n: int) -> None:
        """Reserves room for a total of `n` keys, so that the slots need not grow until then."""
        n = check_count("n", n, MAX_TABLE_KEYS)
        self._core._replace(lambda array: resized(array, n) if n > array.capacity else array)

    def shrink(self) -> None:
        """Releases the memory that the current keys do not need."""
        self._core._replace(lambda array: resized(array, array.size).trimmed())

    def _trim(self, capacity: int | None = None) -> None:
        self._core._replace(
            lambda array: (resized(array, capacity) if capacity else array).trimmed()
        )

    def stats(self) -> TableStats:
        """Computes the load and probe statistics. This reads the whole table."""
        return self._core._inspect(_stats)

    def check(self) -> None:
        """Raises `AssertionError` if an invariant is broken. This reads the whole table."""
        self._core._inspect(_check)

    def save(self, path: PathLike | IO[bytes]) -> None:
        """Saves it to a path or a binary file. With a family of your own, use pickle."""
        self._core._inspect(lambda _: Saveable.save(self, path))


def saved_slots(array: SlotArray, *, int_keys: bool) -> dict[str, Any]:
    array, of_keys = array.keys.saved(array)
    return {
        "family": describe_family(array.family, int_keys=int_keys),
        "seed": hex(array.seed),
        "draw": array.draw,
        "rehashes": array.rehash_policy.draws,
        "buckets": array.buckets,
        "size": array.size,
        "aside": np.array(list(array.overflow.items()), np.int64).reshape(-1, 2),
        **array.arrays,
        **of_keys,
    }


def restored_slots(state: State, scheme_name: str, kind: KeyKind) -> SlotArray:
    scheme, keys = scheme_named(scheme_name), kind.restored(state)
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
    return array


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
