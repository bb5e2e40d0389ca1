"""ArraySet against set, and what it does with bad input."""

import copy
import operator
import pickle
import uuid

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unihash
from tests.tables.int_support import refused
from tests.tables.support import Answers
from tests.typed.support import KINDS, every_kind
from unihash import ArraySet, InputError, IntTable, families

few = st.lists(st.integers(0, 12))


@pytest.mark.parametrize("kind", ["int64", "mixed", "ip"])
@given(few, few)
def test_the_operators_are_those_of_set(kind, first, second):
    dtype, key_of = KINDS[kind]
    ours, theirs = ([key_of(i) for i in each] for each in (first, second))
    for name in "or_", "and_", "sub", "xor", "ior", "iand", "isub", "ixor", "le", "lt", "ge", "eq":
        call = getattr(operator, name)
        expected = call(set(ours), set(theirs))
        for other in ArraySet(theirs, dtype=dtype), ArraySet(theirs), set(theirs):
            result = call(ArraySet(ours, dtype=dtype), other)
            assert (result if type(expected) is bool else set(result)) == expected
        assert call(frozenset(ours), ArraySet(theirs, dtype=dtype)) == expected
    assert ArraySet(ours, dtype=dtype).isdisjoint(theirs) == set(ours).isdisjoint(theirs)


def test_keys_of_another_type_are_in_no_intersection():
    numbers = ArraySet([1, 2, 3])
    assert numbers & {2.0, "x", None, (1, 2)} == {2} and numbers - ArraySet(["1"]) == numbers
    assert numbers != {"a", "b", "c"} and numbers != ArraySet([(1, 1), (2, 2), (3, 3)])
    assert "x" not in numbers and None not in numbers and 2**70 not in numbers
    refused(TypeError, operator.or_, numbers, {"x"})


@every_kind
def test_positions_follow_insertion_whatever_the_seed(dtype, key_of, tmp_path):
    keys = [key_of(i * 7 % 300) for i in range(900)]
    members = ArraySet(keys[:5], dtype=dtype)
    assert members.add_many(keys).tolist() == [5 <= row < 300 for row in range(900)]
    members.save(tmp_path / "set")
    mapped = unihash.load(tmp_path / "set", mmap=True)
    for twin in members, mapped, mapped.copy(), pickle.loads(pickle.dumps(members)):
        assert list(twin) == keys[:300] and twin.dtype == members.dtype and twin == members
        assert twin.index_many(keys).tolist() == list(range(300)) * 3
        assert twin.index_many(members.to_array()).tolist() == list(range(300))
    for change in lambda: mapped.add(keys[0]), mapped.pop, mapped.clear:
        refused(TypeError, change, words="this ArraySet is read-only")
    assert members.pop() == keys[299]
    members.remove(keys[0])
    assert members.index_many([keys[298], keys[0]]).tolist() == [0, -1]


@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"str"}))
def test_arrow_gives_the_same_keys(kind):
    dtype, key_of = KINDS[kind]
    members = ArraySet(map(key_of, range(40)), dtype=dtype)
    assert members.index_many(members.to_arrow()).tolist() == list(range(40))
    assert len(pl.Series("keys", members)) == 40 and len(ArraySet(dtype=dtype).to_arrow()) == 0


def test_the_dtype_comes_from_the_first_keys_that_are_stored():
    members = ArraySet()
    assert members.factorize([None]).tolist() == [-1] and not members.contains_many(["a"]).any()
    refused(TypeError, members.add_many, [1, "a"], words="row 1")
    assert copy.copy(members).dtype is None is members.dtype
    members.add((1, "a"))
    assert members.dtype == {"f0": np.int64, "f1": str}
    assert ArraySet([uuid.uuid4()]).dtype == "uuid" and ArraySet(np.array(["a"])).dtype is str


def test_columns_are_matched_by_name():
    frame = pd.DataFrame({"src": [1, 2], "port": np.array([80, 443], np.uint16)})
    members = ArraySet(frame)
    swapped = pl.DataFrame({"extra": [0.5, 1], "port": [443, 80], "src": [2, 2]})
    assert members.index_many(swapped).tolist() == [1, -1]
    assert members.index_many(np.array([[2, 443]])).tolist() == [1] and (1, 80) in members
    assert (
        members.to_array().dtype.names == ("src", "port") == tuple(members.to_arrow().column_names)
    )


