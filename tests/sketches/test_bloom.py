import copy
import itertools
import math
import operator
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

import unihash
from tests.storage import reference
from tests.storage.support import Constant, Crc, reopened
from tests.support import STORED, interrupted, machine_settings
from unihash import BloomFilter, FormatError
from unihash._bloom import bloom_filter_c
from unihash.families import BitMatrix, ByValue, Tabulation

WORDS = [f"word {i}" for i in range(500)]
KEYS = st.integers(-300, 300) | st.text(max_size=2) | st.sampled_from([1.0, None, b"k", (1, "k")])


def holding(keys, *arguments, **options):
    bloom = BloomFilter(*arguments or [len(keys)], **options)
    bloom.update(keys)
    return bloom


class AgainstSet(RuleBasedStateMachine):
    """At so low a rate, a false positive among these few keys would be a fault."""

    SHAPE = 700, 1e-9

    def __init__(self):
        super().__init__()
        self.bloom, self.model = BloomFilter(*self.SHAPE), set()

    @rule(key=KEYS)
    def add(self, key):
        self.bloom.add(key)
        self.model.add(key)

    @rule(stop=st.integers(0, 300), form=st.sampled_from([list, iter, np.array]))
    def update(self, stop, form):
        self.bloom.update(form(range(stop)))
        self.model.update(range(stop))

    @rule(keys=st.lists(KEYS))
    def refused_update(self, keys):
        with pytest.raises(TypeError):
            self.bloom.update([*keys, []])

    @rule(keys=st.sets(KEYS), merge=st.sampled_from([operator.or_, operator.ior]))
    def unite(self, keys, merge):
        self.bloom = merge(self.bloom, holding(keys, *self.SHAPE))
        self.model |= keys

    @rule(keys=st.sets(KEYS), merge=st.sampled_from([operator.and_, operator.iand]))
    def intersect(self, keys, merge):
        both = merge(self.bloom, holding(keys, *self.SHAPE))
        self.model &= keys
        self.bloom = holding(self.model, *self.SHAPE)
        assert both | self.bloom == both and both.estimated_size() <= 1.2 * len(keys)

    @rule(again=st.sampled_from([copy.copy, copy.deepcopy]))
    def replace(self, again):
        old, self.bloom = self.bloom, again(self.bloom)
        old.add("only in the old one")

    @rule(keys=st.lists(KEYS))
    def look_up(self, keys):
        expected = [key in self.model for key in keys]
        assert self.bloom.contains_many(keys).tolist() == expected
        assert [key in self.bloom for key in keys] == expected

    @invariant()
    def holds_just_these_keys(self):
        assert self.bloom.contains_many(self.model).all()
        assert self.bloom == holding(self.model, *self.SHAPE)


TestAgainstSet = AgainstSet.TestCase
TestAgainstSet.settings = machine_settings(30, steps=20)


@pytest.mark.parametrize("rate", [0.6, 0.25, 0.08, 0.01, 1e-7])
def test_each_kernel_sets_the_bits_of_the_manual(rate, instruction_set):
    bloom, singly = holding(WORDS, 500, rate, seed=3), BloomFilter(500, rate, seed=3)
    for word in WORDS:
        singly.add(word)
    function, shape = ByValue().draw(2**64, 3), bloom._words.shape
    expected = reference.bloom_words(shape, map(function, WORDS))
    assert np.array_equal(bloom._words, expected) and singly == bloom
    found = [
        not (reference.bloom_words(shape, [function(i)]) & ~expected).any() for i in range(300)
    ]
    assert bloom.contains_many(np.arange(300)).tolist() == found == [i in bloom for i in range(300)]
    assert [bloom.copy().add(i) for i in range(300)] == [not is_found for is_found in found]


@pytest.mark.parametrize("capacity", [0, 1, 100, 10_000])
@pytest.mark.parametrize("rate", [0.999, 0.01, 1e-12])
def test_every_key_is_found_even_far_past_the_capacity(capacity, rate):
    assert holding(np.arange(30_000), capacity, rate).contains_many(np.arange(30_000)).all()


