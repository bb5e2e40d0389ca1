"""SimHashIndex against faiss on ten million fingerprints."""

from collections.abc import Iterator

from benchmarks.race._harness import Result
from benchmarks.race.hamming import searching


def run() -> Iterator[Result]:
    return searching(10**7, 20_000)
