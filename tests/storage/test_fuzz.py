"""Fuzzes `load`: a spoilt file gives an object or a FormatError, quickly and in little memory.

UNIHASH_FUZZ_CASES sets the number of cases for each kind, and UNIHASH_FUZZ_START the first. A case
is its own seed. After a crash, the file that caused it is still in pytest's temporary folder.
"""

import contextlib
import os
import pickle
import time
import tracemalloc
from random import Random

import numpy as np
import pytest

import unihash
from tests.storage import mutations, reference
from tests.support import STORED
from unihash import FormatError
from unihash.families import StringHash
from unihash.loading import _KINDS

START = int(os.environ.get("UNIHASH_FUZZ_START", 0))
CASES = int(os.environ.get("UNIHASH_FUZZ_CASES", 60))
MOST_BYTES = 2**29
MOST_SECONDS = 20  # of processor time, where a case takes milliseconds

INTS = np.arange(-100, 1000)
TEXTS = ["", "the cat sat on the mat", *(f"word {i}" for i in range(100))]


def use_perfect_hash(perfect, original):
    for keys in INTS, TEXTS:
        yield lambda keys=keys: len(perfect) == 0 or perfect.many(keys).max() < len(perfect)
        yield lambda keys=keys: len(perfect) == 0 or perfect(keys[1]) < len(perfect)


def use_perfect_map(mapping, original):
    yield lambda: [mapping.get(key) for key in [*original, *TEXTS]]
    yield lambda: mapping.get_many([*original, *TEXTS], None)
    yield from (lambda: mapping.contains_many(INTS), lambda: mapping.contains_many(np.array(TEXTS)))
    yield lambda: list(mapping.items())


def use_bloom(bloom, original):
    yield bloom.estimated_size
    for keys in INTS, TEXTS:
        yield lambda keys=keys: bloom.contains_many(keys)
        yield lambda keys=keys: bloom.update(keys) or all(key in bloom for key in keys)
    yield lambda: bloom | original


def use_table(table, original):
    keys = [*original, *(TEXTS if isinstance(table, unihash.StrTable) else INTS.tolist())]
    yield lambda: table.get_many(keys, default=0)
    yield lambda: [table.get(key) for key in keys[::7]]
    yield lambda: table.contains_many(keys)
    yield from (table.to_arrays, table.stats, table.copy, lambda: list(table.items()))
    yield lambda: table.delete_many(keys[::2])
    yield lambda: table.factorize(keys[::3])
    yield lambda: table.set_many(keys, 1) or table.check()


def use_inverted(index, original):
    terms = [*original.terms()[:40], "", "\uffff"]
    yield from (lambda term=term: index.postings(term) for term in terms)
    yield from (lambda: index.all_of(terms[:2]), lambda: index.any_of(terms))
    yield from (lambda: index.prefix(""), index.terms)


def use_index(index, original):
    items = TEXTS[:5]
    if hasattr(index, "dimensions"):
        items = np.random.default_rng(0).normal(size=(3, index.dimensions))
    yield from (lambda: list(index.query_many(items)), lambda: index.query(items[1]), index.stats)
    yield from (lambda: list(index.pairs()), index.groups, lambda: [index[id] for id in index])
    yield from (lambda: index.nearest(items[0], 2), lambda: index.nearest_many([*items] * 2, 2))
    yield lambda: index.add_if_new("new", items[2])
    yield lambda: index.add_many(range(len(items)), items) or index.remove(1)
    yield lambda: index.merge(original)


def use_typed(container, original):
    keys = list(original)
    yield from (lambda: list(container), container.stats, lambda: container.contains_many(keys))
    yield lambda: container.get_many(keys, 0) if hasattr(container, "get") else container.to_array()
    yield lambda: container.delete_many(keys[:1]) >= 0
    yield lambda: container.update(original) or container.shrink()


USES = {
    "ArraySet": use_typed,
    "ArrayTable": use_typed,
    "BloomFilter": use_bloom,
    "IntTable": use_table,
    "StrTable": use_table,
    "InvertedIndex": use_inverted,
    "MinimalPerfectHash": use_perfect_hash,
    "PerfectMap": use_perfect_map,
}


def samples_of(kind, folder):
    """The stored files of a kind, and new ones for the layouts that those lack."""
    fresh = {
        "BloomFilter": lambda: [unihash.BloomFilter(20, rate) for rate in (0.5, 1e-9)],
        "MinimalPerfectHash": lambda: [unihash.MinimalPerfectHash(INTS[:n]) for n in (5, 1000)],
        "PerfectMap": lambda: [unihash.PerfectMap({i: i / 2 for i in range(100)})],
        "InvertedIndex": lambda: [
            unihash.InvertedIndex({i: text.split() for i, text in enumerate(TEXTS)})
        ],
        "StrTable": lambda: [unihash.StrTable.fromkeys(TEXTS, 1, family=StringHash(1), seed=0)],
        "IntTable": lambda: [
            unihash.IntTable.from_arrays(INTS[:200], INTS[:200], scheme=scheme, seed=0)
            for scheme in ("cuckoo", "hopscotch", "linear")
        ],
    }
    for i, made in enumerate(fresh.get(kind, list)()):
        made.save(folder / f"{i}.unihash")
    stored = [*STORED.glob("*.unihash"), *STORED.glob("typed/*.unihash")]
    for path in sorted(stored) + sorted(folder.glob("*.unihash")):
        if reference.parse(path.read_bytes())[0]["kind"] == kind:
            yield path.read_bytes(), unihash.load(path)


def try_file(path, kind, original, mapped):
    """Whether it loads. Each use then works, and is not False, or gives a clear error."""
    try:
        loaded = unihash.load(path, mmap=mapped)
    except FormatError:
        return False
    for use in USES.get(kind, use_index)(loaded, original):
        # Read-only, keys that another family refuses, or damage that is found late.
        with contextlib.suppress(TypeError, ValueError):
            outcome = use()
            assert outcome is not False and outcome is not np.False_
    with contextlib.suppress(TypeError, ValueError):
        repr(pickle.loads(pickle.dumps(loaded)))
    return True


@pytest.mark.parametrize("kind", _KINDS)
def test_every_use_works_on_a_sound_file(kind, tmp_path):
    """Or the errors that a spoilt file is allowed would hide that nothing is being used."""
    for data, original in samples_of(kind, tmp_path):
        (tmp_path / "sound").write_bytes(data)
        for use in USES.get(kind, use_index)(unihash.load(tmp_path / "sound"), original):
            assert use() is not False


@pytest.mark.parametrize("kind", _KINDS)
def test_a_spoilt_file_loads_or_is_refused(kind, tmp_path):
    samples = list(samples_of(kind, tmp_path))
    path, loads = tmp_path / "spoilt", []
    tracemalloc.start()
    try:
        for case in range(START, START + CASES):
            random = Random(f"{kind} {case}")
            data, original = random.choice(samples)
            path.unlink(missing_ok=True)
            path.write_bytes(mutations.spoil(data, random))
            started = time.process_time()
            try:
                loads += [try_file(path, kind, original, mapped) for mapped in (False, True)]
                assert tracemalloc.get_traced_memory()[1] < MOST_BYTES
                assert time.process_time() - started < MOST_SECONDS
            except Exception as error:
                raise AssertionError(f"case {case} of {kind} failed: {error!r}") from error
    finally:
        tracemalloc.stop()
    assert any(loads) and not all(loads)
