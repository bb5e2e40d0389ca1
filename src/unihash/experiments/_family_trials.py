"""Draws a family many times, and judges how it spreads the keys."""

import math
import statistics
import time
from collections.abc import Callable, Sequence
from typing import Any

from unihash._base.checks import check_real
from unihash._hashing.function import draw_compiled
from unihash.experiments import _results as verdicts
from unihash.experiments._results import FamilyResult
from unihash.experiments._statistics import (
    FALSE_ALARM,
    bound_p_value,
    chi_square,
    count_collisions,
    pair_count,
    pairs_by_chance,
    size_histogram,
)
from unihash.families import HashFamily

# Among many keys a tiny excess is beyond chance, so it must also be large enough to matter.
_CLUSTERING = 1.1
_HEAVY_TAIL = 1.5
_COLLAPSE = 10
_HANDFUL = math.log(500)  # the odds against one bucket for all, from which that is no luck
_TIMINGS = 3
_WITNESSES = 2000


def measure_family(
    label: str,
    family: HashFamily,
    keys: Any,
    buckets: int,
    seeds: Sequence[int],
    on_draw: Callable[[], None] = lambda: None,
) -> FamilyResult:
    """The collisions among `keys`, a list or an array, under the function of each seed."""
    bound = family.collision_bound(buckets)
    if bound is not None:
        bound = check_real(f"{label}.collision_bound({buckets})", bound, 0, float("inf"), "[)")
    pairs, chains, times = [], [], []
    histogram: tuple[int, ...] = ()
    is_fixed = _ignores_seed(family, keys, buckets, seeds)
    for seed in seeds[:_TIMINGS] if is_fixed else seeds:
        function = draw_compiled(family, buckets, seed)
        start = time.thread_time_ns()
        homes = function.many(keys)
        times.append(time.thread_time_ns() - start)
        colliding, longest = count_collisions(homes, buckets)
        pairs.append(colliding)
        chains.append(longest)
        histogram = histogram or size_histogram(homes, buckets)
        on_draw()
    pairs += pairs[:1] * (len(seeds) - len(pairs))
    rates = [colliding / pair_count(len(keys)) for colliding in pairs]
    p_value = None if bound is None else bound_p_value(rates, bound)
    return FamilyResult(
        family=label,
        verdict=_verdict(pairs, len(keys), buckets, bound, p_value),
        keys_measured=len(keys),
        buckets=buckets,
        collision_rate=sum(pairs) / (len(pairs) * pair_count(len(keys))),
        ideal_rate=1 / buckets,
        bound=bound,
        rate_min=min(rates),
        rate_median=statistics.median(rates),
        rate_max=max(rates),
        rate_stdev=statistics.stdev(rates) if len(rates) > 1 else None,
        bound_p_value=p_value,
        longest_chain=max(chains),
        chi_square=chi_square(statistics.fmean(pairs), len(keys), buckets),
        ns_per_key=min(times) / len(keys),
        rates=tuple(rates),
        bucket_sizes=histogram,
    )


def _ignores_seed(family: HashFamily, keys: Any, buckets: int, seeds: Sequence[int]) -> bool:
    """Whether all the draws agree on thousands of keys, so that one count may stand for all."""
    witnesses = keys[:: max(1, len(keys) // _WITNESSES)]
    homes = (draw_compiled(family, buckets, seed).many(witnesses) for seed in seeds)
    first = next(homes)
    return all((other == first).all() for other in homes)


def _verdict(
    pairs: list[int], keys: int, buckets: int, bound: float | None, p_value: float | None
) -> str:
    if p_value is not None and p_value <= FALSE_ALARM:
        return verdicts.BREAKS_BOUND
    expected, by_chance = pair_count(keys) / buckets, pairs_by_chance(keys, buckets)
    typical = statistics.median(pairs)
    # Under a tight bound that the draws give no cause to doubt, even most of them may be bad luck.
    may_be_luck = bound is not None and bound * buckets < 2.5 and (p_value or 0) > 0.001
    # A handful of keys can never be beyond FALSE_ALARM, and yet one bucket for all is not even.
    is_one_bucket = typical == pair_count(keys) and (keys - 1) * math.log(buckets) > _HANDFUL
    if (is_one_bucket or typical > max(by_chance, _CLUSTERING * expected)) and not may_be_luck:
        slowdown = (keys + 2 * typical) / (keys + 2 * expected)  # of the bucket that a key is in
        return verdicts.COLLAPSES if is_one_bucket or slowdown >= _COLLAPSE else verdicts.CLUSTERS
    if max(pairs) > max(by_chance, _HEAVY_TAIL * expected):
        return verdicts.HEAVY_TAIL
    return verdicts.EVEN