@pytest.mark.parametrize("size", [50, 5000, 200_000])
@pytest.mark.parametrize("form", [list, iter, np.array])
def test_update_sets_the_same_bits_by_each_route(size, form):
    singly = BloomFilter(50_000)
    for key in range(size):
        singly.add(key)
    assert holding(form(range(size)), 50_000) == singly
    assert holding((key for key in range(size)), 50_000) == singly


def test_batches_of_every_form_give_the_answers_of_single_calls():
    keys = np.arange(0, 3000, 3)
    bloom = holding([*range(1000), 2**64 - 1])
    frozen = keys.copy()
    frozen.flags.writeable = False
    for batch in (
        *(frozen, keys[::-2], keys[:0], keys.astype(np.int32), keys.astype(">u8"), keys / 2),
        *(keys.tolist(), pd.Series(keys), np.array([3, 2**64 - 1, 2**63], np.uint64)),
        *(np.array([-1]), np.array(WORDS), pd.Series(WORDS)),
    ):
        found = bloom.contains_many(batch)
        assert found.dtype == bool and found.tolist() == [key in bloom for key in batch]
        assert holding(batch, 1000) == holding(list(batch), 1000)


def test_keys_outside_the_domain_are_absent_and_cannot_be_added():
    bloom = holding([1, 2], 100, family=BitMatrix(8))
    assert "nonsense" not in bloom and 256 not in bloom
    assert bloom.contains_many(np.array([1, 256, -1, 2])).tolist() == [True, False, False, True]
    with pytest.raises(TypeError, match="BitMatrix"):
        bloom.add("nonsense")
    for keys in [3, 256], np.append(np.arange(100_000) % 256, 256), iter(range(257)):
        with pytest.raises(ValueError, match="BitMatrix"):
            bloom.update(keys)
    assert bloom == holding([1, 2], 100, family=BitMatrix(8))


def test_a_broken_family_is_not_taken_for_an_absent_key():
    bloom = BloomFilter(10, family=Constant(None))
    for ask in bloom.__contains__, lambda key: bloom.contains_many(np.array([key])):
        with pytest.raises(TypeError, match="Constant returned None"):
            ask(1)


