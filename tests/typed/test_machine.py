"""ArrayTable against a list and a dict, step by step, on good families and on hopeless ones."""

import copy
import io
import pickle

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from tests.support import machine_settings
from tests.tables.int_support import SCHEMES, refused
from tests.tables.support import FiveLines, NineValues
from tests.typed.support import KINDS, every_kind
from unihash import ArrayTable, load

numbers = st.integers(0, 200)
values = st.integers(-9, 9) | st.sampled_from([-(2**15), 2**15 - 1])
runs = st.builds(
    lambda start, count: [start + i % 120 for i in range(count)],
    numbers,
    st.sampled_from([0, 3, 20, 90, 200]),
)
batches = st.builds(list.__add__, runs, st.lists(numbers, max_size=6))
OPS = {"sum": int.__add__, "min": min, "max": max, "first": lambda a, b: a, "last": lambda a, b: b}


class Machine(RuleBasedStateMachine):
    def __init__(self, dtype, key_of, **options):
        super().__init__()
        self.table = ArrayTable(key_dtype=dtype, value_dtype=np.int16, seed=1, **options)
        self.key_of, self.model = key_of, {}

    def after_removal(self):
        """Those that stay below the new end keep their positions."""
        order = list(self.table)
        assert all(
            key == old for key, old in zip(order, self.order, strict=False) if old in self.model
        )
        self.model = {key: self.model[key] for key in order}

    @rule(number=numbers, value=values, name=st.sampled_from(["__setitem__", "setdefault", "get"]))
    def with_an_item(self, number, value, name):
        key = self.key_of(number)
        assert getattr(self.table, name)(key, value) == getattr(self.model, name)(key, value)

    @rule(number=numbers)
    def pop(self, number):
        assert self.table.pop(self.key_of(number), None) == self.model.pop(
            self.key_of(number), None
        )
        self.after_removal()

    @rule()
    def popitem(self):
        if self.model:
            assert self.table.popitem() == self.model.popitem()
        else:
            refused(KeyError, self.table.popitem)

    @rule(batch=batches, op=st.sampled_from(list(OPS)), last=values)
    def aggregate_many(self, batch, op, last):
        keys, model = list(map(self.key_of, batch)), self.model.copy()
        given, fits = [i % 5 - 2 for i in range(len(keys) - 1)] + [last] * bool(keys), True
        for key, value in zip(keys, given, strict=True):
            model[key] = OPS[op](model[key], value) if key in model else value
            fits &= -(2**15) <= model[key] < 2**15
        if fits:
            self.table.aggregate_many(keys, given, op)
            self.model = model
        else:
            refused(OverflowError, self.table.aggregate_many, keys, given, op)

    @rule(batch=batches)
    def factorize(self, batch):
        keys = list(map(self.key_of, batch))
        codes = [self.model.setdefault(key, len(self.model)) for key in keys]
        assert self.table.factorize([None, *keys]).tolist() == [-1, *codes]

    @rule(batch=batches, step=st.integers(1, 3))
    def delete_many(self, batch, step):
        keys = list(map(self.key_of, batch[::step]))
        removed = sum(self.model.pop(key, None) is not None for key in keys)
        assert self.table.delete_many(keys) == removed
        self.after_removal()

    @rule(batch=batches)
    def read_many(self, batch):
        keys = [*map(self.key_of, batch), None]
        assert self.table.contains_many(keys).tolist() == [key in self.model for key in keys]
        assert self.table.get_many(keys, -7).tolist() == [self.model.get(key, -7) for key in keys]

    @rule(change=st.sampled_from(["reserve", "shrink", "clear", "copy", "file", "pickle"]))
    def remake(self, change):
        if change == "reserve":
            self.table.reserve(400)
        elif change == "shrink":
            self.table.shrink()
        elif change == "clear":
            self.table.clear()
            self.model.clear()
        elif change == "copy":
            self.table = copy.deepcopy(self.table.copy())
        elif change == "file" and not isinstance(self.table.family, FiveLines):
            self.table.save(file := io.BytesIO())
            self.table = load(io.BytesIO(file.getvalue()))
        else:
            self.table = pickle.loads(pickle.dumps(self.table))

    @invariant()
    def agrees(self):
        self.table.check()
        self.order = list(self.model)
        assert list(self.table.items()) == list(self.model.items())
        assert list(self.table.to_dict().items()) == list(self.model.items())
        assert self.table == self.model


@every_kind
@pytest.mark.hypothesis
def test_every_kind_of_key(dtype, key_of):
    run_state_machine_as_test(
        lambda: Machine(dtype, key_of), settings=machine_settings(10, steps=30)
    )


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("family", [None, NineValues()], ids=["default", "hopeless"])
@pytest.mark.parametrize("kind", ["pair", "mixed"])
@pytest.mark.hypothesis
def test_every_scheme(scheme, family, kind):
    run_state_machine_as_test(
        lambda: Machine(*KINDS[kind], scheme=scheme, family=family),
        settings=machine_settings(10, steps=30),
    )
