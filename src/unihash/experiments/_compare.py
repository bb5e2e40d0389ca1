"""`compare`: every family on the keys, then every table under each family."""

import numbers
import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import attrs

from unihash.experiments._avalanche import flipped_keys, measure_avalanche
from unihash.experiments._choices import (
    FamilyChoice,
    TableChoice,
    TableMaker,
    choose_families,
    choose_tables,
)
from unihash.experiments._family_trials import measure_family
from unihash.experiments._keys import RUNS, Keys, draw_seeds, type_name, unboxed
from unihash.experiments._recommend import recommend
from unihash.experiments._report import Report
from unihash.experiments._results import REFUSES, FamilyResult, TableResult, reason_for
from unihash.experiments._table_trials import crowding, measure_table
from unihash.families import AnyKey, Builtin, Cryptographic, HashFamily
from unihash.families._family import rounded_buckets
from unihash.families._function import check_buckets, draw_compiled
from unihash.families._seeds import resolve_seed

FAMILY_KEYS = 1_000_000
TABLE_KEYS = 20_000
TABLE_BUILDS = 5
# Cryptographic takes a microsecond a key, and has no structure or tail for a sample to miss.
CRYPTOGRAPHIC_KEYS = 50_000
_AVALANCHE_KEYS = 500


def compare(
    keys: Iterable[Any],
    families: Iterable[FamilyChoice] | None = None,
    tables: Iterable[TableChoice] | None = None,
    *,
    buckets: int | None = None,
    trials: int = 20,
    seed: int = 0,
    progress: Callable[[str, int, int], None] | None = None,
) -> Report:
    """Measures how hash families, and tables under them, fare on `keys`.

    keys: hashable, and at least two distinct ones. Repeats count once. IP addresses go to each
        family as given, as text or as ints, whichever it takes first.
    families: instances, classes or names. None means all the built-in ones.
    tables: classes, `functools.partial`s of them, or names. None means the five for any key.
    buckets: m, for the figures per family. None means each one's `round_buckets(len(keys))`.
        The tables size themselves.
    trials: the members drawn of each family. Each table is built up to 5 times.
    seed: the same one gives the same counts, but where `hash()` follows PYTHONHASHSEED.
    progress: called as `progress(family, families_done, families_in_all)` before each family.

    Families are measured on at most 1,000,000 keys and tables on 20,000. The report says what was
    sampled, and gives the reason where a family cannot take the keys.
    """
    chosen, makers = choose_families(families), choose_tables(tables)
    buckets, seed = None if buckets is None else check_buckets(buckets), resolve_seed(seed)
    seeds = draw_seeds(seed, trials)
    bench = _Bench(Keys.of(keys), buckets, seed, seeds)
    family_rows: list[FamilyResult] = []
    table_rows: list[TableResult] = []
    for done, (label, family) in enumerate(chosen.items()):
        if progress is not None:
            progress(label, done, len(chosen))
        try:
            form = bench.keys.form_for(family, bench.buckets_for(family), seed)
            family_rows.append(bench.family_row(label, family, form))
        except Exception as error:  # a user's family may fail in any way; the others go on
            family_rows.append(FamilyResult(label, REFUSES, reason=reason_for(error)))
        else:
            table_rows.extend(bench.table_rows(family_rows[-1], family, form, makers))
    return Report(
        keys=len(bench.keys),
        repeated=bench.keys.repeated,
        key_type=_describe(bench.keys),
        trials=len(seeds),
        seed=seed,
        families=tuple(family_rows),
        tables=tuple(table_rows),
        notes=(
            *_family_sample_notes(len(bench.keys), family_rows),
            *_table_sample_notes(table_rows),
            *_hash_seed_notes(bench.keys, chosen),
        ),
        recommendation=recommend(family_rows, table_rows, bench.keys.are_addresses),
    )


