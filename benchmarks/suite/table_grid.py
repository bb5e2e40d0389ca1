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
from .measuring import unless_too_old
from .registry import Chart, Timed, Value, case

KEYS = 10_000
DEFAULT_FAMILY = "AnyKey"  # dict has no family, and is listed under this one
OUR_FAMILIES = [DEFAULT_FAMILY, "Tabulation", "MultiplyShift", "IPTuple", "Polynomial", "Murmur3"]
OUR_TABLES = [
    *("ChainingTable", "CuckooTable", "HopscotchTable", "FKSTable", "LinearProbingTable"),
    *("RobinHoodTable", "SwissTable"),
]
FAMILIES = list(dict.fromkeys([DEFAULT_FAMILY, *own.FAMILIES, *OUR_FAMILIES]))
TABLES = list(dict.fromkeys(["dict", *own.TABLES, *OUR_TABLES]))
KEY_SETS = [*own.KEY_SETS, "random", "strided", "subnets", "identifiers"]
FIGURES = ("probes", "bytes", "insert", "hit", "miss")


def _entrant(table_name, family_name, sample):
    """Its probes and memory, and for each time its operations and job. Empty if it is n/a."""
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
        "insert": (repeats * len(present), partial(fill, make, present, repeats)),
        "hit": (repeats * len(present), partial(look_up, table, repeats * present)),
        "miss": (repeats * len(absent), partial(ask_for, table, repeats * absent)),
    }


def _entrant_or_reason(table, family, sample):
    """A user's table or family that fails has the error in place of its time for a hit."""
    with unless_too_old():
        try:
            return _entrant(table, family, sample)
        except Exception as error:
            if table in OUR_TABLES and family in OUR_FAMILIES:
                raise
            return {"hit": repr(error)}, {}
    return {}, {}


_chart = partial(Chart, version=2, table=TABLES, family=FAMILIES, keys=KEY_SETS)


@case(
    hit=_chart("hit", "Look up a stored key", "ns"),
    miss=_chart("miss", "Look up a missing key", "ns"),
    insert=_chart("insert", "Insert a key into a growing table", "ns"),
    probes=_chart("probes", "Probes to find a stored key", "probes"),
    memory=_chart("bytes", "Memory of a table", "bytes per key"),
)
def tables():
    everyone = []
    for name in KEY_SETS:
        keys = Keys.of(own.KEY_SETS.get(name) or unihash.experiments.key_set(name, 2 * KEYS))
        sample = keys.sample_of_runs(2 * KEYS, seed=0)
        for table, family in itertools.product(TABLES, FAMILIES):
            counts, times = _entrant_or_reason(table, family, sample)
            cell = table, family, name
            for job in FIGURES:
                if job in times:
                    everyone.append(Timed(job, *times[job], variant=cell, rounds=30, patience=0.2))
                else:
                    yield Value(job, "", counts.get(job) or math.nan, variant=cell)
    yield everyone
