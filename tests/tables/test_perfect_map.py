import collections.abc
import copy
import fractions
import gc
import itertools
import math
import pickle
import sys
import weakref

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

import unihash
from tests.storage import reference
from tests.storage.support import Constant, reopened
from tests.support import STORED, machine_settings
from unihash import FormatError, HashFamily, PerfectMap
from unihash.families import AnyKey, Tabulation

KEYS = (
    st.integers(-40, 40)
    | st.sampled_from([0.0, 0.5, True, None, 2**63, "k", "k\0", b"k", "\ud800", (1, "k")])
    | st.text(max_size=2)
)
VALUES = st.integers() | st.text(max_size=3) | st.lists(st.none(), max_size=1)
MIXED = {"a": 1, b"a": [2.5, None], 2**70: {"b": (True,)}, (1, "é"): "x", None: b"", 0.5: -1}


class AgainstDict(RuleBasedStateMachine):
    """The map cannot change, so each change builds the next from the one before."""

    def __init__(self):
        super().__init__()
        self.map, self.model = PerfectMap({}), {}

    @rule(items=st.dictionaries(KEYS, VALUES), run=st.integers(0, 60), seed=st.integers())
    def extend(self, items, run, seed):
        items.update(dict.fromkeys(range(100, 100 + run), 7))
        self.map = PerfectMap({**self.map, **items}, seed=seed)
        self.model.update(items)

    @rule(kind=st.sampled_from([int, str]))
    def keep_one_type(self, kind):
        self.map = PerfectMap(item for item in self.map.items() if type(item[0]) is kind)
        self.model = {key: value for key, value in self.model.items() if type(key) is kind}

    @rule()
    def through_pickle(self):
        self.map = pickle.loads(pickle.dumps(self.map))

    @rule(key=KEYS)
    def look_up(self, key):
        assert (key in self.map) == (key in self.model)
        assert self.map.get(key, "absent") == self.model.get(key, "absent")
        if key not in self.model:
            with pytest.raises(KeyError) as caught:
                self.map[key]
            assert caught.value.args == (key,)

    @invariant()
    def agrees(self):
        assert self.map == self.model and len(self.map) == len(self.model)
        assert list(self.map.values()) == [self.map[key] for key in self.map]


TestAgainstDict = AgainstDict.TestCase
TestAgainstDict.settings = machine_settings(30, steps=20)


def test_it_is_a_read_only_mapping():
    squares = PerfectMap[int, int]((i, i * i) for i in range(5000))
    assert isinstance(squares, collections.abc.Mapping)
    assert [key for key in range(-5000, 10_000) if key in squares] == list(range(5000))
    assert squares[3.0] == squares[np.int8(3)] == squares[fractions.Fraction(3)] == 9
    assert (3, 9) in squares.items() and squares.keys() & {3, -3} == {3}
    with pytest.raises(TypeError):
        squares[3] = 0
    with pytest.raises(TypeError, match="initialised again"):
        squares.__init__({})


def test_repr():
    assert repr(PerfectMap({"a": 1})) == "PerfectMap({'a': 1})"
    assert repr(PerfectMap(dict.fromkeys(range(1000)))).endswith(": None, ...})")


def test_a_series_is_read_as_a_mapping():
    assert PerfectMap(pd.Series([1, 2], ["a", "b"])) == {"a": 1, "b": 2}


def test_objects_are_kept_as_they_are():
    value = []
    held = PerfectMap({math.nan: value, True: 0})
    assert held[math.nan] is value and float("nan") not in held
    assert copy.copy(held)[math.nan] is value
    assert {type(key) for key in held} == {float, bool}


def test_keys_outside_the_domain_are_absent():
    held = PerfectMap({1: 1}, family=Tabulation())
    assert "nonsense" not in held and 2**64 not in held and held.get(None) is None
    with pytest.raises(TypeError):
        held.get([])


class Restless(HashFamily):
    def draw(self, buckets, seed=None):
        counter = itertools.count()
        return lambda key: next(counter)