class _Bench:
    """The keys and the samples of them that all families share, by form."""

    def __init__(self, keys: Keys, buckets: int | None, seed: int, seeds: list[int]) -> None:
        self.keys, self._buckets, self._seed, self._seeds = keys, buckets, seed, seeds
        measured = keys if len(keys) <= FAMILY_KEYS else keys.uniform_sample(FAMILY_KEYS, seed)
        self._batches = list(map(unboxed, measured.forms))
        self._runs = keys.sample_of_runs(TABLE_KEYS, seed)
        self._uniform = keys.uniform_sample(TABLE_KEYS, seed)
        self._flipped = [flipped_keys(form[:_AVALANCHE_KEYS]) for form in self._uniform.forms]

    def buckets_for(self, family: HashFamily) -> int:
        return self._buckets or rounded_buckets(family, len(self.keys))

    def family_row(self, label: str, family: HashFamily, form: int) -> FamilyResult:
        buckets = self.buckets_for(family)
        batch = self._batches[form]
        if isinstance(family, Cryptographic):
            batch = self.keys.uniform_sample(CRYPTOGRAPHIC_KEYS, self._seed).forms[form]
        row = measure_family(label, family, batch, buckets, self._seeds)
        sample = self._uniform.forms[form]
        function = draw_compiled(family, 1 << max(1, (buckets - 1).bit_length()), self._seed)
        found = measure_avalanche(label, function, sample[:_AVALANCHE_KEYS], self._flipped[form])
        bias = None if found is None else found.bias
        return attrs.evolve(row, keys_as=type_name(sample), avalanche_bias=bias)

    def table_rows(
        self, result: FamilyResult, family: HashFamily, form: int, makers: dict[str, TableMaker]
    ) -> Iterator[TableResult]:
        if not makers:
            return
        sample = "all" if len(self.keys) <= TABLE_KEYS else "runs"
        if sample == "runs" and result.bound is None and self._runs_mislead(family, form):
            sample = "uniform"
        keys = (self._uniform if sample == "uniform" else self._runs).forms[form]
        seeds = self._seeds[: 1 if isinstance(family, Cryptographic) else TABLE_BUILDS]
        for label, make in makers.items():
            row = TableResult(result.family, label, sample)
            try:
                row = measure_table(row, make, family, keys, seeds)
            except Exception as error:  # and so may a user's table
                row = attrs.evolve(row, reason=reason_for(error))
            yield row

    def _runs_mislead(self, family: HashFamily, form: int) -> bool:
        """A function that keeps the order of keys crowds a run, even if it spreads them all."""
        in_runs = crowding(family, self._runs.forms[form], self._seed)
        return in_runs > 2 * crowding(family, self._batches[form], self._seed)


def _describe(keys: Keys) -> str:
    if keys.are_addresses:
        return "IP addresses"
    name = type_name(keys.forms[0])
    return {"int": "ints", "str": "text", "tuple": "tuples"}.get(name, name)


def _family_sample_notes(keys: int, rows: list[FamilyResult]) -> Iterator[str]:
    for size in sorted({row.keys_measured or keys for row in rows} - {keys}, reverse=True):
        names = ", ".join(row.family for row in rows if row.keys_measured == size)
        yield (
            f"For {names} the collisions are those of a uniform sample of {size:,} keys. Its rate "
            "estimates that of all the keys without bias, but its chains are shorter."
        )


def _table_sample_notes(rows: list[TableResult]) -> Iterator[str]:
    if any(row.sample == "runs" for row in rows):
        yield (
            f"Tables were built on a sample of {TABLE_KEYS:,} keys: {RUNS} runs of neighbours from "
            "all along the sorted keys, which keeps their strides and dense ranges."
        )
    if uniform := dict.fromkeys(row.family for row in rows if row.sample == "uniform"):
        yield (
            f"For {', '.join(uniform)} the tables took a uniform sample of {TABLE_KEYS:,} keys, "
            "as runs of neighbours would crowd more than all the keys do."
        )


def _hash_seed_notes(keys: Keys, families: dict[str, HashFamily]) -> Iterator[str]:
    labels = [label for label, family in families.items() if isinstance(family, AnyKey | Builtin)]
    is_pinned = os.environ.get("PYTHONHASHSEED", "").isdigit()
    if labels and not is_pinned and not all(isinstance(key, numbers.Number) for key in keys):
        yield (
            f"Where Python's hash() places keys ({', '.join(labels)}), another process gives the "
            "same counts only if PYTHONHASHSEED is set."
        )
