"""`compare`: every family on the keys, then every table under each family."""

import itertools
import numbers
import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from unihash._base.exports import exported
from unihash._base.seeds import resolve_seed
from unihash._hashing.function import check_buckets
from unihash.experiments._choices import FamilyChoice, TableChoice, choose_families, choose_tables
from unihash.experiments._keys import Keys, draw_seeds, type_name
from unihash.experiments._recommend import NOTHING, advice, choose, soundest, timing_note
from unihash.experiments._report import Report
from unihash.experiments._results import REFUSES, FamilyResult, reason_for
from unihash.experiments._samples import Samples
from unihash.experiments._snippet import snippet
from unihash.experiments._timing import Contestant, run_round
from unihash.families import AnyKey, Builtin, HashFamily

_Progress = Callable[[str, int, int], None]

_ROUNDS = 3
_FINALISTS = 8
_FINAL_ROUNDS = 8
_ENOUGH_KEYS = 8


@exported()
def compare(
    keys: Iterable[Any],
    families: Iterable[FamilyChoice] | None = None,
    tables: Iterable[TableChoice] | None = None,
    *,
    buckets: int | None = None,
    trials: int = 20,
    seed: int = 0,
    progress: _Progress | None = None,
) -> Report:
    """Benchmarks hash families and hash tables on `keys`, and recommends a combination.

    Families are measured on at most 1,000,000 keys and tables on at most 20,000, or on fewer if the
    keys are long. The report says what was sampled. If a family does not accept the keys, the
    report has the reason, and the other families are still measured.

    Args:
        keys: Hashable keys, at least two of them distinct. Repeated keys count once. IP addresses
            are passed to each family in the first form that it accepts: as given, as text, or as
            ints.
        families: Hash families, as instances, classes or names, or plain hash functions. The
            default is all built-in families.
        tables: Table classes, their names, or `functools.partial` objects that set their options.
            The default is all built-in tables that accept any key. Pass `[]` to measure only the
            families.
        buckets: The number of buckets m for the collision statistics. The default is each family's
            `round_buckets` of the number of distinct keys. Tables choose their own size.
        trials: The number of hash functions drawn from each family, at most 100,000. Each table is
            built with up to 3 of these seeds to count its probes.
        seed: The same seed gives the same results, apart from the times. For a family that uses
            `hash()`, another process also needs the same PYTHONHASHSEED.
        progress: Called as `progress(name, steps_done, total_steps)` after each draw and each
            table, with the name of the family, and after each round of timing, with "timing".
    """
    chosen, makers = choose_families(families), choose_tables(tables)
    buckets, seed = None if buckets is None else check_buckets(buckets), resolve_seed(seed)
    seeds = draw_seeds(seed, trials)
    samples = Samples(Keys.of(keys), buckets, seed, seeds)
    family_rows: list[FamilyResult] = []
    contestants: list[Contestant] = []
    steps = len(seeds) + len(makers)
    total = len(chosen) * steps + (_ROUNDS + _FINAL_ROUNDS if makers else 0)
    for position, (label, family) in enumerate(chosen.items()):
        step = _stepper(progress, label, position * steps, total)
        try:
            if families is None:
                samples.check_affordable(family)
            form = samples.keys.form_for(family, samples.buckets_for(family), seed)
            family_rows.append(samples.family_row(label, family, form, step))
        except Exception as error:  # a user's family may fail in any way; the others go on
            family_rows.append(FamilyResult(label, REFUSES, reason=reason_for(error)))
            step()
        else:
            for contestant in samples.contestants(family_rows[-1], family, form, makers):
                contestants.append(contestant)
                step()
    plain = samples.plain_dict() if contestants else None
    if plain is not None:
        step = _stepper(progress, "timing", len(chosen) * steps, total)
        _time(family_rows, contestants, plain, step)
    table_rows, baseline = [each.row for each in contestants], plain.row if plain else None
    recommendation, code = NOTHING, ""
    if choice := choose(family_rows, table_rows):
        best, table = choice
        recommendation = advice(best, table, baseline, samples.keys.are_addresses)
        code = snippet(chosen[best.family], makers[table.table] if table else None)
    warnings = timing_note(soundest(family_rows, table_rows)[:_FINALISTS])
    if len(samples.keys) < _ENOUGH_KEYS:
        warnings.append("There are too few keys to tell a bad family from bad luck.")
    return Report(
        keys=len(samples.keys),
        repeated=samples.keys.repeated,
        key_type=_describe(samples.keys),
        trials=len(seeds),
        seed=seed,
        families=tuple(family_rows),
        tables=tuple(table_rows),
        notes=(
            *samples.sampling_notes(family_rows, table_rows),
            *_hash_seed_notes(samples.keys, chosen),
        ),
        recommendation=recommendation,
        code=code,
        baseline=baseline,
        warnings=tuple(warnings),
    )


def _time(
    families: list[FamilyResult],
    contestants: list[Contestant],
    plain: Contestant,
    on_round: Callable[[], None],
) -> None:
    """A few rounds for all, and more for those between which the advice must choose."""
    for number in range(_ROUNDS):
        run_round(each for each in (plain, *contestants) if not (number and each.row.collapsed))
        on_round()
    for _ in range(_FINAL_ROUNDS):
        finalists = soundest(families, [each.row for each in contestants])[:_FINALISTS]
        run_round([plain, *(each for each in contestants if each.row in finalists)])
        on_round()


def _stepper(progress: _Progress | None, label: str, done: int, total: int) -> Callable[[], None]:
    counter = itertools.count(done + 1)
    return lambda: None if progress is None else progress(label, next(counter), total)


def _describe(keys: Keys) -> str:
    if keys.are_addresses:
        return "IP addresses"
    name = type_name(keys.forms[0])
    return {"int": "ints", "str": "text", "tuple": "tuples"}.get(name, name)


def _hash_seed_notes(keys: Keys, families: dict[str, HashFamily]) -> Iterator[str]:
    labels = [label for label, family in families.items() if isinstance(family, AnyKey | Builtin)]
    is_pinned = os.environ.get("PYTHONHASHSEED", "").isdigit()
    if labels and not is_pinned and not all(isinstance(key, numbers.Number) for key in keys):
        yield (
            f"The results for {', '.join(labels)} depend on Python's hash(). To reproduce them in "
            "another process, set PYTHONHASHSEED."
        )
