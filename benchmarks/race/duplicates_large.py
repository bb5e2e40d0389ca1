"""`unihash dedupe` on a million addresses, and `find_duplicates` against datasketch."""

import json
from collections.abc import Iterator

from benchmarks.race._duplicates import by_datasketch, race_documents, run_command
from benchmarks.race._harness import Result
from benchmarks.suite import records


def addresses() -> Iterator[Result]:
    tenth_seconds, _, _ = run_command(records.addresses(100_000)[0])
    texts, labels = records.addresses(1_000_000)
    seconds, peak, output = run_command(texts)
    result = json.loads(output)
    job = "unihash dedupe, 1,000,000 addresses"
    yield Result(f"{job}, whole process", "budget", seconds, 90, "s", 1)
    yield Result(f"{job}, peak memory", "budget", peak, 3, "GB", 1)
    yield Result(f"{job}, growth", "itself on 100,000", seconds, tenth_seconds, "s", 15)
    yield Result(
        f"{job}: 1 / F1", "the labels", 1 / records.pairwise_f1(result["pairs"], labels), 1, ""
    )


def run() -> Iterator[Result]:
    yield from addresses()
    yield from race_documents(100_000, "datasketch", by_datasketch, 1 / 30, rounds=1)
