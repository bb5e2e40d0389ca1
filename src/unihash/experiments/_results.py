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
    """How one family spreads the keys. If it cannot take them, `reason` says why.

    family: the name of its class, and its options where two of one class are compared.
    verdict: "even", "heavy tail", "clusters", "collapses", "breaks bound" or "refuses".
    keys_as, keys_measured: the type in which it took the keys, and how many of them.
    buckets: m, the range of the functions that were drawn.
    collision_rate: the share of all pairs of keys that collide, as a mean over the draws.
    ideal_rate, bound: 1/m, and what the family's `collision_bound` promises.
    rate_min, rate_median, rate_max, rate_stdev: the spread of the rate over the draws.
    bound_p_value: at most the chance of draws this bad if the bound is true.
    longest_chain: the most keys in one bucket, in any draw.
    chi_square: the mean of Pearson's statistic. A random function gives m - 1.
    avalanche_bias: from 0 for a random function to 1, as in `avalanche`.
    ns_per_key: the CPU time of `many`, in the fastest draw.
    rates: the rate of each draw.
    bucket_sizes: a histogram of the first draw, in ten equal bins of sizes around the mean.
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
        """The rate of each draw times m, so that 1 is what a random function gives."""
        return [rate * (self.buckets or 0) for rate in self.rates]


@exported("unihash.experiments")
@attrs.frozen(getstate_setstate=False)
class TableResult(GrowingRecord):
    """How one table fares under one family. A figure that the table does not report is None.

    sample: "all" of the keys, "runs" of neighbours, or a "uniform" sample.
    size: the keys that were stored.
    builds: the tables that were built, each with its own seed.
    collapsed: whether a build was stopped, or ended, with over 32 probes a key or much overflow.
        The figures are then those of that build, at the size that it had reached.
    load_factor, mean_probes, rehashes, bytes_per_key: means over the builds.
    max_probes, overflow: the worst of the builds.
    ns_per_insert, ns_per_hit, ns_per_miss: CPU times with the Python loop, as medians of
        rounds in which all the tables take turns.
    reason: why the table could not be built, if so.
    ns_spread: the interquartile range of those rounds, in a lookup and a tenth of an insert.
    probes_at_half_load: the mean probes with half the slots in use, which makes rows comparable.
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
    """A table after one insert. A key stands as its position in `Trace.keys`.

    key: the one that was inserted.
    events: what the insert did, in sentences.
    buckets: the slots of each, with None for a free one. For FKS those are the cells of its second
        level, and for chaining its chain.
    homes: for each key so far, the buckets that its functions give it.
    stash, overflow: the keys that lie in no bucket.
    rehashes: how often the table has drawn new functions so far.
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
