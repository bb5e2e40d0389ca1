"""When cuckoo hashing fails: at which load, and under which families."""

import functools
import math
import statistics
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import attrs

from unihash._base.checks import check_real
from unihash._base.exports import exported
from unihash._base.seeds import resolve_seed
from unihash.experiments._choices import FamilyChoice, choose_families, choose_family, family_label
from unihash.experiments._filling import keys_or_random, largest_fillable, slots_of
from unihash.experiments._keys import Keys, draw_seeds
from unihash.experiments._render import plots
from unihash.experiments._render.grids import Grid
from unihash.experiments._render.text import grid_text
from unihash.experiments._results import reason_for
from unihash.experiments._statistics import wilson_interval
from unihash.tables import CuckooTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@exported("unihash.experiments")
@attrs.frozen
class CuckooThreshold:
    """The result of `cuckoo_threshold`: the load factor at which an insert first failed.

    Attributes:
        family: The name of the family, or of the plain hash function.
        choices: The number of candidate buckets for each key.
        bucket_size: The number of slots in a bucket.
        slots: The number of slots in each table.
        load: The median of `loads`.
        theory: The load threshold of an infinitely large table with fully random hash functions.
        loads: For each trial, the load factor that was reached before the first failed insert.
    """

    family: str
    choices: int
    bucket_size: int
    slots: int
    load: float
    theory: float
    loads: tuple[float, ...] = attrs.field(repr=False)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Plots the fraction of failed builds by load factor, and returns the figure.

        It draws on `figure`, or else on a new pyplot figure. It needs the `plot` extra.
        """
        title = f"{self.choices} choices, buckets of {self.bucket_size}, {self.family}"
        return plots.plot_threshold(title, self.loads, self.theory, figure)


@exported("unihash.experiments")
@attrs.frozen
class CuckooFailures:
    """The result of `cuckoo_failures`. Each dict is keyed by the name of the family.

    Attributes:
        keys: The number of distinct keys.
        trials: The number of builds attempted with each family.
        shares: The fraction of the builds that failed.
        intervals: The 95% Wilson confidence interval of that fraction.
        loads: The actual load factor, which is below the requested one if the family rounds the
            table's size up.
        reasons: For each family that did not accept the keys, the reason. Those families are
            missing from the other dicts.
    """

    keys: int
    trials: int
    shares: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    loads: dict[str, float]
    reasons: dict[str, str]

    def __str__(self) -> str:
        interval = "{:.1%} to {:.1%}".format
        rows: list[tuple[str, ...]] = [
            (name, f"{self.loads[name]:.2f}", f"{share:.1%}", interval(*self.intervals[name]))
            for name, share in self.shares.items()
        ]
        grid = Grid(("family", "load", "failed", "95% interval"), [*rows, *self.reasons.items()])
        return grid_text(
            f"Textbook cuckoo hashing: {self.keys:,} keys, {self.trials:,} draws", grid
        )

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Plots the failure rate of each family as a bar, and returns the figure.

        It draws on `figure`, or else on a new pyplot figure. It needs the `plot` extra.
        """
        title = f"Textbook cuckoo hashing of {self.keys:,} keys"
        return plots.plot_failures(title, self.trials, self.shares, self.intervals, figure)


