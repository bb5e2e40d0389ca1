"""IntTable and StrTable against dict, step by step, on good families and on hopeless ones."""

import copy
import pickle
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from tests.support import machine_settings
from tests.tables.int_support import GREATEST, LEAST, SCHEMES, every_scheme, refused
from tests.tables.support import FiveLines, NineValues
from unihash import IntTable, StrTable, load
from unihash.families import AnyKey, Division, FNV1a, Polynomial, Scaled

extremes = st.sampled_from([LEAST, LEAST + 1, -1, 0, GREATEST])
keys = st.integers(0, 60) | extremes
values = st.integers(-9, 9) | extremes
runs = st.builds(
    lambda start, count, step: [start + step * (i % 150) for i in range(count)],
    st.integers(0, 100),
    st.sampled_from([3, 20, 90, 200]),
    st.sampled_from([1, 7, 256]),
)
batches = st.builds(list.__add__, runs | st.just([]), st.lists(keys, max_size=6))


def outcome(call):
    try:
        return call()
    except KeyError as error:
        return KeyError, error.args


class Machine(RuleBasedStateMachine):
    """Its rules draw ints, and `spelled` makes a key of each."""

    def __init__(self, table, spelled=int):
        super().__init__()
        self.table, self.model, self.spelled = table, {}, spelled

    def keys_for(self, batch):
        return list(map(self.spelled, batch))

    def both(self, method, *arguments):
        ours, theirs = getattr(self.table, method), getattr(self.model, method)
        assert outcome(lambda: ours(*arguments)) == outcome(lambda: theirs(*arguments))

    @rule(
        method=st.sampled_from(["__getitem__", "__contains__", "__delitem__", "get", "pop"]),
        key=keys | st.just(2**63),
    )
    def with_a_key(self, method, key):
        self.both(method, self.spelled(key))

    @rule(method=st.sampled_from(["__setitem__", "setdefault", "pop"]), key=keys, value=values)
    def with_an_item(self, method, key, value):
        self.both(method, self.spelled(key), value)

    @rule()
    def popitem(self):
        if self.model:
            key, value = self.table.popitem()
            assert self.model.pop(key) == value
        else:
            refused(KeyError, self.table.popitem)

    @rule(batch=batches)
    def set_many(self, batch):
        batch = self.keys_for(batch)
        self.table.set_many(batch, np.arange(len(batch)))
        self.model.update(zip(batch, range(len(batch)), strict=True))

    @rule(batch=batches, amount=values)
    def increment_many(self, batch, amount):
        batch, sums = self.keys_for(batch), self.model.copy()
        for key in batch:
            sums[key] = sums.get(key, 0) + amount
        if all(LEAST <= total <= GREATEST for total in sums.values()):
            self.table.increment_many(batch, amount)
            self.model = sums
        else:
            refused(OverflowError, self.table.increment_many, batch, amount)

    @rule(last=st.booleans(), count=st.integers(1, 30))
    def evict(self, last, count):
        for _ in range(min(count, len(self.model))):
            self.both("pop", next(reversed(self.table) if last else iter(self.table)))

    @rule(backwards=st.booleans(), stride=st.integers(1, 9), value=values)
    def set_values_while_iterating(self, backwards, stride, value):
        order, seen = list(self.table), []
        for key in reversed(self.table) if backwards else self.table:
            if len(seen) % 16 == 0:
                self.table.set_many(order[::-stride], value)
                self.model.update(dict.fromkeys(order[::-stride], value))
            seen.append(key)
        assert seen == order[:: -1 if backwards else 1]

    @rule(batch=batches)
    def factorize(self, batch):
        batch = self.keys_for(batch)
        codes = [self.model.setdefault(key, len(self.model)) for key in batch]
        assert self.table.factorize([None, *batch]).tolist() == [-1, *codes]

    @rule(batch=batches)
    def delete_many(self, batch):
        batch = self.keys_for(batch)
        removed = sum(self.model.pop(key, None) is not None for key in batch)
        assert self.table.delete_many(batch) == removed

    @rule(batch=batches)
    def read_many(self, batch):
        table, model, batch = self.table, self.model, self.keys_for(batch)
        assert table.contains_many(batch).tolist() == [key in model for key in batch]
        assert table.get_many(batch, -7).tolist() == [model.get(key, -7) for key in batch]
        expected = outcome(lambda: [model[key] for key in batch])
        assert outcome(lambda: table.get_many(batch).tolist()) == expected

    @rule(change=st.sampled_from(["reserve", "shrink", "clear", "copy", "file", "pickle"]))
    def remake(self, change):
        if change == "reserve":
            self.table.reserve(400)
        elif change == "shrink":
            self.table.shrink()
        elif change == "clear":
            self.both("clear")
        elif change == "copy":
            self.table = copy.copy(self.table.copy())
        elif change == "file" and not isinstance(self.table.family, FiveLines | AnyKey):
            with tempfile.TemporaryDirectory() as folder:
                self.table.save(Path(folder, "table"))
                assert load(Path(folder, "table"), mmap=True) == self.model
                self.table = load(Path(folder, "table"))
        else:
            self.table = pickle.loads(pickle.dumps(self.table))

    @invariant()
    def agrees(self):
        self.table.check()
        items = list(self.table.items())
        assert len(self.table) == len(items) == len(self.model)
        assert dict(items) == self.model
        assert list(zip(*self.table.to_arrays(), strict=True)) == items
        assert list(reversed(self.table.items())) == items[::-1]


@every_scheme
@pytest.mark.parametrize("family", [None, FiveLines(), NineValues(), Division(), Scaled()])
@pytest.mark.hypothesis
def test_ints_against_dict(scheme, family):
    run_state_machine_as_test(
        lambda: Machine(IntTable(scheme=scheme, family=family, seed=1)),
        settings=machine_settings(25, steps=40),
    )


ODD_STRINGS = {LEAST: "", LEAST + 1: b"", -1: "\ud800\0", 0: "x" * 254, GREATEST: b"x" * 2**16}


def as_string(number):
    """Of many sizes, with the same bytes both as text and not."""
    text = f"{number // 2}é" * (1 + number // 2 % 9)
    return ODD_STRINGS.get(number, text.encode() if number % 2 else text)


class StringsOnAnyScheme(StrTable):
    """No public class pairs strings with these schemes, but a key kind must serve them all."""

    def __init__(self, scheme, **options):
        self._configure(scheme=scheme, **options)

    def _options(self):
        return super()._options() | {"scheme": self._slot_array().scheme}


@pytest.mark.parametrize(
    ("scheme", "family"),
    [
        *(("cuckoo", each) for each in (None, Polynomial(), AnyKey(), FNV1a(), FiveLines())),
        *((scheme, NineValues()) for scheme in SCHEMES),
        *((scheme, FiveLines()) for scheme in SCHEMES[1:]),
    ],
)
@pytest.mark.hypothesis
def test_strings_against_dict(scheme, family):
    make = StrTable if scheme == "cuckoo" else partial(StringsOnAnyScheme, scheme)
    run_state_machine_as_test(
        lambda: Machine(make(family=family, seed=1), as_string),
        settings=machine_settings(25, steps=40),
    )
