"""A user's keys made ready for experiments: distinct, in each of their forms, and sampled."""

import contextlib
import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int
from unihash._base.ip_addresses import address_text, packed_address
from unihash._base.limits import check_memory
from unihash._base.seeds import SeedStream
from unihash._hashing.errors import BrokenFamilyError
from unihash._hashing.function import draw_compiled
from unihash._inputs.column import read_cells
from unihash.families import HashFamily
from unihash.tables import ChainingTable

_BYTES_PER_KEY = 200
MAX_TRIALS = 100_000
RUNS = 16


@attrs.frozen(eq=False)
class Keys:
    """Distinct keys. Each form lists the same keys in the same order, as another type.

    The first form is as they were given. Only IP addresses have more: text, and ints.
    """

    forms: tuple[list[Any], ...]
    repeated: int = 0
    are_addresses: bool = False

    @classmethod
    def of(cls, keys: Iterable[Any], *, find_addresses: bool = True) -> "Keys":
        """The first of each set of equal keys; the spellings of an address are equal."""
        if isinstance(keys, Keys):
            return keys
        check_memory("keys", operator.length_hint(keys) * _BYTES_PER_KEY)
        given = read_cells(keys, "keys")
        packed = list(takewhile(bool, map(packed_address, given))) if find_addresses else []
        are_addresses = 0 < len(packed) == len(given)
        if are_addresses:
            forms = _address_forms(given, packed)
        else:
            forms = (list(ChainingTable.fromkeys(given)),)  # dict is quadratic on some keys
        if len(forms[0]) < 2:
            raise ValueError(f"there must be at least 2 distinct keys, not {len(forms[0])}")
        return cls(forms, len(given) - len(forms[0]), are_addresses)

    def __len__(self) -> int:
        return len(self.forms[0])

    def __iter__(self) -> Iterator[Any]:
        return iter(self.forms[0])

    def form_for(self, family: HashFamily, buckets: int, seed: int) -> int:
        """The first form in which `family` takes every key. If none, its last refusal is raised."""
        function = draw_compiled(family, buckets, seed)
        for form, keys in enumerate(self.forms[:-1]):
            try:
                function.many(keys)
            except BrokenFamilyError:
                raise
            except Exception:  # a user's family may refuse a type in any way
                continue
            return form
        function.many(self.forms[-1])
        return len(self.forms) - 1

    def taken_by(self, family: HashFamily, seed: int) -> list[Any]:
        """The keys, in the first form that `family` takes."""
        return self.forms[self.form_for(family, len(self), seed)]

    def uniform_sample(self, size: int, seed: int) -> "Keys":
        """At most `size` keys in random order. Each pair is as likely to be among them as any."""
        return self._at(shuffled(len(self), SeedStream(seed, "uniform sample"))[:size])

    def sample_of_runs(self, size: int, seed: int) -> "Keys":
        """At most `size` keys in random order, cut as runs from all along the sorted keys.

        Strides, dense ranges and shared prefixes survive this, where a uniform sample thins them.
        """
        stream = SeedStream(seed, "runs")
        order = list(range(len(self)))
        if len(self) > size:
            with contextlib.suppress(TypeError, ArithmeticError):  # keys that have no order
                order = sorted(order, key=self.forms[-1].__getitem__)
            stretch, length = len(self) // RUNS, size // RUNS
            starts = [run * stretch + stream.below(stretch - length + 1) for run in range(RUNS)]
            order = [position for start in starts for position in order[start : start + length]]
        return self._at(np.array(order)[shuffled(len(order), stream)])

    def _at(self, positions: NDArray[np.intp]) -> "Keys":
        chosen = positions.tolist()
        return Keys(tuple([keys[i] for i in chosen] for keys in self.forms))


def _address_forms(given: list[Any], packed: list[Any]) -> tuple[list[Any], ...]:
    first: dict[bytes, Any] = {}
    for octets, key in zip(packed, given, strict=True):
        first.setdefault(octets, key)
    forms = [list(first.values())]
    if set(map(type, given)) != {str}:
        forms.append(list(map(address_text, first)))
    if len(set(map(len, first))) == 1:  # 0.0.0.1 and ::1 would be the same int
        forms.append([int.from_bytes(octets, "big") for octets in first])
    return tuple(forms)


def shuffled(count: int, stream: SeedStream) -> NDArray[np.intp]:
    """`range(count)` in random order."""
    return np.argsort(stream.words(count))


def unboxed(keys: list[Any]) -> list[Any] | NDArray[Any]:
    """The keys as `many` hashes them fastest: 64-bit ints as an array."""
    if set(map(type, keys)) == {int}:
        least, most = min(keys), max(keys)
        if least >= -(2**63) and most < (2**63 if least < 0 else 2**64):
            return np.array(keys, np.int64 if most < 2**63 else np.uint64)
    return keys


def type_name(keys: Sequence[Any]) -> str:
    types = set(map(type, keys))
    return types.pop().__name__ if len(types) == 1 else "mixed"


def draw_seeds(seed: int, trials: int) -> list[int]:
    """The seeds of an experiment's draws. More trials only add to the list."""
    trials = check_int("trials", trials, 1, MAX_TRIALS)
    seeds: list[int] = SeedStream(seed, "trials").words(trials).tolist()
    return seeds