def test_a_family_that_empties_the_list_of_keys():
    keys = list(range(1000))

    class Meddling(Constant):
        def draw(self, buckets, seed=None):
            return lambda key: keys.clear() or 0

    assert BloomFilter(10, family=Meddling(0)).contains_many(keys).tolist() == [False] * 1000


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ([10**18], ValueError, "capacity"),
        ([-1], ValueError, "capacity"),
        ([10.5], TypeError, "capacity"),
        ([2**47], MemoryError, "GiB"),
        *(([10, rate], ValueError, "error_rate") for rate in (0, 1, math.nan, 1e-300)),
        ([10, "1%"], TypeError, "error_rate"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        BloomFilter(*arguments)


def test_one_string_is_not_read_letter_by_letter():
    for call in BloomFilter(10).update, BloomFilter(10).contains_many:
        with pytest.raises(TypeError, match="not one str"):
            call("word")


@pytest.mark.parametrize("merge", [operator.or_, operator.ior, operator.and_, operator.iand])
def test_only_like_filters_merge(merge):
    bloom = holding([1], 1000)
    for other, differs in (
        (holding([2], 1000, seed=1), "seed"),
        (holding([2], 2000), "shape"),
        (holding([2], 1000, 0.1), "shape"),
        (holding([2], 1000, family=Tabulation()), "family"),
    ):
        before = other.copy()
        with pytest.raises(ValueError, match=f"differ in {differs}"):
            merge(bloom, other)
        assert bloom == holding([1], 1000) and other == before
    with pytest.raises(TypeError):
        merge(bloom, {1})


def test_a_users_family_is_compared_by_its_attributes():
    bloom = holding([1], 100, family=Crc(1))
    assert (bloom | holding([2], 100, family=Crc(1))).contains_many([1, 2]).all()
    with pytest.raises(ValueError, match="family"):
        bloom | BloomFilter(100, family=Crc(2))


def test_save_load_and_pickle(tmp_path):
    bloom = holding(WORDS, 1000, 0.001, seed=9)
    for again in reopened(bloom, tmp_path / "saved"):
        assert again == bloom and again.contains_many(WORDS).all()
        assert (again.capacity, again.error_rate, again.seed) == (1000, 0.001, 9)
        assert (again.nbytes, repr(again)) == (bloom.nbytes, repr(bloom))


def test_a_mapped_filter_is_read_only_and_its_copies_are_not(tmp_path):
    bloom = holding(WORDS)
    bloom.save(tmp_path / "saved")
    mapped = unihash.load(tmp_path / "saved", mmap=True)
    for change, argument in ("add", 1), ("update", []), ("__ior__", bloom), ("__iand__", bloom):
        with pytest.raises(TypeError, match="read-only"):
            getattr(mapped, change)(argument)
    for writable in mapped.copy(), mapped | mapped, unihash.load(tmp_path / "saved"):
        writable.add("new")
        assert "new" in writable and "new" not in mapped


def test_stored_ones_open_and_the_seed_still_builds_them():
    stored = unihash.load(STORED / "bloom.unihash")
    assert stored.contains_many(WORDS).all()
    assert stored == pickle.loads((STORED / "bloom.pickle").read_bytes()) == holding(WORDS, seed=1)


@pytest.mark.parametrize("shape", [(1, 0, 8), (0, 1, 8), (1, 1, 3), (9, 1, 8), (8,)])
def test_an_impossible_shape_is_damage(shape, tmp_path):
    BloomFilter(10).save(tmp_path / "saved")
    reference.forge(tmp_path / "saved", words=np.zeros(shape, np.uint64))
    with pytest.raises(FormatError, match="damaged"):
        unihash.load(tmp_path / "saved", mmap=True)


def test_threads_lose_no_key(tmp_path):
    bloom = BloomFilter(200_000)

    def work(start):
        keys = np.arange(start, start + 5000)
        bloom.update(keys[:3000])
        bloom.__ior__(holding(keys[3000:4000], 200_000))
        for key in keys[4000:].tolist():
            bloom.add(key)
        bloom.save(tmp_path / "saved")
        assert unihash.load(tmp_path / "saved").capacity == 200_000
        assert bloom.contains_many(keys).all()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(0, 200_000, 5000)))
    assert bloom == holding(np.arange(200_000))


def test_an_endless_stream_takes_bounded_memory_and_ctrl_c_adds_nothing():
    bloom = holding(WORDS, 10_000)
    tracemalloc.start()
    try:
        with interrupted(0.2):
            bloom.update(itertools.count())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 10 * bloom.nbytes and bloom == holding(WORDS, 10_000)


def test_running_out_of_memory_adds_nothing(monkeypatch):
    def fail(shape, dtype):
        raise MemoryError

    bloom = BloomFilter(10_000)
    monkeypatch.setattr(bloom_filter_c, "aligned_zeros", fail)
    with pytest.raises(MemoryError):
        bloom.update(key for key in range(10_000))
    assert bloom.estimated_size() == 0


def test_add_tells_whether_a_key_was_new_and_clear_forgets_all(tmp_path):
    bloom = BloomFilter(1e3, 1e-9)
    assert [bloom.add(key) for key in "abab"] == [True, True, False, False]
    bloom.save(tmp_path / "bloom")
    with pytest.raises(TypeError, match="read-only"):
        unihash.load(tmp_path / "bloom", mmap=True).clear()
    bloom.clear()
    assert bloom == BloomFilter(1000, 1e-9) and type(bloom.capacity) is int
