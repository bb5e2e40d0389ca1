"""Makes an IntTable's layouts: the first, and each that takes the place of another."""

import copy
import math

from unihash._checks import check_int, show
from unihash.families import HashFamily
from unihash.tables._int_cuckoo import CuckooLayout
from unihash.tables._int_hopscotch import HopscotchLayout
from unihash.tables._int_layout import Layout
from unihash.tables._int_linear import LinearLayout
from unihash.tables._int_passes import pour
from unihash.tables._policy import MAX_ENTRIES, MAX_SLOTS, Recovery, buckets_for

LEAST_SLOTS = 32  # a hopscotch neighbourhood
_GROWTH = 1.5  # so a table that grows takes from 21 to 31 bytes a key
_GREATEST_LEAP = 8

_SCHEMES = {kind.scheme: kind for kind in (CuckooLayout, HopscotchLayout, LinearLayout)}


def scheme_named(name: object) -> type[Layout]:
    if isinstance(name, str) and name in _SCHEMES:
        return _SCHEMES[name]
    error = ValueError if isinstance(name, str) else TypeError
    raise error(f"scheme must be one of {', '.join(map(repr, _SCHEMES))}, not {show(name)}")


def _buckets(scheme: type[Layout], family: HashFamily, capacity: int) -> int:
    capacity = max(capacity, math.ceil(LEAST_SLOTS * scheme.max_load))
    return buckets_for(family, capacity, scheme.max_load, scheme.bucket_size)


def empty_layout(
    scheme: type[Layout], family: HashFamily, seed: int, capacity: int, draw: int = 0
) -> Layout:
    layout = scheme(family, seed, draw, _buckets(scheme, family, capacity))
    layout.recovery = Recovery()
    return layout


def resized(layout: Layout, capacity: int) -> Layout:
    """The keys in a layout for `capacity`, which is `layout` itself if that has the very size."""
    buckets = _buckets(type(layout), layout.family, capacity)
    if buckets == layout.buckets:
        return layout
    # The same draw keeps the keys in order, which is quick. But another table of this seed lists
    # its keys in that order too, so a scheme that would pile them up has a draw for each size.
    draw = MAX_SLOTS + buckets if layout.clusters and layout.size else layout.draw
    return _settled(layout, _refilled(layout, capacity, draw), renewed=True)


def mended(layout: Layout, expected: int) -> Layout:
    """A successor to a layout that is past its capacity or has misplaced a key.

    `expected` is a guess at the size after the call that is under way.
    """
    size = check_int("the number of keys in a table", layout.size, 0, MAX_ENTRIES)
    if size <= layout.capacity:
        return _settled(layout, layout, renewed=False)
    capacity = max(int(_GROWTH * size), min(expected, _GREATEST_LEAP * size))
    return resized(layout, min(capacity, MAX_ENTRIES))


def _refilled(source: Layout, capacity: int, draw: int) -> Layout:
    layout = empty_layout(type(source), source.family, source.seed, capacity, draw)
    pour(source, layout)
    layout.version = source.version + 1
    return layout


def _settled(source: Layout, first: Layout, *, renewed: bool) -> Layout:
    # A copy, which a refused change drops with its layout.
    recovery = copy.copy(source.recovery)
    if renewed:
        recovery.restart()
    best = recovery.settle(
        first, source.size, lambda capacity, draw: _refilled(source, capacity, draw)
    )
    best.recovery = recovery
    return best
