"""The rows of a Report."""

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


@exported("unihash.experiments")
@attrs.frozen
class FamilyResult:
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
    ns_per_key: the time of `many`, in the fastest draw.
    rates: the rate of each draw.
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

    @property
    def ratios(self) -> list[float]:
        """The rate of each draw times m, so that 1 is what a random function gives."""
        return [rate * (self.buckets or 0) for rate in self.rates]


@exported("unihash.experiments")
@attrs.frozen
class TableResult:
    """How one table fares under one family. A figure that the table does not report is None.

    sample: "all" of the keys, "runs" of neighbours, or a "uniform" sample.
    size: the keys that were stored.
    builds: the tables that were built, each with its own seed.
    collapsed: whether a build was stopped, or ended, with over 32 probes a key or much overflow.
        The figures are then those of that build, at the size that it had reached.
    load_factor, mean_probes, rehashes, bytes_per_key: means over the builds.
    max_probes, overflow: the worst of the builds.
    ns_per_insert, ns_per_hit, ns_per_miss: the best of the builds, with the Python loop.
    reason: why the table could not be built, if so.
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


def reason_for(error: Exception) -> str:
    """An error as one short line."""
    message = " ".join(str(error).split())
    if not isinstance(error, TypeError | ValueError) or not message:
        message = f"{type(error).__name__}: {message}"
    return message if len(message) <= 300 else message[:297] + "..."