def test_bad_items_and_families():
    with pytest.raises(ValueError, match="the key 4 is repeated"):
        PerfectMap([(4, "a"), (9, "b"), (4, "c")])
    with pytest.raises(TypeError, match="not one str"):
        PerfectMap("ab")
    with pytest.raises(TypeError, match="Restless returned two different hashes"):
        PerfectMap(dict.fromkeys(range(100)), family=Restless())
    family = Constant(0)
    held = PerfectMap({1: 1}, family=family)
    family.answer = None
    with pytest.raises(TypeError, match="Constant returned None"):
        held.get(1)


@pytest.mark.parametrize(
    "items", [{}, MIXED, {i: i / 2 for i in range(500)}, {str(i): i for i in range(500)}], ids=len
)
def test_save_load_and_pickle(items, tmp_path):
    held = PerfectMap(items, seed=3)
    for again in reopened(held, tmp_path / "saved"):
        assert repr(list(again.items())) == repr(list(held.items()))
        assert dict(again) == items and again.seed == 3 and "absent" not in again


def test_a_list_that_was_loaded_is_one_object(tmp_path):
    PerfectMap({1: []}).save(tmp_path / "saved")
    loaded = unihash.load(tmp_path / "saved")
    loaded[1].append(2)
    assert loaded == {1: [2]}


def test_other_objects_only_pickle(tmp_path):
    for held in PerfectMap({1: {2}}), PerfectMap({frozenset([1]): 2}, family=AnyKey()):
        assert pickle.loads(pickle.dumps(held)) == held
    with pytest.raises(TypeError, match=r"a file cannot store the set \{2\}. Use pickle"):
        PerfectMap({1: {2}}).save(tmp_path / "saved")


class Labelled(PerfectMap):
    pass


def test_a_subclass_pickles_with_its_attributes_and_cycles_are_collected():
    held = Labelled({1: []})
    held.label = "mine"
    held[1].append(held)
    again = pickle.loads(pickle.dumps(held))
    assert (type(again), again.label) == (Labelled, "mine") and again[1][0] is again
    assert repr(again) == "Labelled({1: [...]})"
    alive = weakref.ref(again)
    del again
    gc.collect()
    assert alive() is None


def test_reference_counts_return():
    key, other, value = (1, "key"), frozenset(), object()
    before = [sys.getrefcount(one) for one in (key, other, value)]
    for _ in range(200):
        held = PerfectMap({key: value})
        assert held[key] is held.get(other, value)
    del held
    assert [sys.getrefcount(one) for one in (key, other, value)] == before


def test_stored_ones_open():
    assert unihash.load(STORED / "perfect_map.unihash") == MIXED
    assert dict(unihash.load(STORED / "perfect_map.unihash", mmap=True)) == MIXED
    assert dict(pickle.loads((STORED / "perfect_map.pickle").read_bytes())) == MIXED


def test_columns_of_different_lengths_are_damage(tmp_path):
    PerfectMap({1: 2, 3: 4}).save(tmp_path / "saved")
    reference.forge(tmp_path / "saved", values__numbers=np.array([2]))
    with pytest.raises(FormatError, match="differ in length"):
        unihash.load(tmp_path / "saved")


@pytest.mark.parametrize(
    "keys", [range(-500, 500), [f"{i}é" * (i % 7) + str(i) for i in range(1000)], [(1, 2), None, 5]]
)
@pytest.mark.parametrize("value_of", [int, float, str, lambda i: [i]])
def test_batches_answer_as_single_lookups_do(keys, value_of):
    model = {key: value_of(i) for i, key in enumerate(keys)}
    mapping = PerfectMap(model)
    assert mapping.get_many(keys) == list(model.values())
    others = [*keys, 5.0, "5", b"0", None, 2**70, object()]
    texts, ints = [*map(str, keys), None], np.arange(-600, 600)
    for asked in others, pd.Series(texts, dtype="string[pyarrow]"), ints, ints.astype(np.uint64):
        cells = texts if isinstance(asked, pd.Series) else list(asked)
        assert mapping.get_many(asked, "none") == [model.get(key, "none") for key in cells]
        assert mapping.contains_many(asked).tolist() == [key in model for key in cells]
        assert not PerfectMap({}).contains_many(asked).any()
    with pytest.raises(KeyError, match="absent"):
        mapping.get_many([*keys, "absent", "too"])
    with pytest.raises(TypeError, match=rf"list \[\] \(row {len(keys)}\)"):
        mapping.contains_many([*keys, []])
