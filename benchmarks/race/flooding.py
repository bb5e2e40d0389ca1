"""Keys that all share one hash(), on which dict is quadratic."""

from collections.abc import Iterator
from functools import partial

from benchmarks.race._harness import Result
from benchmarks.race.tables import TABLES, against_dict
from benchmarks.suite.loops import fill


def run() -> Iterator[Result]:
    multiples = [i * (2**61 - 1) for i in range(40_000)]
    for name, keys in ("ints", multiples), ("pairs of ints", [(k, k) for k in multiples]):
        for table_class in TABLES:
            table = fill(table_class, keys)
            assert list(table) == keys
            assert table.stats().mean_probes < 2
        fills = [partial(fill, mapping_class, keys) for mapping_class in (dict, *TABLES)]
        job = f"insert 40,000 {name} that share one `hash()`"
        yield from against_dict(job, fills, len(keys), [0.01] * len(TABLES))
