"""A second hash for keys that share their first: one by value, on which equal keys agree.

It can be trusted only where we know what `==` does. So a key has a digest if it and all its parts
compare by the `__eq__` of a standard type, and otherwise it has none and may equal any other key.
"""

import datetime as dt
import ipaddress as ip
import uuid
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from pathlib import PurePath
from typing import Any

import numpy as np

from unihash._base.seeds import SeedStream
from unihash.families import ByValue

_TUPLE, _FROZENSET, _RANGE, _IDENTITY = range(4)
_AS_THEY_ARE = frozenset({int, str, bytes, bool, type(None), uuid.UUID})


class KeyDigester:
    """Gives keys their 32-bit digests, by a member of ByValue."""

    def __init__(self, seed: int) -> None:
        self._function = ByValue().draw(2**64, SeedStream(seed, "digests").word())

    def __call__(self, key: object) -> int | None:
        try:
            return self._function(_FormReader(self._function).form_of(key)) >> 32
        except Exception:  # an unknown `==`, too deep a nesting, or a time zone that fails
            return None


class _FormReader:
    """Turns one key into a form that ByValue takes, and that is equal exactly for equal keys."""

    def __init__(self, function: Callable[[Any], int]) -> None:
        self._function = function
        self._sets: dict[int, Any] = {}  # by id, as a set that nests may hold one set many times

    def form_of(self, key: Any) -> Any:
        if type(key) in _AS_THEY_ARE:
            return key
        return _READERS[type(key).__eq__](self, key)

    def same(self, key: Any) -> Any:
        return key

    def identity(self, key: Any) -> Any:
        return _IDENTITY, id(key)

    def number(self, key: Any) -> Any:
        return key if key == key else self.identity(key)  # a NaN is found only as itself

    def clock(self, key: dt.datetime) -> Any:
        return key.replace(fold=0)  # within one zone, `==` ignores it

    def of_tuple(self, key: Any) -> Any:
        return _TUPLE, *map(self.form_of, tuple.__iter__(key))

    def of_frozenset(self, key: Any) -> Any:
        if id(key) not in self._sets:
            forms = map(self.form_of, frozenset.__iter__(key))
            self._sets[id(key)] = _FROZENSET, *sorted(map(self._function, forms))
        return self._sets[id(key)]

    def of_range(self, key: Any) -> Any:
        return _RANGE, *key[:2], *key[-1:]


_KNOWN_TYPES: list[tuple[Callable[[_FormReader, Any], Any], list[Any]]] = [
    (_FormReader.identity, [object]),
    (_FormReader.of_tuple, [tuple]),
    (_FormReader.of_frozenset, [frozenset]),
    (_FormReader.of_range, [range]),
    (_FormReader.clock, [dt.datetime]),
    (_FormReader.number, [int, float, complex, Fraction, Decimal]),
    (_FormReader.number, [np.dtype(code).type for code in "?bBhHiIlLqQefdFD"]),
    (_FormReader.same, [str, bytes, np.str_, np.bytes_, uuid.UUID, PurePath]),
    (_FormReader.same, [dt.date, dt.time, dt.timedelta]),
    (_FormReader.same, [ip.IPv4Address, ip.IPv4Interface, ip.IPv4Network]),
    (_FormReader.same, [ip.IPv6Address, ip.IPv6Interface, ip.IPv6Network]),
]
_READERS = {kind.__eq__: reader for reader, kinds in _KNOWN_TYPES for kind in kinds}
