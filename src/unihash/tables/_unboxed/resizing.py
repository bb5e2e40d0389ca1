"""Makes a table's slot arrays: the first, and each that replaces another."""

import copy
import math

from unihash._base.checks import check_int
from unihash._base.limits import MAX_TABLE_KEYS
from unihash.families import HashFamily
from unihash.tables._growth import MAX_SLOTS, RehashPolicy, buckets_for
from unihash.tables._unboxed.keys.kind import KeyKind
from unihash.tables._unboxed.passes import reinsert
from unihash.tables._unboxed.slot_array import SlotArray

LEAST_SLOTS = 32  # a hopscotch neighbourhood
_GROWTH = 1.5  # so a table that grows takes from 21 to 31 bytes a key
_GREATEST_LEAP = 8


def _buckets(scheme: type[SlotArray], family: HashFamily, capacity: int) -> int:
    capacity = max(capacity, math.ceil(LEAST_SLOTS * scheme.max_load))
    return buckets_for(family, capacity, scheme.max_load, scheme.bucket_size)


def empty_slots(
    scheme: type[SlotArray], keys: KeyKind, family: HashFamily, seed: int, capacity: int
) -> SlotArray:
    array = scheme(keys.emptied(), family, seed, 0, _buckets(scheme, family, capacity))
    array.rehash_policy = RehashPolicy()
    return array


def resized(array: SlotArray, capacity: int) -> SlotArray:
    """The keys in an array for `capacity`, which is `array` itself if that has the right size."""
    buckets = _buckets(type(array), array.family, capacity)
    if buckets == array.buckets:
        return array
    # The same draw keeps the keys in order, which is fast. But another table of this seed lists
    # its keys in that order too, so a scheme that would pile them up has a draw for each size.
    draw = MAX_SLOTS + buckets if array.clusters and array.size else array.draw
    return _settled(array, _refilled(array, capacity, draw), renewed=True)


def rehashed(array: SlotArray, expected: int) -> SlotArray:
    """A successor to an array that is past its capacity or has misplaced a key.

    `expected` is a guess at the size after the call that is under way.
    """
    size = check_int("the number of keys in a table", array.size, 0, MAX_TABLE_KEYS)
    if size <= array.capacity:
        return _settled(array, array, renewed=False)
    while expected > _GREATEST_LEAP * size:  # so that the last leap, the dearest, is a long one
        expected = -(-expected // _GREATEST_LEAP)
    return resized(array, min(max(int(_GROWTH * size), expected), MAX_TABLE_KEYS))


def _refilled(source: SlotArray, capacity: int, draw: int) -> SlotArray:
    array = source.sibling(draw, _buckets(type(source), source.family, capacity))
    reinsert(source, array)
    array.version = source.version + 1
    return array


def _settled(source: SlotArray, first: SlotArray, *, renewed: bool) -> SlotArray:
    # A copy, which a refused change drops with its array.
    rehash_policy = copy.copy(source.rehash_policy)
    if renewed:
        rehash_policy.restart()
    best = rehash_policy.settle(
        first, source.size, lambda capacity, draw: _refilled(source, capacity, draw)
    )
    best.rehash_policy = rehash_policy
    return best