@pytest.mark.parametrize(
    ("keys", "error", "words"),
    [
        ({"src": [3, 4], "port": [1, 70_000]}, ValueError, r"70000 in the column 'port'.*row 1"),
        ({"src": [3, 4.5], "port": [1, 2]}, ValueError, r"4\.5 in the column 'src'.*row 1"),
        ({"src": [3, None], "port": [1, 2]}, InputError, r"null in the column 'src'.*row 1"),
        ({"src": ["3"], "port": [1]}, TypeError, r"column 'src'.*must be numbers.*row 0"),
        ({"src": [3], "prot": [1]}, InputError, "one column 'port'"),
        ({"src": [3], "port": [1, 2]}, InputError, "one length"),
        ([(3, 1), (3,)], InputError, "2 columns.*row 1"),
        ([3, 4], InputError, "2 columns, not 1"),
        ((np.array([3, 4]), np.array([5, 6])), InputError, "tuple of arrays"),
        ("ab", TypeError, "not one str"),
    ],
)
def test_bad_keys_are_named_and_change_nothing(keys, error, words):
    members = ArraySet([(1, 80)], dtype={"src": np.int64, "port": np.uint16})
    refused(error, members.add_many, keys, words=words)
    assert list(members) == [(1, 80)]


@pytest.mark.parametrize(
    "dtype", [object, list, "text", {}, {1: int}, "M8", {"a": object}, "V5000"]
)
def test_a_bad_dtype_is_refused(dtype):
    with pytest.raises((TypeError, ValueError), match=r"dtype|column|unit|at most 4,096"):
        ArraySet(dtype=dtype)


def test_what_is_too_wide_or_too_long_is_refused_at_once():
    with pytest.raises(InputError, match="at most 4,096 columns"):
        ArraySet(dtype=("i1,i1", (10**8,)))
    for keys in np.zeros((2, 10**6), "U1"), [(0,) * 10**6]:
        refused(InputError, ArraySet, keys, words="at most 4,096 columns")
    refused(MemoryError, ArraySet, np.broadcast_to(1.0, (10**12, 2)), words="a copy of the keys")


def test_text_that_is_not_utf8_is_refused():
    broken = pa.array([b"ok", b"\xff"]).view(pa.string())
    refused(ValueError, ArraySet, {"a": broken, "b": [1, 2]}, words="not UTF-8")


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("int64", "MultiplyShift CarterWegman BitMatrix Tabulation SipHash AnyKey Division"),
        ("float", "MultiplyShift Polynomial"),
        ("padded", "Polynomial"),
        ("pair", "Polynomial DotProduct Murmur3 AnyKey"),
        ("ip", "IPTuple ByValue Polynomial"),
    ],
)
def test_any_family_that_takes_the_keys(kind, names):
    dtype, key_of = KINDS[kind]
    keys = list(map(key_of, range(500)))
    for name in names.split():
        members = ArraySet(keys, dtype=dtype, family=getattr(families, name)())
        members.check()
        assert members.index_many(keys).tolist() == list(range(500)) and keys[7] in members


def test_a_family_that_does_not_take_the_keys_says_so():
    with pytest.raises(TypeError, match="MultiplyShift takes ints"):
        ArraySet([(1, 2)], family=families.MultiplyShift())


@every_kind
def test_a_users_family_sees_the_keys_themselves(dtype, key_of):
    seen, keys = set(), list(map(key_of, range(20)))
    ArraySet(keys, dtype=dtype, family=Answers(lambda key, n: seen.add(key) or hash(key) % n))
    assert seen == set(keys)


@pytest.mark.parametrize("scheme", ["cuckoo", "linear"])
@pytest.mark.parametrize("kind", ["pair", "mixed"])
def test_a_family_that_raises_at_any_point_changes_nothing(scheme, kind):
    def answer(key, buckets):
        nonlocal calls_left
        if (calls_left := calls_left - 1) == 0:
            raise KeyboardInterrupt
        return hash((key, buckets)) % buckets

    (dtype, key_of), calls_left = KINDS[kind], -1
    keys = list(map(key_of, range(60)))
    for name, batch in ("add_many", keys[10:]), ("delete_many", keys[:20:2]):
        for patience in range(1, 60, 2):
            members = ArraySet(keys[:24], dtype=dtype, family=Answers(answer), scheme=scheme)
            calls_left = patience
            try:
                getattr(members, name)(batch)
            except KeyboardInterrupt:
                assert list(members) == keys[:24]
            calls_left = -1
            members.check()


def test_a_subclass_keeps_its_attributes_and_overrides():
    class Caseless(ArraySet):
        def add(self, key):
            super().add(key.lower())

    members = Caseless()
    members.label = "mine"
    assert members.add_many(["Tea", "tea"]).tolist() == [True, False]
    for twin in members.copy(), members | members, members & {"tea"}:
        assert (type(twin), twin.label, list(twin)) == (Caseless, "mine", ["tea"])


def test_a_change_ends_an_iteration():
    members = ArraySet(range(5))
    with pytest.raises(RuntimeError, match="during iteration"):
        for key in members:
            members.discard(key)


def test_as_a_batch_a_container_stands_for_its_keys():
    table = IntTable({1: 5, 2: 6})
    assert sorted(ArraySet(table)) == [1, 2] and table.get_many(ArraySet([2])).tolist() == [6]
    assert sorted(table.get_many(table)) == [5, 6]
