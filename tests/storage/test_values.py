import collections
import fractions

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from unihash import FormatError
from unihash._storage.state import State
from unihash._storage.values import PackedValues, pack_values, packed

SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.binary()
VALUES = st.recursive(
    SCALARS,
    lambda inner: st.lists(inner) | st.lists(inner).map(tuple) | st.dictionaries(st.text(), inner),
    max_leaves=5,
)


def from_bytes(data, ends):
    arrays = {"data": np.frombuffer(data, np.uint8), "ends": np.array(ends, np.uint32)}
    return PackedValues(State("the file", 1, False, arrays, {}))


@given(st.lists(VALUES, max_size=5) | st.lists(st.integers()) | st.lists(st.floats()))
@example([-(2**63), 2**63 - 1])
@example([2**63])
@example(["\ud83d\ude00", "😀", "", b"", True, 1, 1.0, -0.0])
def test_values_come_back_with_their_types(values):
    column = packed(values)
    assert repr(column.tolist()) == repr(list(column)) == repr(values)
    assert len(column) == len(values)
    for index in -1, len(values):
        with pytest.raises(IndexError):
            column[index]


def test_the_bytes_are_what_the_manual_says():
    arrays = pack_values(["é", b"x", -129, 1.0, None, True, False, (1,), [], {None: b""}])
    assert arrays["data"].tobytes() == (
        b"s\xc3\xa9bxi\x7f\xfff\0\0\0\0\0\0\xf0\x3fn10t\2\0\0\0i\1ld\1\0\0\0n\1\0\0\0b"
    )
    assert arrays["ends"].tolist() == [3, 5, 8, 17, 18, 19, 20, 27, 28, 39]


def test_numpy_scalars_become_plain():
    scalars = [np.uint64(2**64 - 1), np.float32(0.5), np.str_("a"), np.bool_(True)]
    assert repr(packed(scalars).tolist()) == repr([2**64 - 1, 0.5, "a", True])


@pytest.mark.parametrize(
    "value",
    [
        {1},
        fractions.Fraction(1, 3),
        np.timedelta64(1, "ns"),
        collections.namedtuple("Pair", "a b")(1, 2),
    ],
)
def test_what_would_come_back_as_something_else_is_refused(value):
    with pytest.raises(TypeError, match=type(value).__name__):
        pack_values([value])


def test_nesting_is_limited():
    value = 1
    for _ in range(100):
        value = [value]
    assert packed([value])[0] == value
    with pytest.raises(TypeError, match="100 deep"):
        pack_values([[value]])
    data = b"n"
    for _ in range(101):
        data = b"l" + len(data).to_bytes(4, "little") + data
    with pytest.raises(FormatError):
        from_bytes(data, [len(data)])[0]


@pytest.mark.parametrize(
    "data",
    [
        *(b"", b"?", b"s\xff", b"f123", b"nn", b"t\0\0", b"t\0\0\0\0", b"t\2\0\0\0n"),
        *(b"d\1\0\0\0n", b"d\1\0\0\0l\1\0\0\0n"),
    ],
)
def test_bytes_that_spell_no_value_are_damage(data):
    with pytest.raises(FormatError, match="the file is damaged: value 0"):
        from_bytes(data, [len(data)])[0]


def test_ends_outside_the_data_are_damage():
    column = from_bytes(b"sab", [2, 1, 4])
    assert column[0] == "a"
    for index in 1, 2:
        with pytest.raises(FormatError, match="outside the data"):
            column[index]
