"""`find_duplicates` against rensa and datasketch, in time and in quality."""

import json
from collections.abc import Iterator

from benchmarks.race._duplicates import by_datasketch, by_rensa, race_documents, run_command
from benchmarks.race._harness import Result
from benchmarks.suite import records
from unihash import Shingler, find_duplicates


def quality() -> Iterator[Result]:
    """Our defaults against the best of datasketch's thresholds, which takes the labels to find."""
    for make in records.addresses, records.persons, records.citations, records.institutions:
        texts, labels = make(3_000, seed=2)
        ours = records.pairwise_f1(find_duplicates(texts).pairs, labels)
        theirs = max(
            records.pairwise_f1(by_datasketch(texts, tenths / 10, Shingler()), labels)
            for tenths in range(2, 9)
        )
        job = f"1 - pairwise F1 on 3,000 generated {make.__name__}"
        yield Result(job, "datasketch at its best threshold", 1 - ours, 1 - theirs, "")


def run() -> Iterator[Result]:
    yield from quality()
    texts, labels = records.addresses(30_000)
    seconds, _, output = min(run_command(texts) for _ in range(3))
    assert records.pairwise_f1(json.loads(output)["pairs"], labels) > 0.9
    yield Result("unihash dedupe, 30,000 addresses, whole process", "budget", seconds, 3, "s", 1)
    yield from race_documents(100_000, "rensa", by_rensa, 1 / 5, rounds=2)
