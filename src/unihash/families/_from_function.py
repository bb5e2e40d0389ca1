"""FromFunction: a family around a hash function that a program already has."""

from typing import Any

import attrs

from unihash._base.checks import check_flag, check_int, show
from unihash._base.exports import exported
from unihash._base.seeds import resolve_seed
from unihash._hashing.builtin import own_seed
from unihash._hashing.family import HashFamily
from unihash._hashing.function import HashFunction, check_buckets
from unihash.families._from_function_c import ForeignFunction
from unihash.families._signatures import checked_address, name_of

_MOST_BITS = 512


@exported("unihash.families")
@attrs.frozen(init=False)
class FromFunction(HashFamily):
    """`function(key)`, or `function(key, seed)`, modulo the buckets. It has no bound.

    function: any callable. One from numba's `cfunc`, ctypes, cffi or a capsule is called from C,
        and must be `uint64 f(const uint8* data, size_t size[, uint64 seed])`, or for ints
        `uint64 f(uint64 key[, uint64 seed])`.
    takes: "bytes" gives it a str as UTF-8, and a 64-bit int as its eight bytes, lowest first.
        "int" gives it a 64-bit int as a number from 0 to 2**64 - 1.
    seeded: whether it takes a seed, which has as many bits as its answers, up to 64.
    bits: its answers must lie in `range(2**bits)`.
    """

    function: Any = attrs.field(hash=False)
    takes: str
    seeded: bool
    bits: int
    _address: int = attrs.field(init=False, eq=False, repr=False)  # 0 for a Python callable

    def __init__(
        self, function: Any, *, takes: str = "bytes", seeded: bool = False, bits: int = 64
    ) -> None:
        if takes not in ("bytes", "int"):
            raise ValueError(f'takes must be "bytes" or "int", not {show(takes)}')
        seeded = check_flag("seeded", seeded)
        address = checked_address(function, takes, seeded)
        self.__attrs_init__(function, takes, seeded, check_int("bits", bits, 1, _MOST_BITS))
        object.__setattr__(self, "_address", address)

    def draw(self, buckets: int, seed: int | None = None) -> HashFunction:
        """A seed that the function takes is its own; any other is first hashed into that range."""
        buckets, seed = check_buckets(buckets), resolve_seed(seed)
        own = own_seed(seed, min(self.bits, 64)) if self.seeded else None
        name, takes_words = name_of(self.function), self.takes == "int"
        function = ForeignFunction(
            name, buckets, self.function, own, self._address, takes_words, self.bits
        )
        function._recipe = FromFunction.draw, (self, buckets, seed)
        return function

    @property
    def _is_fixed_and_wide(self) -> bool:
        return not self.seeded

    def __reduce__(self) -> tuple[Any, ...]:
        # The address is found again, as it means nothing in another process.
        return _remade, (type(self), self.function, self.takes, self.seeded, self.bits)


def _remade(kind: type[FromFunction], function: Any, takes: str, seeded: bool, bits: int) -> Any:
    """Pickles name this function, so it must keep its name and place."""
    family = kind.__new__(kind)
    FromFunction.__init__(family, function, takes=takes, seeded=seeded, bits=bits)
    return family