@exported("unihash.experiments")
def cuckoo_threshold(
    choices: int = 2,
    bucket_size: int = 1,
    family: FamilyChoice = "ByValue",
    keys: Iterable[Any] | None = None,
    *,
    trials: int = 10,
    seed: int = 0,
) -> CuckooThreshold:
    """Measures the load factor at which a `CuckooTable` first has to rehash.

    Each trial fills a table of fixed size, with no stash, until an insert fails. The search for a
    free slot is bounded, so the result may be slightly below the theoretical threshold.

    Args:
        choices: The number of candidate buckets for each key.
        bucket_size: The number of slots in a bucket.
        family: A hash family, as an instance, a class or a name, or a plain hash function.
        keys: The keys, which are inserted in order. The table has about one slot for each. The
            default is 20,000 random ints.
        trials: The number of tables to fill.
        seed: The same seed gives the same result.
    """
    family, seed = choose_family(family), resolve_seed(seed)
    make = functools.partial(CuckooTable, choices=choices, bucket_size=bucket_size, stash=0)
    seeds, taken = draw_seeds(seed, trials), keys_or_random(keys, seed).taken_by(family, seed)
    capacity, slots = largest_fillable(make, family, taken, 1)
    loads = tuple(
        _placed(make(family=family, seed=each, capacity=capacity, max_load=1), taken[:slots])
        / slots
        for each in seeds
    )
    median, theory = statistics.median(loads), load_threshold(choices, bucket_size)
    return CuckooThreshold(family_label(family), choices, bucket_size, slots, median, theory, loads)


@exported("unihash.experiments")
def cuckoo_failures(
    keys: Iterable[Any],
    families: Iterable[FamilyChoice] | None = None,
    *,
    load: float = 0.4,
    trials: int = 100,
    seed: int = 0,
) -> CuckooFailures:
    """Measures how often textbook cuckoo hashing fails to store all `keys` without a rehash.

    The textbook scheme has two tables, one slot in each bucket and no stash. Below a load factor of
    0.5, fully random hash functions fail with probability O(1/n). A family that is only universal
    can fail often, especially on dense keys.

    Args:
        keys: The keys to insert.
        families: The families to test, as for `compare`. The default is all built-in families.
        load: The load factor, from 0.01 to 1.
        trials: The number of builds to attempt with each family.
        seed: The same seed gives the same result.
    """
    chosen, load = choose_families(families), check_real("load", load, 0.01, 1)
    seed, given = resolve_seed(seed), Keys.of(keys)
    seeds, result = draw_seeds(seed, trials), CuckooFailures(len(given), trials, {}, {}, {}, {})
    shape: dict[str, Any] = {"split": True, "bucket_size": 1, "stash": 0, "max_load": load}
    for label, family in chosen.items():
        try:
            taken = given.taken_by(family, seed)
        except (TypeError, ValueError) as error:
            result.reasons[label] = reason_for(error)
            continue
        make = functools.partial(CuckooTable, family=family, capacity=len(taken), **shape)
        failures = sum(_placed(make(seed=each), taken) < len(taken) for each in seeds)
        result.shares[label] = failures / trials
        result.intervals[label] = wilson_interval(failures, trials)
        result.loads[label] = len(taken) / slots_of(make(seed=seed), taken[0])
    return result


def _placed(table: CuckooTable[Any, int], keys: list[Any]) -> int:
    """The keys that go in before the first for which the table's first draw has no place."""
    for placed, key in enumerate(keys):
        table[key] = 0
        if table._rehashes:
            return placed
    return len(keys)


def load_threshold(choices: int, bucket_size: int) -> float:
    """The load up to which random keys can be placed, as the table grows without limit.

    Peel off, again and again, each bucket that at most `bucket_size` keys could use. What remains
    has Poisson degrees, of some mean, cut off below `bucket_size + 1`. Placing fails from the mean
    at which that core has `bucket_size` keys a bucket, and that mean gives the load.
    """
    low, high = 1e-9, float(choices * bucket_size)
    for _ in range(100):
        mean = (low + high) / 2
        core_degree = mean * _at_least(bucket_size, mean) / _at_least(bucket_size + 1, mean)
        low, high = (mean, high) if core_degree < choices * bucket_size else (low, mean)
    return round(high / (choices * bucket_size * _at_least(bucket_size, high) ** (choices - 1)), 6)


def _at_least(count: int, mean: float) -> float:
    """The upper tail of a Poisson variable, summed upwards so that a tiny one stays exact."""
    terms = range(count, count + 400)
    return math.fsum(math.exp(k * math.log(mean) - mean - math.lgamma(k + 1)) for k in terms)
