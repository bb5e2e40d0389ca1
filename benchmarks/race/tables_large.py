"""CuckooTable against dict at ten million keys."""

from collections.abc import Iterator

from benchmarks.race._harness import Result
from benchmarks.race.tables import on_each_key_set
from unihash import CuckooTable


def run() -> Iterator[Result]:
    return on_each_key_set(10**7, rounds=3, tables=[CuckooTable])
