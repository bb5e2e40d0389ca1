"""Times tables against each other, so that a busy machine slows all of them alike."""

import gc
import statistics
from collections.abc import Callable, Iterable, MutableMapping
from time import thread_time_ns
from typing import Any

import attrs

from unihash.experiments._results import TableResult, cost_of, reason_for

_LEAST_OPERATIONS = 2000  # between two readings of the clock, which is slow to read


@attrs.define(eq=False)
class Contestant:
    """A row, with a way to make its table and the keys to fill that with."""

    row: TableResult
    make: Callable[[], MutableMapping[Any, int]]
    keys: list[Any]
    _rounds: list[tuple[float, float, float]] = attrs.field(factory=list, init=False)

    def run(self) -> None:
        """Times one more round, and brings the row up to date."""
        operations = 1 if self.row.collapsed else _LEAST_OPERATIONS
        try:
            self._rounds.append(_time_round(self.make, self.keys, operations))
        except Exception as error:  # a user's table may fail in any way
            self.row = TableResult(
                self.row.family, self.row.table, self.row.sample, reason=reason_for(error)
            )
            return
        insert, hit, miss = map(statistics.median, zip(*self._rounds, strict=True))
        spread = None
        if len(costs := [cost_of(*times) for times in self._rounds]) > 1:
            low, _, high = statistics.quantiles(costs, method="inclusive")
            spread = high - low
        self.row = attrs.evolve(
            self.row, ns_per_insert=insert, ns_per_hit=hit, ns_per_miss=miss, ns_spread=spread
        )


def run_round(contestants: Iterable[Contestant]) -> None:
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        for contestant in contestants:
            if contestant.row.reason is None:
                contestant.run()
    finally:
        if was_collecting:
            gc.enable()


def _time_round(
    make: Callable[[], MutableMapping[Any, int]], keys: list[Any], operations: int
) -> tuple[float, float, float]:
    """The ns of an insert, a hit and a miss.

    The last eighth of the keys serve as the misses before they go in, so that misses are of the
    same kind as hits, and within the family's domain.
    """
    held_back = len(keys) - max(1, len(keys) // 8)
    first, last = keys[:held_back], keys[held_back:]
    tables = [make() for _ in range(-(-operations // len(keys)))]
    inserting = _time_inserts(tables, first)
    miss = _time_misses(tables[0], last * -(-operations // len(last)))
    inserting += _time_inserts(tables, last)
    return inserting / len(tables) / len(keys), _time_hits(tables[0], keys * len(tables)), miss


def _time_inserts(tables: list[MutableMapping[Any, int]], keys: list[Any]) -> int:
    start = thread_time_ns()
    for table in tables:
        for key in keys:
            table[key] = 0
    return thread_time_ns() - start


def _time_hits(table: MutableMapping[Any, int], keys: list[Any]) -> float:
    start = thread_time_ns()
    for key in keys:
        table[key]
    return (thread_time_ns() - start) / len(keys)


def _time_misses(table: MutableMapping[Any, int], keys: list[Any]) -> float:
    start = thread_time_ns()
    for key in keys:
        if key in table:
            raise LookupError("the table found a key that was never stored")
    return (thread_time_ns() - start) / len(keys)
