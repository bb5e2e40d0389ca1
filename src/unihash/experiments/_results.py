"""The rows of a Report, and the steps of a Trace."""

from typing import Any

import attrs

from unihash._base.exports import exported

EVEN = "even"
HEAVY_TAIL = "heavy tail"
CLUSTERS = "clusters"
COLLAPSES = "collapses"
BREAKS_BOUND = "breaks bound"
REFUSES = "refuses"

COLOURS = {
    EVEN: "#2a6fb0",
    HEAVY_TAIL: "#b06a00",
    CLUSTERS: "#c2402a",
    COLLAPSES: "#8c1430",
    BREAKS_BOUND: "#6b2fa0",
}


class GrowingRecord:
    """Opens the pickles of a release that had fewer fields, which then take their defaults."""

    __slots__ = ()

    def __getstate__(self: Any) -> dict[str, Any]:
        return attrs.asdict(self, recurse=False)

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        type(self).__init__(self, **state)


@exported("unihash.experiments")
@attrs.frozen(getstate_setstate=False)
class FamilyResult(GrowingRecord):
    """The collision statistics of one hash family in a `Report`.

    A draw is one hash function drawn from the family. Its collision rate is the fraction of all
    pairs of keys that share a bucket. If the family does not accept the keys, `verdict` is
    "refuses", `reason` says why, and there are no statistics.

    Attributes:
        family: The name of the class or of the plain hash function. Options are added if two
            families of one class are compared.
        verdict: "even" (no worse than a random function), "heavy tail" (the worst draw is much
            worse), "clusters" (the median draw is worse), "collapses" (it is far worse), "breaks
            bound" (the draws contradict `bound`) or "refuses".
        keys_as: The name of the type as which the keys were hashed.
        keys_measured: The number of keys that were hashed.
        buckets: The number of buckets m.
        collision_rate: The mean collision rate over the draws.
        ideal_rate: 1/m, the expected rate of a random function.
        bound: The family's `collision_bound`, or None if it has none.
        rate_min: The lowest rate of any draw.
        rate_median: The median rate.
        rate_max: The highest rate.
        rate_stdev: The standard deviation of the rates, or None for a single draw.
        bound_p_value: An upper bound on the probability of rates this high if `bound` holds.
        longest_chain: The largest number of keys in one bucket, in any draw.
        chi_square: Pearson's statistic for the bucket sizes, averaged over the draws. Its expected
            value for a random function is m - 1.
        avalanche_bias: From 0 for a random function to 1; see `Avalanche`.
        ns_per_key: The CPU time per key of `HashFunction.many` in the fastest draw, in nanoseconds.
        reason: Why the family could not be measured, or None.
        rates: The collision rate of each draw.
        bucket_sizes: A histogram of the bucket sizes in the first draw, with ten bins of equal
            width around the mean size. The outer bins also count all sizes beyond them.
    """

    family: str
    verdict: str
    keys_as: str | None = None
    keys_measured: int | None = None
    buckets: int | None = None
    collision_rate: float | None = None
    ideal_rate: float | None = None
    bound: float | None = None
    rate_min: float | None = None
    rate_median: float | None = None
    rate_max: float | None = None
    rate_stdev: float | None = None
    bound_p_value: float | None = None
    longest_chain: int | None = None
    chi_square: float | None = None
    avalanche_bias: float | None = None
    ns_per_key: float | None = None
    reason: str | None = None
    rates: tuple[float, ...] = attrs.field(default=(), repr=False)
    bucket_sizes: tuple[int, ...] = attrs.field(default=(), repr=False)

    @property
    def ratios(self) -> list[float]:
        """The collision rate of each draw times m, so that a random function averages 1."""
        return [rate * (self.buckets or 0) for rate in self.rates]


@exported("unihash.experiments")
@attrs.frozen(getstate_setstate=False)
class TableResult(GrowingRecord):
    """The measurements of one table with one hash family in a `Report`.

    A statistic that the table does not report is None. Times are CPU nanoseconds and include the
    Python loop. Each is the median of several rounds, in which all tables take turns.

    Attributes:
        family: The name of the family, as in `FamilyResult`.
        table: The name of the table's class, with any options.
        sample: Which keys were used: "all", "runs" of consecutive keys in sorted order, or a
            "uniform" random sample.
        size: The number of keys that were stored.
        builds: The number of tables behind the statistics, each built with its own seed.
        collapsed: Whether a build averaged over 32 probes per key, or had over 32 keys and over 5%
            of its keys in overflow. It is then stopped, and the statistics are those of that build
            at the size that it had reached.
        load_factor: The mean load factor of the builds.
        mean_probes: The mean number of probes per successful lookup.
        max_probes: The most probes for any key, in any build.
        rehashes: The mean number of rehashes per build.
        overflow: The most keys in the overflow area of any build.
        bytes_per_key: The table's mean memory use per key.
        ns_per_insert: The time of an insert.
        ns_per_hit: The time of a successful lookup.
        ns_per_miss: The time of an unsuccessful lookup.
        reason: Why the table could not be measured, or None.
        ns_spread: The interquartile range, over the rounds, of `(hit + miss) / 2 + insert / 10`.
            That is the time by which tables are ranked.
        probes_at_half_load: `mean_probes` at a load factor of 0.5, for comparing tables that choose
            different sizes.
    """

    family: str
    table: str
    sample: str | None = None
    size: int | None = None
    builds: int | None = None
    collapsed: bool = False
    load_factor: float | None = None
    mean_probes: float | None = None
    max_probes: int | None = None
    rehashes: float | None = None
    overflow: int | None = None
    bytes_per_key: float | None = None
    ns_per_insert: float | None = None
    ns_per_hit: float | None = None
    ns_per_miss: float | None = None
    reason: str | None = None
    ns_spread: float | None = None
    probes_at_half_load: float | None = None

    @property
    def _is_sound(self) -> bool:
        return not (self.reason or self.collapsed or self.overflow)

    @property
    def _spread(self) -> float | None:
        """As a share of the time."""
        return None if self.ns_spread is None else self.ns_spread / (self._cost or 1)

    @property
    def _cost(self) -> float:
        return cost_of(self.ns_per_insert or 0, self.ns_per_hit or 0, self.ns_per_miss or 0)


def cost_of(insert: float, hit: float, miss: float) -> float:
    """The time of a lookup, half of them hits, and of a tenth of an insert."""
    return (hit + miss) / 2 + insert / 10


@exported("unihash.experiments")
@attrs.frozen
class TraceStep:
    """The state of a table after one insert. Each key is given as its index in `Trace.keys`.

    Attributes:
        key: The key that was inserted.
        events: Sentences that describe what the insert did.
        buckets: The slots of each bucket, with None for an empty slot. For FKS these are the slots
            of the bucket's second-level table, and for chaining they are its chain.
        homes: For each key so far, the buckets that it hashes to.
        stash: The keys in a cuckoo table's stash.
        overflow: The keys in the overflow area.
        rehashes: How many times the table has drawn new hash functions so far.
    """

    key: int
    events: tuple[str, ...]
    buckets: tuple[tuple[int | None, ...], ...]
    homes: tuple[tuple[int, ...], ...]
    stash: tuple[int, ...]
    overflow: tuple[int, ...]
    rehashes: int


def reason_for(error: Exception) -> str:
    """An error as one short line."""
    message = " ".join(str(error).split())
    if not isinstance(error, TypeError | ValueError) or not message:
        message = f"{type(error).__name__}: {message}"
    return message if len(message) <= 300 else message[:297] + "..."
