"""Empty tables of a fixed size, for the experiments that raise the load key by key."""

from collections.abc import Iterable
from typing import Any

from unihash.experiments._choices import TableMaker, table_label
from unihash.experiments._key_sets import key_set
from unihash.experiments._keys import Keys
from unihash.families import HashFamily
from unihash.tables import Table

_DEFAULT_KEYS = 20_000


def keys_or_random(keys: Iterable[Any] | None, seed: int) -> Keys:
    return Keys.of(key_set("random", _DEFAULT_KEYS, seed=seed) if keys is None else keys)


def slots_of(table: Table[Any, Any], key: Any) -> int:
    """The keys that make a load of 1 in an empty table, found by storing one of them."""
    table[key] = 0
    load = table.stats().load_factor
    if not load:
        raise ValueError(f"{type(table).__name__}.stats() must report its load_factor")
    return round(1 / load)


def largest_fillable(
    make: TableMaker, family: HashFamily, keys: list[Any], load: float
) -> tuple[int, int]:
    """The capacity and slots of a table, nearly the largest, that `keys` can fill to `load`.

    The family rounds the size up, to a prime or a power of two, so the first guess may be too big.
    """
    capacity, cut = len(keys), 1
    while capacity > 0:
        slots = slots_of(make(family=family, seed=0, capacity=capacity, max_load=load), keys[0])
        if int(slots * load) <= len(keys):
            return capacity, slots
        capacity, cut = capacity - min(cut, capacity // 4 + 1), 2 * cut
    raise ValueError(f"{len(keys)} keys are too few to fill a {table_label(make)} to {load:g}")
