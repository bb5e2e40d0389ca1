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
    """Wraps a hash function that you already have as a family.

    The bucket is `function(key)`, or `function(key, seed)`, modulo the number of buckets. There is
    no collision bound.

    Args:
        function: Any callable. A numba `cfunc`, a ctypes or cffi function, or a capsule is called
            directly from C. Its signature must be `uint64 f(const uint8* data, size_t size)`, or
            `uint64 f(uint64 key)` for ints, with a final `uint64 seed` if it is seeded.
        takes: With "bytes", the function receives bytes unchanged, a str as UTF-8, and a 64-bit int
            as eight little-endian bytes. With "int", keys must be 64-bit ints, and it receives them
            modulo 2**64.
        seeded: Whether the function takes a seed as its last argument. The seed has `bits` bits,
            but at most 64.
        bits: The width of the function's results, from 1 to 512. A result outside `range(2**bits)`
            is an error.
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
        """Returns the wrapped function, reduced to `range(buckets)`.

        Args:
            buckets: The number of buckets, from 1 to 2**64.
            seed: Ignored unless the function is `seeded`. A seed within the function's seed range
                is passed on unchanged, and any other int is hashed into that range. With None, it
                comes from the operating system.
        """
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
