"""The rest of dict's surface, small tables, and the families other than the default."""

import os
import sys
from functools import partial
from pathlib import Path

import unihash

from .inputs import KEYS, addresses, listed, random_ints, shuffled, words
from .loops import fill, look_up
from .measuring import in_new_process
from .registry import Chart, Timed, Value, case
from .table_grid import OUR_TABLES
from .tables import KINDS, against_dict, classes, graded, on_each

SIZE = 1000
REPEATS = 20
OPERATIONS = REPEATS * SIZE
ROUNDS = 60  # many short ones, so that each job meets a quiet moment
KEPT_TABLES = 100_000
# For each kind of keys and family: the keys, and the targets of a hit and of an insert.
ON_FAMILIES = {
    ("IPv4 addresses", "IPTuple"): (addresses, 2, 3),
    ("IPv6 addresses", "IPTuple"): (partial(addresses, version=6), 2, 3),
    ("words", "Polynomial"): (words, 1.4, 2),
    ("ints", "BitMatrix"): (lambda n: random_ints(n).tolist(), 1.4, 2),
    ("(word, int) tuples", None): (lambda n: list(zip(words(n), range(n), strict=True)), 1.4, None),
    ("pairs of ints", None): (lambda n: [divmod(i, 32) for i in range(n)], 1.4, None),
}

compared = partial(against_dict, rounds=ROUNDS)


def make_empty(kind):
    for _ in range(OPERATIONS):
        kind()


def use_briefly(kind, keys, repeats):
    for _ in range(repeats):
        mapping = kind()
        for key in keys:
            mapping[key] = key
        for key in keys:
            mapping[key]


def repeat(subject, step):
    for _ in range(REPEATS):
        step(subject)


def get_each(mapping, keys):
    for key in keys:
        mapping.get(key)


def set_defaults(mapping, keys):
    for key in keys:
        mapping.setdefault(key, 0)


def increment_each(mapping, keys):
    for key in keys:
        mapping[key] += 1


def pop_each(copies, keys):
    for mapping in copies.pop():
        for key in keys:
            mapping.pop(key)


def delete_each(copies, keys):
    for mapping in copies.pop():
        for key in keys:
            del mapping[key]


def read_items(mapping):
    for _key, _value in mapping.items():
        pass


def read_values(mapping):
    for _ in mapping.values():
        pass


@case(race={"table_methods": {}})
def empty_tables():
    jobs = on_each(classes(), make_empty)
    yield compared("make an empty table", OPERATIONS, jobs, graded(5, builds=True))


@case(
    race={"table_methods": {"keys": KINDS, "size": 5}},
    dashboard={"keys": "words", "size": [0, 8, 100]},
    time=Chart("time", "Make, fill and read a small table", "ns", table=["dict", *OUR_TABLES]),
    bytes=Chart("bytes", "Memory of a small table", "bytes", table=["dict", *OUR_TABLES]),
)
def small_tables(keys, size):
    few, repeats = listed(KEYS[keys](SIZE))[:size], OPERATIONS // max(size, 5)
    jobs = on_each(classes(), use_briefly, few, repeats)
    job = f"make a table of {size} and read it, {keys}"
    ours = compared(job, repeats, jobs, graded(3, builds=True), alias="time")
    yield [*ours, Timed("time", repeats, jobs["dict"], variant="dict", raced=False)]
    for name, kind in classes().items():
        yield Value("bytes", "bytes", sys.getsizeof(fill(kind, few)), variant=name, raced=False)


@case(race={"table_methods": {"keys": KINDS}})
def calls_on_all_items(keys):
    pairs = [(key, i) for i, key in enumerate(listed(KEYS[keys](SIZE)))]
    source, kinds = dict(pairs), classes()
    mappings = {name: kind(pairs) for name, kind in kinds.items()}
    equals = {name: (mappings[name], kind(shuffled(pairs, SIZE))) for name, kind in kinds.items()}
    assert all(mapping == other == source for mapping, other in equals.values())

    def from_dict(kind):
        return kind(source.items() if kind is dict else source)

    for job, step, subjects, limit in [
        ("build from pairs", lambda kind: kind(pairs), kinds, 1.5),
        ("build from a dict", from_dict, kinds, 1.5),
        ("`==`", lambda both: both[0] == both[1], equals, 2),
        ("`copy`", lambda mapping: mapping.copy(), mappings, 2),
        ("iterate over `items()`", read_items, mappings, 1.3),
        ("iterate over `values()`", read_values, mappings, 1.3),
    ]:
        target = graded(limit, builds=subjects is kinds)
        yield compared(f"{job}, {keys}", OPERATIONS, on_each(subjects, repeat, step), target)


@case(race={"table_methods": {"keys": KINDS}})
def calls_by_key(keys):
    stored = listed(KEYS[keys](SIZE))
    mappings = {name: kind.fromkeys(stored, 0) for name, kind in classes().items()}
    queries = shuffled(stored, OPERATIONS)
    steps = {"`get`": get_each, "`setdefault`": set_defaults, "`t[k] += 1`": increment_each}
    for job, step in steps.items():
        yield compared(f"{job}, {keys}", OPERATIONS, on_each(mappings, step, queries), graded(1.5))
    for job, step in {"`pop`": pop_each, "`del`": delete_each}.items():
        copies = {
            name: [[mapping.copy() for _ in range(5)] for _ in range(ROUNDS)]
            for name, mapping in mappings.items()
        }
        held = [list(rounds) for rounds in copies.values()]  # so that none is freed on the clock
        jobs = on_each(copies, step, shuffled(stored, SIZE))
        yield compared(f"{job}, {keys}", 5 * SIZE, jobs, graded(1.5))
        assert not any(mapping for rounds in held for mapping in rounds[-1])


@case(race={"table_methods": [{"keys": keys, "family": family} for keys, family in ON_FAMILIES]})
def other_families(keys, family):
    make_keys, lookup_limit, fill_limit = ON_FAMILIES[keys, family]
    stored, chosen = make_keys(SIZE), family and getattr(unihash.families, family)()
    kinds = {name: partial(kind, family=chosen) for name, kind in classes().items()} | classes([])
    mappings = {name: fill(kind, stored) for name, kind in kinds.items()}
    label = f"{keys}, `{family}`" if family else keys
    hits = on_each(mappings, look_up, shuffled(stored, OPERATIONS))
    yield compared(f"hit, {label}", OPERATIONS, hits, graded(lookup_limit))
    fills = on_each(kinds, fill, stored, REPEATS)
    yield compared(f"insert, {label}", OPERATIONS, fills, graded(fill_limit, builds=True))


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def bytes_each(kind, size):
    keys, kept = words(size), [None] * KEPT_TABLES
    fill(kind, keys)
    before = resident_bytes()
    for i in range(KEPT_TABLES):
        kept[i] = fill(kind, keys)
    return (resident_bytes() - before) / KEPT_TABLES


@case(race={"table_methods": {"size": [0, 8, 100]}})
def resident_memory(size):
    sizes = {name: in_new_process(bytes_each, kind, size) for name, kind in classes().items()}
    plain, most_bytes = sizes.pop("dict"), {0: 400, 8: 1000}.get(size)
    target = graded(most_bytes / plain if most_bytes else 2)
    for name, ours in sizes.items():
        details = {"variant": name, "targets": {"dict": target(name)}}
        yield Value(f"memory of a table of {size}", "bytes", ours, {"dict": plain}, **details)
