"""The rest of dict's surface, small tables, and the families other than the default."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.race._harness import Result, in_new_process
from benchmarks.race.tables import KEY_SETS, TABLES, against_dict, shuffled
from benchmarks.suite.inputs import addresses, random_ints, words
from benchmarks.suite.loops import fill, look_up
from unihash import CuckooTable, FKSTable
from unihash.families import BitMatrix, IPTuple, Polynomial

CLASSES = [dict, *TABLES]
SIZE = 1000
REPEATS = 20
ROUNDS = 60  # many short ones, so that each job meets a quiet moment
KEPT_TABLES = 100_000


def targets(limit, builds=False):
    """CuckooTable has the limit itself, and so the fastest table too. The others have more."""
    factors = {CuckooTable: 1, FKSTable: 3 if builds else 1.5}
    return [limit and limit * factors.get(table, 1.5) for table in TABLES]


def compared(job, step, subjects, operations, limit, builds=False) -> Iterator[Result]:
    """Times `step(subject)` for dict's subject and for each table's."""
    jobs = [partial(step, subject) for subject in subjects]
    return against_dict(job, jobs, operations, targets(limit, builds), ROUNDS)


def make_empty(kind):
    for _ in range(REPEATS * SIZE):
        kind()


def use_briefly(keys, kind):
    for _ in range(REPEATS * SIZE // 5):
        mapping = kind()
        for key in keys:
            mapping[key] = key
        for key in keys:
            mapping[key]


def repeated(step):
    def repeat(subject):
        for _ in range(REPEATS):
            step(subject)

    return repeat


def get_each(keys, mapping):
    for key in keys:
        mapping.get(key)


def set_defaults(keys, mapping):
    for key in keys:
        mapping.setdefault(key, 0)


def increment_each(keys, mapping):
    for key in keys:
        mapping[key] += 1


def pop_each(keys, copies):
    for mapping in copies.pop():
        for key in keys:
            mapping.pop(key)


def delete_each(keys, copies):
    for mapping in copies.pop():
        for key in keys:
            del mapping[key]


def read_items(mapping):
    for _key, _value in mapping.items():
        pass


def read_values(mapping):
    for _ in mapping.values():
        pass


def small(name, keys) -> Iterator[Result]:
    step, operations = partial(use_briefly, keys[:5]), REPEATS * SIZE // 5
    job = f"make a table of 5 and read it, {name}"
    yield from compared(job, step, CLASSES, operations, 3, builds=True)


def whole(name, keys) -> Iterator[Result]:
    """The calls on all of a table's items."""
    pairs, operations = [(key, i) for i, key in enumerate(keys)], REPEATS * SIZE
    source = dict(pairs)
    mappings = [kind(pairs) for kind in CLASSES]
    others = [kind(shuffled(pairs, SIZE)) for kind in CLASSES]
    assert all(mapping == other == source for mapping, other in zip(mappings, others, strict=True))

    def from_dict(kind):
        return kind(source.items() if kind is dict else source)

    for job, step, subjects, limit in [
        ("build from pairs", lambda kind: kind(pairs), CLASSES, 1.5),
        ("build from a dict", from_dict, CLASSES, 1.5),
        ("`==`", lambda both: both[0] == both[1], zip(mappings, others, strict=True), 2),
        ("`copy`", lambda mapping: mapping.copy(), mappings, 2),
        ("iterate over `items()`", read_items, mappings, 1.3),
        ("iterate over `values()`", read_values, mappings, 1.3),
    ]:
        label, builds = f"{job}, {name}", subjects is CLASSES
        yield from compared(label, repeated(step), subjects, operations, limit, builds)


def by_key(name, keys) -> Iterator[Result]:
    mappings = [kind.fromkeys(keys, 0) for kind in CLASSES]
    queries = shuffled(keys, REPEATS * SIZE)
    steps = {"`get`": get_each, "`setdefault`": set_defaults, "`t[k] += 1`": increment_each}
    for job, step in steps.items():
        label = f"{job}, {name}"
        yield from compared(label, partial(step, queries), mappings, len(queries), 1.5)
    for job, step in {"`pop`": pop_each, "`del`": delete_each}.items():
        copies = [[[each.copy() for _ in range(5)] for _ in range(ROUNDS)] for each in mappings]
        held = [list(rounds) for rounds in copies]  # so that none is freed on the clock
        label = f"{job}, {name}"
        yield from compared(label, partial(step, shuffled(keys, SIZE)), copies, 5 * SIZE, 1.5)
        assert not any(mapping for rounds in held for mapping in rounds[0])


def on_family(name, keys, family, lookup_limit, fill_limit) -> Iterator[Result]:
    kinds = [dict, *(partial(table, family=family) for table in TABLES)]
    mappings, queries = [fill(kind, keys) for kind in kinds], shuffled(keys, REPEATS * SIZE)
    label = name + (f", `{type(family).__name__}`" if family else "")
    step = partial(look_up, keys=queries)
    yield from compared(f"hit, {label}", step, mappings, len(queries), lookup_limit)
    step = partial(fill, keys=keys, repeats=REPEATS)
    job = f"insert, {label}"
    yield from compared(job, step, kinds, len(queries), fill_limit, builds=True)


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def bytes_each(kind, size):
    keys, kept = words(size), [None] * KEPT_TABLES
    fill(kind, keys)
    before = resident_bytes()
    for i in range(KEPT_TABLES):
        kept[i] = fill(kind, keys)
    return (resident_bytes() - before) / KEPT_TABLES


def memory() -> Iterator[Result]:
    for size, most_bytes in (0, 400), (8, 1000), (100, None):
        plain, *sizes = (in_new_process(bytes_each, kind, size) for kind in CLASSES)
        limits = targets(most_bytes / plain if most_bytes else 2)
        for table, ours, limit in zip(TABLES, sizes, limits, strict=True):
            details = {"variant": table.__name__, "targets": {"dict": limit}}
            yield Result(f"memory of a table of {size}", "bytes", ours, {"dict": plain}, **details)


def families() -> Iterator[Result]:
    ints = random_ints(SIZE).tolist()
    pairs = list(zip(words(SIZE), range(SIZE), strict=True))
    yield from on_family("IPv4 addresses", addresses(SIZE), IPTuple(), 2, 3)
    yield from on_family("IPv6 addresses", addresses(SIZE, 6), IPTuple(), 2, 3)
    yield from on_family("words", words(SIZE), Polynomial(), 1.4, 2)
    yield from on_family("ints", ints, BitMatrix(), 1.4, 2)
    yield from on_family("(word, int) tuples", pairs, None, 1.4, None)
    yield from on_family("pairs of ints", [divmod(i, 32) for i in range(SIZE)], None, 1.4, None)


def run() -> Iterator[Result]:
    yield from compared("make an empty table", make_empty, CLASSES, REPEATS * SIZE, 5, builds=True)
    for name, make_keys in KEY_SETS.items():
        for jobs in small, whole, by_key:
            yield from jobs(name, make_keys(SIZE))
    yield from families()
    yield from memory()
