"""The batch calls give what single calls give, in our tables and in a user's."""

import json
import operator

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from tests.support import interrupted
from tests.tables.support import TABLES, Plain, SameHash, every_shape, every_table
from unihash import CuckooTable, IntTable, SimHashIndex
from unihash.families import IPTuple, Murmur3, Polynomial

any_table = pytest.mark.parametrize("table_class", [*TABLES, Plain])
WORDS = [f"wörd {i}" for i in range(3000)]


@every_shape
@pytest.mark.parametrize("family", [None, Polynomial(), Murmur3()], ids=repr)
def test_large_batches_of_equal_but_distinct_objects(make, family):
    table, model = make(family=family, seed=0), {word: i for i, word in enumerate(WORDS)}
    table.set_many(WORDS, range(len(WORDS)))
    asked = ["".join(word) for word in WORDS[::-1]] + ["absent", 5, None, b"bytes"]
    assert table.get_many(asked, default=None) == list(map(model.get, asked))
    assert table.contains_many(asked).tolist() == [key in model for key in asked]
    assert table.delete_many(asked[1000:] * 2) == 2000
    assert list(table.items()) == list(model.items())[2000:]
    table.check()


@any_table
def test_the_answers_and_their_types(table_class):
    table = table_class()
    assert table.set_many(iter("abca"), [1, [2], None, 4]) is None
    assert table.get_many(("b", "a", "c")) == [[2], 4, None]
    assert table.contains_many([]).dtype == table.contains_many({"a"}).dtype == np.bool_
    assert table.get_many([]) == [] and table.delete_many([]) == 0
    assert type(table.to_dict()) is dict
    assert json.dumps(table.to_dict()) == '{"a": 4, "b": [2], "c": null}'
    with pytest.raises(KeyError) as raised:
        table.get_many(["a", (1, 2), "z"])
    assert raised.value.args == ((1, 2),)
    table.set_many(table, 7)
    assert list(table.values()) == [7] * 3 and table.delete_many(table.keys()) == 3


@any_table
def test_what_is_no_batch_changes_nothing(table_class):
    table = table_class({"a": 1})
    for keys, values, error, message in [
        (["a", "b"], [2], ValueError, "2 keys, but 1 values"),
        ("ab", [2, 3], TypeError, "keys must be a collection, not one str"),
        (["a", "b"], "xy", TypeError, "values must be a collection, not one str"),
        (["a"], None, TypeError, "values must be a collection, not one NoneType"),
        (["a"], np.ones((1, 1)), ValueError, "one dimension"),
    ]:
        with pytest.raises(error, match=message):
            table.set_many(keys, values)
    assert table == {"a": 1}


@every_table
@pytest.mark.parametrize("size", [3, 700])
def test_a_refused_key_changes_nothing(table_class, size):
    addresses = [f"10.0.{i // 256}.{i % 256}" for i in range(size)]
    table = table_class({addresses[0]: "old"}, family=IPTuple())
    with pytest.raises(ValueError, match=rf"IPTuple takes .*'nonsense' \(row {size}\)"):
        table.set_many([*addresses, "nonsense"], 0)
    with pytest.raises(TypeError, match=rf"unhashable.*\(row {size}\)"):
        table.delete_many([*addresses, []])
    assert table == {addresses[0]: "old"}
    assert table.delete_many(["nonsense", None, *addresses]) == 1


@any_table
def test_any_other_error_leaves_the_rows_before_it_done(table_class):
    class Touchy(SameHash):
        __hash__ = SameHash.__hash__

        def __eq__(self, other):
            raise OverflowError

    table = table_class({SameHash(0): 0})
    with pytest.raises(OverflowError):
        table.set_many([1, 2, Touchy(1), 3], 5)
    with pytest.raises(OverflowError):
        table.delete_many([1, Touchy(1), 2])
    assert table == {SameHash(0): 0, 2: 5}


@any_table
def test_objects_in_a_plain_list_are_the_keys_that_single_calls_see(table_class):
    table = table_class({pd.NA: "NA", None: "None", 1: "one"})
    assert table.get_many([pd.NA, None]) == table.get_many(iter([pd.NA, None])) == ["NA", "None"]
    assert table.get_many(pd.array([None, 1], "Int64")) == ["None", "one"]
    assert table.get_many(list(pa.array([None, 1]))) == ["None", "one"]
    table.set_many([1], [pd.NA])
    assert table[1] is pd.NA


@every_table
def test_a_subclass_is_asked_through_its_own_methods(table_class):
    def lowering(name):
        method = getattr(table_class, name)
        return lambda table, key, *others: method(table, key.lower(), *others)

    names = "__getitem__", "__setitem__", "__delitem__", "__contains__", "get"
    table = type("Lowering", (table_class,), {name: lowering(name) for name in names})()
    table.set_many(["A", "b"], [1, 2])
    assert table.get_many(["a", "B"]) == table.get_many(["a", "B"], 0) == [1, 2]
    assert table == {"A": 1, "B": 2} and table.contains_many(["B"]).all()
    assert table.delete_many(["B"]) == 1 and table.to_dict() == {"a": 1}

    counter = type("Counter", (table_class,), {"__missing__": lambda table, key: 0})()
    assert (counter.get_many(["a"]), counter.get_many(["a"], None)) == ([0], [None])


@pytest.mark.parametrize("base", [Plain, CuckooTable, IntTable])
def test_a_subclass_may_have_its_own_nbytes(base):
    table = type("Own", (base,), {})({1: 2})
    assert table.nbytes == table.stats().nbytes
    table.nbytes = "mine"
    assert table.nbytes == "mine"


@every_table
@pytest.mark.parametrize("distinct", [5, 40, 900, 5000])
def test_a_batch_leaves_the_table_that_single_calls_leave(table_class, distinct):
    keys = [i % distinct for i in range(20_000)]
    single, batch = table_class.fromkeys(keys, 0, seed=1), table_class(seed=1)
    batch.set_many(keys, 0)
    figures = operator.attrgetter("buckets", "probe_histogram")
    from_pairs = table_class([(key, 0) for key in keys], seed=1)
    assert figures(batch.stats()) == figures(single.stats()) == figures(from_pairs.stats())
    assert batch.nbytes <= single.nbytes + 8 * 2048 * (distinct > 32)


@every_table
@pytest.mark.parametrize("change", [list.clear, lambda keys: keys.extend(range(999))])
def test_a_key_that_changes_the_list_of_keys(table_class, change):
    class Meddler:
        def __hash__(self):
            change(keys)
            return 0

    table = table_class()
    keys = [Meddler(), *range(600)]
    with pytest.raises(RuntimeError, match="list of keys changed size"):
        table.contains_many(keys)
    keys = [Meddler(), *range(600)]
    table.set_many(keys, 0)
    assert len(table) == 601


@every_table
def test_ctrl_c_stops_a_batch(table_class):
    table, keys = table_class(), list(range(2_000_000))
    with interrupted(0.03):
        while True:
            table.set_many(keys, keys)
            table.clear()
    table.check()
    assert list(table.values()) == keys[: len(table)]


def test_an_index_refuses_a_table_that_loses_its_batches():
    class Shifting(CuckooTable):
        def __setitem__(self, key, value):
            super().__setitem__(key + 1, value)

    with pytest.raises(TypeError, match="get_many does not find what set_many stored"):
        SimHashIndex(table=Shifting)
