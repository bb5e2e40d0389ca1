"""HopscotchTable: its options and its load factors."""

from functools import cache
from typing import TypeVar

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash.families import HashFamily
from unihash.tables._dict.config import SchemeSpec
from unihash.tables._dict.dict_table import DictTable
from unihash.tables._hopscotch.boxed import Hopscotch
from unihash.tables._table import Items

K = TypeVar("K")
V = TypeVar("V")


@cache
def _hopscotch_spec(neighborhood: int) -> SchemeSpec:
    return SchemeSpec(
        lambda seed: Hopscotch(neighborhood),
        default_load=0.75 if neighborhood >= 32 else 0.5 if neighborhood >= 16 else 0.25,
        options={"neighborhood": neighborhood},
    )


@exported()
class HopscotchTable(DictTable[K, V]):
    """A dict-like table that uses hopscotch hashing: each key stays near its home bucket.

    A lookup reads the home bucket's bitmap, and then only the slots that it marks. `max_load` is
    0.75 by default, 0.5 for a neighbourhood under 32, and 0.25 for one under 16. See `Table` for
    the arguments that all tables share.

    Args:
        neighborhood: The number of consecutive slots, starting at its home bucket, in which a key
            may be stored. It is from 1 to 64.
    """

    def __init__(
        self,
        items: Items[K, V] = (),
        /,
        *,
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
        max_load: float | None = None,
        neighborhood: int = 32,
    ) -> None:
        self._set_up(self._spec(neighborhood), family, seed, capacity, max_load)
        self._store_all(items)

    @staticmethod
    def _spec(neighborhood: int = 32) -> SchemeSpec:
        return _hopscotch_spec(check_int("neighborhood", neighborhood, 1, 64))

    @staticmethod
    def _expected_probes(load: float) -> float:
        return 1 + load / 2  # a bitmap names only the keys of one home, as a chain does
