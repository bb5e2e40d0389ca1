"""Whether time and memory per key stay level as the tables grow."""

from collections.abc import Iterator

from benchmarks.race._harness import Result
from benchmarks.race.tables import KEY_SETS, race


def run() -> Iterator[Result]:
    for size in 10**5, 10**7:
        yield from race("ints", KEY_SETS["ints"](size), rounds=2)
