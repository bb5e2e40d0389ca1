"""Which keys each part of `compare` is measured on, so that a run takes seconds."""

import sys
from collections.abc import Callable, Iterator
from functools import partial

import attrs
import numpy as np

from unihash._hashing.family import rounded_buckets
from unihash._hashing.function import draw_compiled
from unihash.experiments._avalanche import flipped_keys, measure_avalanche
from unihash.experiments._choices import TableMaker
from unihash.experiments._family_trials import measure_family
from unihash.experiments._keys import RUNS, Keys, type_name, unboxed
from unihash.experiments._results import FamilyResult, TableResult, reason_for
from unihash.experiments._statistics import count_collisions
from unihash.experiments._table_trials import MAX_MEAN_PROBES, crowding, measure_table
from unihash.experiments._timing import Contestant
from unihash.families import DEK, Builtin, Cryptographic, HashFamily

FAMILY_KEYS = 1_000_000
TABLE_KEYS = 20_000
TABLE_BUILDS = 3
# Cryptographic takes a microsecond a key, and has no structure or tail for a sample to miss.
CRYPTOGRAPHIC_KEYS = 50_000
_CRYPTOGRAPHIC_TABLE_KEYS = 2_000
_FLOODED_DICT_KEYS = 1_000
_AVALANCHE_KEYS = 500
_SHORT = 100  # characters in a key, on average
_LONG_FOR_DEK = 256


class Samples:
    """The keys and the samples of them that all families share, by form."""

    def __init__(self, keys: Keys, buckets: int | None, seed: int, seeds: list[int]) -> None:
        self.keys, self._buckets, self._seed, self._seeds = keys, buckets, seed, seeds
        self._lengths = np.array([len(key) for key in keys if isinstance(key, str | bytes)], float)
        most = self._affordable(FAMILY_KEYS)
        measured = keys if len(keys) <= most else keys.uniform_sample(most, seed)
        self._batches = list(map(unboxed, measured.forms))
        self._runs = keys.sample_of_runs(self._affordable(TABLE_KEYS), seed)
        self._uniform = keys.uniform_sample(self._affordable(TABLE_KEYS), seed)
        self._flipped = [flipped_keys(form[:_AVALANCHE_KEYS]) for form in self._uniform.forms]

    def _affordable(self, count: int) -> int:
        """`count`, or fewer where the keys are long, so that the time stays about the same."""
        length = self._lengths.sum() / len(self.keys)
        return count if length <= _SHORT else max(RUNS, int(count * _SHORT / length) // RUNS) * RUNS

    def check_affordable(self, family: HashFamily) -> None:
        """Refuses a family that nobody asked for by name, and that would take minutes."""
        if isinstance(family, DEK) and self._lengths @ (self._lengths - _LONG_FOR_DEK) > 0:
            raise ValueError(
                "DEK takes quadratic time on long keys; name it explicitly to measure it"
            )

    def buckets_for(self, family: HashFamily) -> int:
        return self._buckets or rounded_buckets(family, len(self.keys))

    def family_row(
        self, label: str, family: HashFamily, form: int, on_draw: Callable[[], None]
    ) -> FamilyResult:
        buckets = self.buckets_for(family)
        batch = self._batches[form]
        if isinstance(family, Cryptographic):
            batch = self.keys.uniform_sample(
                self._affordable(CRYPTOGRAPHIC_KEYS), self._seed
            ).forms[form]
        row = measure_family(label, family, batch, buckets, self._seeds, on_draw)
        sample = self._uniform.forms[form]
        function = draw_compiled(family, 1 << max(1, (buckets - 1).bit_length()), self._seed)
        found = measure_avalanche(label, function, sample[:_AVALANCHE_KEYS], self._flipped[form])
        bias = None if found is None else found.bias
        return attrs.evolve(row, keys_as=type_name(sample), avalanche_bias=bias)

    def contestants(
        self, result: FamilyResult, family: HashFamily, form: int, makers: dict[str, TableMaker]
    ) -> Iterator[Contestant]:
        """Each table under the family, with its counts measured and its times still to come."""
        if not makers:
            return
        sample = self._sample_name
        if sample == "runs" and result.bound is None and self._runs_mislead(family, form):
            sample = "uniform"
        keys = (self._uniform if sample == "uniform" else self._runs).forms[form]
        if isinstance(family, Cryptographic) and len(keys) > _CRYPTOGRAPHIC_TABLE_KEYS:
            sample, keys = "uniform", self._uniform.forms[form][:_CRYPTOGRAPHIC_TABLE_KEYS]
        for label, make in makers.items():
            row = TableResult(result.family, label, sample)
            try:
                row = measure_table(row, make, family, keys, self._seeds[:TABLE_BUILDS])
            except Exception as error:  # and so may a user's table
                row = attrs.evolve(row, reason=reason_for(error))
            seed = self._seeds[0]
            yield Contestant(row, partial(make, family=family, seed=seed), keys[: row.size])

    def plain_dict(self) -> Contestant:
        """On the keys as they were given, or on only a few if their hashes make it quadratic."""
        keys = self._runs.forms[0]
        twins, _ = count_collisions(draw_compiled(Builtin(), 2**64, 0).many(keys), 2**64)
        if collapsed := twins > MAX_MEAN_PROBES * len(keys):
            keys = keys[:_FLOODED_DICT_KEYS]
        row = TableResult("hash()", "dict", self._sample_name, len(keys), 1, collapsed)
        size = sys.getsizeof(dict.fromkeys(keys)) / len(keys)
        return Contestant(attrs.evolve(row, bytes_per_key=size), dict, keys)

    @property
    def _sample_name(self) -> str:
        return "all" if len(self._runs) == len(self.keys) else "runs"

    def _runs_mislead(self, family: HashFamily, form: int) -> bool:
        """A function that keeps the order of keys crowds a run, even if it spreads them all."""
        in_runs = crowding(family, self._runs.forms[form], self._seed)
        # A random function gives 2, so below twice that the other keys need not be hashed.
        return in_runs > 4 and in_runs > 2 * crowding(family, self._batches[form], self._seed)

    def sampling_notes(
        self, families: list[FamilyResult], tables: list[TableResult]
    ) -> Iterator[str]:
        sizes = {row.keys_measured for row in families if row.keys_measured} - {len(self.keys)}
        for size in sorted(sizes, reverse=True):
            names = ", ".join(row.family for row in families if row.keys_measured == size)
            yield (
                f"For {names}, collisions were counted in a uniform sample of {size:,} keys. The "
                "rate is an unbiased estimate for all keys, but the chains are shorter."
            )
        if any(row.sample == "runs" for row in tables):
            yield (
                f"Tables were built on a sample of {len(self._runs):,} keys: {RUNS} runs of "
                "consecutive keys in sorted order, which preserves strides and dense ranges."
            )
        if names := ", ".join({row.family: 0 for row in tables if row.sample == "uniform"}):
            yield (
                f"For {names}, tables were built on a uniform sample, because the family is slow "
                "or because runs of consecutive keys would collide more than the full set does."
            )
