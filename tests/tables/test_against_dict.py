"""Every shape of table does what dict does, order and exceptions included."""

import pickle
import random

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from tests.support import machine_settings
from tests.tables.support import Answers, FiveLines, NineValues, SameHash, every_shape
from unihash.families import AnyKey, Tabulation

FAMILIES = [AnyKey(), FiveLines(), NineValues(), Answers()]

numbers = st.integers(-3, 150)
keys = st.one_of(
    numbers,
    numbers.map(float),
    numbers.map(lambda i: i * (2**61 - 1)),
    st.integers(0, 12).map(SameHash),
    st.sampled_from(["", "k", "k\0", b"k", "\ud800", None, True, (), (1, "k"), (1.0, "k"), []]),
)
values = st.integers(0, 9)


def outcome(action, mapping):
    try:
        return repr(action(mapping))
    except KeyError as error:
        return KeyError, error.args if mapping else None
    except (TypeError, ValueError) as error:
        return type(error)


class AgainstDict(RuleBasedStateMachine):
    def __init__(self, make, family):
        super().__init__()
        self.make, self.family, self.model = make, family, {}

    @initialize(seed=st.integers(0, 99), capacity=st.sampled_from([0, 1, 5, 100]))
    def start(self, seed, capacity):
        self.table = self.make(family=self.family, seed=seed, capacity=capacity)

    def both(self, action):
        assert outcome(action, self.table) == outcome(action, self.model)

    @rule(key=keys, name=st.sampled_from(["__getitem__", "__delitem__", "__contains__", "pop"]))
    def with_key(self, key, name):
        self.both(lambda mapping: getattr(mapping, name)(key))

    @rule(key=keys, value=values, name=st.sampled_from(["__setitem__", "setdefault", "get", "pop"]))
    def with_key_and_value(self, key, value, name):
        self.both(lambda mapping: getattr(mapping, name)(key, value))

    @rule(pairs=st.lists(st.tuples(keys, values) | st.sampled_from([1, (1,), "ab", "abc"])))
    def update(self, pairs):
        self.both(lambda mapping: mapping.update(pairs))

    @rule(start=numbers, count=st.integers(0, 120))
    def add_run(self, start, count):
        self.both(lambda mapping: mapping.update((i, i) for i in range(start, start + count)))

    @rule(batch=st.lists(keys, max_size=50), run=st.sampled_from([0, 40, 300]))
    def batches(self, batch, run):
        table, model, batch = self.table, self.model, [*range(run), *batch]
        if [] in batch:
            for call in (
                table.contains_many,
                table.delete_many,
                lambda keys: table.set_many(keys, 0),
            ):
                with pytest.raises(TypeError, match=rf"unhashable.*\(row {batch.index([])}\)"):
                    call(batch)
            return
        assert table.get_many(batch, "none") == [model.get(key, "none") for key in batch]
        assert table.contains_many(batch).tolist() == [key in model for key in batch]
        table.set_many(batch, range(len(batch)))
        model.update(zip(batch, range(len(batch)), strict=True))
        gone = [model.pop(key) for key in batch[::2] if key in model]
        assert table.delete_many(batch[::2]) == len(gone)

    @rule(step=st.integers(1, 4))
    def thin_out(self, step):
        for key in list(self.model)[:-1:step]:
            assert self.table.pop(key) == self.model.pop(key)

    @rule(name=st.sampled_from(["popitem", "popitem", "popitem", "clear"]))
    def without_arguments(self, name):
        self.both(lambda mapping: getattr(mapping, name)())

    @rule(room=st.none() | st.integers(0, 400))
    def resize(self, room):
        self.table.shrink() if room is None else self.table.reserve(room)

    @rule(by_pickle=st.booleans())
    def replace_by_copy(self, by_pickle):
        by_pickle = by_pickle and not isinstance(self.family, Answers)
        self.table = pickle.loads(pickle.dumps(self.table)) if by_pickle else self.table.copy()

    @invariant()
    def agree(self):
        self.table.check()
        assert repr(list(self.table.items())) == repr(list(self.model.items()))
        assert list(reversed(self.table)) == list(reversed(self.model))
        assert self.table == self.model == self.table.to_dict()
        assert sum(self.table.stats().probe_histogram) == len(self.model)


@every_shape
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: type(family).__name__)
@pytest.mark.hypothesis
def test_state_machine(make, family):
    run_state_machine_as_test(
        lambda: AgainstDict(make, family), settings=machine_settings(20, steps=40)
    )


@every_shape
@pytest.mark.parametrize(
    "family", [AnyKey(), Tabulation(), FiveLines()], ids=["any", "tab", "five"]
)
def test_long_random_walk(make, family):
    rng, table, model = random.Random(0), make(family=family, seed=0), {}
    for step in range(20_000):
        key = rng.randrange(3000)
        if rng.random() < (0.8 if step % 10_000 < 6000 else 0.2):
            table[key] = model[key] = step
        else:
            assert table.pop(key, None) == model.pop(key, None)
        if step % 2500 == 0:
            table.check()
    assert list(table.items()) == list(model.items())
