"""Subclasses behave alike on both engines. `check_table` covers the overrides of batch calls."""

import copy
import functools
import pickle
import threading

import numpy as np
import pytest

from tests.tables.support import TABLES, Plain
from unihash import CuckooTable, IntTable, StrTable

CLONES = {
    "method": lambda table: table.copy(),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda table: pickle.loads(pickle.dumps(table)),
    "or": lambda table: table | {},
    "reflected or": lambda table: {} | table,
}
every_base = pytest.mark.parametrize("base", [*TABLES, IntTable, StrTable])
every_clone = pytest.mark.parametrize("clone", CLONES.values(), ids=CLONES)


class Doubling:
    __slots__ = ()

    def __init__(self, label):
        super().__init__(seed=3)
        self.label, self.unit = label, "kg"

    def __setitem__(self, key, value):
        super().__setitem__(key, 2 * value)


class Guarded:
    __slots__ = ()

    def __getstate__(self):
        return {"label": self.label}

    def __setstate__(self, state):
        self.label, self.lock = state["label"], threading.Lock()


def subclass(mixin, base):
    name = mixin.__name__ + base.__name__
    made = type(name, (mixin, base), {"__slots__": ("unit",), "__module__": __name__})
    return globals().setdefault(name, made)  # where pickle finds it


def key_for(base, number):
    return str(number) if base is StrTable else number


@every_base
@every_clone
def test_a_copy_has_the_attributes_and_the_very_items(base, clone):
    table, key = subclass(Doubling, base)("stock"), key_for(base, 1)
    table.set_many([key], [4])
    twin = clone(table)
    assert (type(twin), twin.label, twin.unit, twin.seed) == (type(table), "stock", "kg", 3)
    assert twin == table == {key: 8}


@every_base
@every_clone
def test_a_subclass_chooses_its_own_state(base, clone):
    table = subclass(Guarded, base)({key_for(base, 1): 2})
    table.label, table.lock = "stock", threading.Lock()
    twin = clone(table)
    assert (twin, twin.label) == (table, "stock") and twin.lock is not table.lock


def test_a_table_with_its_own_setitem_may_hold_itself():
    table = subclass(Doubling, CuckooTable)("loop")
    table.update({0: table})
    for twin in CLONES["pickle"](table), copy.deepcopy(table):
        assert twin[0] is twin


@every_base
def test_the_constructor_and_update_pass_overrides_by_as_in_a_dict(base):
    def run(kind):
        table = type("Sub", (kind,), {"__setitem__": Doubling.__setitem__})({key_for(base, 1): 1})
        table.update({key_for(base, 2): 2})
        table.setdefault(key_for(base, 3), 3)
        return dict(table)

    assert run(base) == run(dict)


@every_base
def test_an_init_under_wraps_runs(base):
    class Wrapped(base):
        @functools.wraps(base.__init__)
        def __init__(self, items=()):
            super().__init__(items)
            self.has_run = True

    key = key_for(base, 1)
    assert Wrapped().has_run and Wrapped({key: 1}).has_run and Wrapped.fromkeys([key], 1).has_run
    assert not hasattr(base, "from_arrays") or Wrapped.from_arrays([key], [1]).has_run


def test_counting_and_numbering_go_through_overrides():
    class Caseless(StrTable):
        def __contains__(self, key):
            return super().__contains__(key.lower())

        def __getitem__(self, key):
            return super().__getitem__(key.lower())

        def __setitem__(self, key, value):
            super().__setitem__(key.lower(), value)

    counts = Caseless()
    counts.increment_many(["Tea", "tea", "RUM"], np.array([1, 2, 4]))
    assert counts == {"tea": 3, "rum": 4}
    assert Caseless().factorize(["Tea", None, "rum", "TEA"]).tolist() == [0, -1, 1, 0]


@pytest.mark.parametrize(("answer", "dtype"), [(7, np.int64), (0.5, object), (2**63, object)])
def test_what_missing_returns_is_not_cut_down(answer, dtype):
    table = type("Sub", (IntTable,), {"__missing__": staticmethod(lambda key: answer)})({1: 2})
    values = table.get_many([1, 5])
    assert (values.tolist(), values.dtype) == ([2, answer], dtype)


def test_clearing_a_users_table_reads_it_once():
    class Counting(Plain):
        passes = 0

        def __iter__(self):
            self.passes += 1
            return super().__iter__()

    table = Counting(dict.fromkeys(range(100)))
    table.clear()
    assert (len(table), table.passes) == (0, 1)
