"""How large a table is, and what it does when keys cannot be placed."""

import math
from collections.abc import Callable
from typing import Protocol, TypeVar

from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import SeedStream
from unihash._hashing.family import rounded_buckets
from unihash._hashing.full_hashes import draw_later_choice
from unihash._hashing.function import HashFunction, draw_compiled
from unihash.families import HashFamily

MAX_SLOTS = 2**32 - 1
MIN_LOAD = 0.01

# A family under which 70% of the draws fail, as bit matrices do in textbook cuckoo hashing, still
# succeeds 19 times in 20.
_DRAWS_PER_SIZE = 8


def buckets_for(family: HashFamily, capacity: int, max_load: float, bucket_size: int) -> int:
    """The fewest buckets that suit `family` and hold `capacity` keys within `max_load`."""
    buckets = rounded_buckets(family, max(1, math.ceil(capacity / max_load / bucket_size - 1e-9)))
    if buckets * bucket_size > MAX_SLOTS:
        raise ValueError(f"{capacity:,} keys at a load of {max_load} need over {MAX_SLOTS:,} slots")
    return buckets


def seed_for(seed: int, draw: int, function: int) -> int:
    """The seed of one of a table's functions. The very first has the table's own."""
    return SeedStream(seed, f"table {draw} {function}").word() if draw or function else seed


def draw_choice(
    family: HashFamily, buckets: int, seed: int, draw: int, choice: int
) -> HashFunction:
    """The function for one of a key's choices of bucket. A fixed one would give each the same."""
    if choice and family._is_fixed_and_wide:
        return draw_later_choice(family, buckets, choice)
    return draw_compiled(family, buckets, seed_for(seed, draw, choice))


class Placement(Protocol):
    """One placement of all of a table's keys, made on the side."""

    @property
    def capacity(self) -> int:
        """The keys that it holds before the table must grow."""

    @property
    def misplaced(self) -> int:
        """The keys in its overflow area that another draw might place."""

    @property
    def fingerprint(self) -> int:
        """The same for two attempts that gave every key the same buckets."""


A = TypeVar("A", bound=Placement)


class RehashPolicy:
    """A table's bounded search for functions and a size under which all its keys are placed.

    It draws again a few times, then doubles, up to about six times the room that the keys need.
    If that is no help, it waits until the keys have tripled, so the cost per key stays constant.
    """

    def __init__(self) -> None:
        self.draws = 0
        self.retry_size = 0  # below this size, a key that is not placed stays in overflow
        self._draws_at_this_size = 0

    def restart(self) -> None:
        """Renews the budget, once a regular rebuild has paid for that."""
        self.retry_size = self._draws_at_this_size = 0

    def settle(self, first: A, size: int, attempt: Callable[[int, int], A]) -> A:
        """The best of `first` and further calls of `attempt(capacity, draw)`, for `size` keys."""
        best = latest = first
        drawing_helps = growing_helps = True
        while best.misplaced:
            capacity = latest.capacity
            if drawing_helps and self._draws_at_this_size < _DRAWS_PER_SIZE:
                self._draws_at_this_size += 1
            elif growing_helps and capacity <= min(3 * size + 32, MAX_TABLE_KEYS // 2):
                capacity, self._draws_at_this_size = 2 * capacity, 0
            else:
                self.retry_size = 3 * size
                break
            self.draws += 1
            previous, latest = latest, attempt(capacity, self.draws)
            # More memory has to earn its place, by halving the overflow.
            if latest.misplaced * (2 if capacity > best.capacity else 1) < best.misplaced:
                best = latest
            if capacity > previous.capacity:
                growing_helps = drawing_helps or best is latest
            ignores_seed = latest.fingerprint == previous.fingerprint
            collapses = min(latest.misplaced, previous.misplaced) > size // 8 + 4
            drawing_helps = drawing_helps and not ignores_seed and not collapses
        return best
