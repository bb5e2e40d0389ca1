"""Probes, memory and time for tables by families by key sets, with dict beside ours."""

import itertools
import math
import sys
from functools import partial

import unihash
from unihash.experiments._choices import choose_family, choose_table
from unihash.experiments._keys import Keys

from . import own
from .loops import ask_for, fill, look_up
from .measuring import Figures, best_seconds, tracker, unless_too_old

KEYS = 10_000
DEFAULT_FAMILY = "AnyKey"  # dict has no family, and is listed under this one
OUR_FAMILIES = [DEFAULT_FAMILY, "Tabulation", "MultiplyShift", "IPTuple", "Polynomial", "Murmur3"]
OUR_TABLES = [
    *("ChainingTable", "CuckooTable", "FKSTable", "HopscotchTable", "LinearProbingTable"),
    *("RobinHoodTable", "SwissTable"),
]
FAMILIES = list(dict.fromkeys([DEFAULT_FAMILY, *own.FAMILIES, *OUR_FAMILIES]))
TABLES = list(dict.fromkeys(["dict", *own.TABLES, *OUR_TABLES]))
KEY_SETS = [*own.KEY_SETS, "random", "strided", "subnets", "identifiers"]
TIMES = ("insert", "hit", "miss")


def _entrant(table_name, family_name, sample):
    """Its probes and memory, and for each time a job with its operations. Empty if it is n/a."""
    make, keys = dict, sample.forms[0]
    if table_name != "dict":
        family = choose_family(own.FAMILIES.get(family_name, family_name))
        make = partial(choose_table(own.TABLES.get(table_name, table_name)), family=family, seed=0)
        try:
            keys = sample.taken_by(family, 0)
        except (TypeError, ValueError):  # the keys lie outside the family's domain
            return {}, {}
    elif family_name != DEFAULT_FAMILY:
        return {}, {}
    present, absent = keys[::2], keys[1::2]
    table = fill(make, present)
    if any(table[key] != 1 for key in present) or any(key in table for key in absent):
        raise AssertionError("the table gives wrong answers")
    counts = {"bytes": sys.getsizeof(table) / len(present)}
    if table_name != "dict":
        stats = table.stats()
        counts = {"probes": stats.mean_probes, "bytes": stats.nbytes / len(present)}
    repeats = -(-2 * KEYS // len(present))
    return counts, {
        "insert": (partial(fill, make, present, repeats), repeats * len(present)),
        "hit": (partial(look_up, table, repeats * present), repeats * len(present)),
        "miss": (partial(ask_for, table, repeats * absent), repeats * len(absent)),
    }


def _entrant_or_nothing(figures, table, family, name, sample):
    with unless_too_old():
        try:
            return _entrant(table, family, sample)
        except Exception as error:
            if table in OUR_TABLES and family in OUR_FAMILIES:
                raise
            figures.reasons["hit", table, family, name] = repr(error)
    return {}, {}


def _tracker(figure, title, unit):
    return tracker(figure, title, unit, version=2, table=TABLES, family=FAMILIES, keys=KEY_SETS)


class Tables:
    def setup_cache(self):
        figures, jobs = Figures(), {}
        for name in KEY_SETS:
            keys = Keys.of(own.KEY_SETS.get(name) or unihash.experiments.key_set(name, 2 * KEYS))
            sample = keys.sample_of_runs(2 * KEYS, seed=0)
            for table, family in itertools.product(TABLES, FAMILIES):
                counts, times = _entrant_or_nothing(figures, table, family, name, sample)
                for figure in "probes", "bytes", *TIMES:
                    figures[figure, table, family, name] = counts.get(figure) or math.nan
                jobs |= {(figure, table, family, name): job for figure, job in times.items()}
        seconds = best_seconds(*(job for job, _ in jobs.values()), rounds=30, patience=0.2)
        for (key, (_, operations)), best in zip(jobs.items(), seconds, strict=True):
            figures[key] = 1e9 * best / operations
        return figures

    track_hit = _tracker("hit", "Look up a stored key", "ns")
    track_miss = _tracker("miss", "Look up a missing key", "ns")
    track_insert = _tracker("insert", "Insert a key into a growing table", "ns")
    track_probes = _tracker("probes", "Probes to find a stored key", "probes")
    track_memory = _tracker("bytes", "Memory of a table", "bytes per key")
