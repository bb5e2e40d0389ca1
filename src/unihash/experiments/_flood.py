"""Keys that all collide under one known function, and are harmless under a drawn one."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._base.ip_addresses import address_text
from unihash._base.seeds import resolve_seed
from unihash._hashing.function import draw_compiled
from unihash.experiments._choices import FamilyChoice, choose_family, family_label
from unihash.experiments._family_trials import measure_family
from unihash.experiments._keys import Keys, draw_seeds
from unihash.experiments._render import plots
from unihash.experiments._render.grids import collisions_section
from unihash.experiments._render.text import grid_text
from unihash.experiments._results import FamilyResult
from unihash.families import HashFamily, HashFunction

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_SEARCH = 2**24
_BLOCK = 2**14
# The n-th candidate of each kind. An odd multiplier makes addresses differ in every octet.
_CANDIDATES: tuple[Callable[[int], Any], ...] = (
    int,
    "key{}".format,
    lambda number: address_text((number * 0x9E3779B1 % 2**32).to_bytes(4, "big")),
)


@exported("unihash.experiments")
@attrs.frozen
class Flood:
    """The result of `flood`: keys that all collide under one known hash function.

    Attributes:
        keys: The keys that were found.
        known: Their collision statistics under the known function, where they share one bucket.
        drawn: Their statistics under functions that were drawn after the keys had been chosen.
    """

    keys: tuple[Any, ...] = attrs.field(repr=False)
    known: FamilyResult
    drawn: FamilyResult

    def __str__(self) -> str:
        title = f"{len(self.keys):,} keys, such as {self.keys[0]!r} and {self.keys[1]!r}"
        return grid_text(title, collisions_section([self.known, self.drawn]).grids[0])

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Plots the collision rates of `known` and `drawn`, and returns the figure.

        It draws on `figure`, or else on a new pyplot figure. It needs the `plot` extra.
        """
        return plots.plot_families([self.known, self.drawn], figure)


@exported("unihash.experiments")
def flood(
    known: FamilyChoice,
    drawn: FamilyChoice = "ByValue",
    *,
    count: int = 500,
    buckets: int = 1024,
    trials: int = 20,
    seed: int = 0,
) -> Flood:
    """Demonstrates hash flooding, and how a randomly drawn hash function prevents it.

    It finds keys that all collide under `known.draw(buckets, seed)`, and then measures the same
    keys under new functions from `drawn`. The attack works on any function that the attacker knows:
    a fixed one, or one from a universal family whose seed is known. The search tries about `count *
    buckets` ints, strings or IP addresses, whichever the function accepts.

    Args:
        known: The family to attack, as an instance, a class or a name, or a plain hash function.
        drawn: The family to compare it with, in the same forms.
        count: The number of keys to find. `count * buckets` must be at most `2**24`.
        buckets: The number of buckets.
        trials: The number of functions drawn from `drawn`.
        seed: The seed of the known function. The seeds of the trials are derived from it.
    """
    target, family, seed = choose_family(known), choose_family(drawn), resolve_seed(seed)
    buckets = check_int("buckets", buckets, 1, MAX_SEARCH // 2)
    count = check_int(f"count, with {buckets:,} buckets,", count, 2, MAX_SEARCH // buckets)
    seeds = draw_seeds(seed, trials)
    kinds = Keys(tuple([candidate(0), candidate(1)] for candidate in _CANDIDATES))
    candidate = _CANDIDATES[kinds.form_for(target, buckets, seed)]
    keys = _colliding(draw_compiled(target, buckets, seed), candidate, count)
    before = measure_family(f"{family_label(target)}, known", _Known(target), keys, buckets, [seed])
    after = Keys.of(keys).taken_by(family, seed)
    label = f"{family_label(family)}, drawn"
    return Flood(tuple(keys), before, measure_family(label, family, after, buckets, seeds))


@attrs.frozen
class _Known(HashFamily):
    """A family without its bound, which says nothing of keys that were chosen after the draw."""

    family: HashFamily

    def draw(self, buckets: int, seed: int | None = None) -> Callable[[Any], int]:
        return self.family.draw(buckets, seed)


def _colliding(function: HashFunction, candidate: Callable[[int], Any], count: int) -> list[Any]:
    """Some bucket has `count` keys after `count * buckets` tries, whatever the function does."""
    sizes = np.zeros(function.buckets, np.int64)
    homes: list[NDArray[np.int32]] = []
    while sizes.max() < count:
        start = len(homes) * _BLOCK
        homes.append(function.many(map(candidate, range(start, start + _BLOCK))).astype(np.int32))
        np.add.at(sizes, homes[-1], 1)
    numbers = np.flatnonzero(np.concatenate(homes) == sizes.argmax())[:count]
    return list(map(candidate, numbers.tolist()))
