"""Every batch call gives for every container what it gives for a plain list."""

import warnings

import pandas as pd
import pytest

from tests.inputs import calls, containers
from tests.inputs.calls import ITEM_CALLS, KEY_CALLS, PAIR_CALLS, RECORD_CALLS, VECTOR_CALLS

COLUMN_CALLS = KEY_CALLS | ITEM_CALLS | RECORD_CALLS
ROW_CALLS = ITEM_CALLS | RECORD_CALLS
SHOPS = [
    ("Harbour Inn", "Ayr", 4),
    ("Zeta Motors", None, 17),
    ("Harbour Inn", "Ayr", 4),
    ("Olive Deli", "Ely", None),
    ("Zeta Motor", "Rye", 17),
]
POINTS = [[1, 0, 0], [0.5, 2, 0], [1, 0, 0.25], [0, 0, -3], [0, 1, 1], [4, 4, 4], [0, 1, 1.5]]
POINTS = [list(map(float, point)) for point in POINTS]


def with_null(values):
    return [*values[:4], None, *values[5:]]


def by_column(row):
    return {column: weight for column, weight in enumerate(row) if weight}


def by_name(row):
    cells = {f"c{i}": cell for i, cell in enumerate(row) if cell is not None}
    return dict(((item, 1) if isinstance(item[1], str) else item) for item in cells.items())


def as_series(pairs):
    """A Series is a mapping, as it is to dict."""
    return pd.Series(dict(pairs), dtype="int64[pyarrow]")


def among(calls, prefix, wanted=True):
    return {name: call for name, call in calls.items() if name.startswith(prefix) == wanted}


WEIGHING, UNWEIGHTED = among(ITEM_CALLS, "MinHash", False), among(ITEM_CALLS, "MinHash")
ADDRESSES = ["10.0.0.1", "::1", "255.255.255.255", "2001:db8::ff00:42:8329", "::ffff:1.2.3.4"]
PAIRS = [[key, 2 * key] for key in calls.INTS]
# The values, their containers, the calls, and the plain list that they stand for if it is another.
CASES = {
    "ints": (calls.INTS, containers.INTS, COLUMN_CALLS),
    "ints with a null": (with_null(calls.INTS), containers.INTS, COLUMN_CALLS),
    "texts": (calls.TEXTS, containers.TEXTS, COLUMN_CALLS),
    "texts with a null": (with_null(calls.TEXTS), containers.TEXTS, COLUMN_CALLS),
    "addresses": (ADDRESSES, containers.TEXTS, KEY_CALLS),
    "bytes": (calls.BYTES, containers.BYTES, KEY_CALLS),
    "bytes with a null": (with_null(calls.BYTES), containers.BYTES, KEY_CALLS),
    "lists of ints": ([calls.INTS[i:] for i in range(7)], containers.LISTS, ROW_CALLS),
    "lists of texts": ([calls.TEXTS[i:] for i in range(7)], containers.LISTS, ROW_CALLS),
    "gappy lists": ([["a"], [], ["b", None], *[["a", "c"]] * 4], containers.ARROW, ROW_CALLS),
    "a null list": (with_null([[1, 2]] * 7), containers.ARROW, ROW_CALLS),
    "records": (SHOPS, containers.RECORDS, RECORD_CALLS),
    "vectors": (POINTS, containers.VECTORS, VECTOR_CALLS),
    "pairs": (PAIRS, containers.ARROW | {"pandas arrow": as_series}, PAIR_CALLS),
    "sparse weights": (POINTS, containers.SPARSE, WEIGHING, list(map(by_column, POINTS))),
    "sparse sets": (POINTS, containers.SPARSE, UNWEIGHTED, [set(by_column(p)) for p in POINTS]),
    "named cells": (
        SHOPS,
        containers.FRAMES | containers.OBJECT_RECORDS,
        among(ITEM_CALLS, "FeatureHasher"),
        list(map(by_name, SHOPS)),
    ),
}
# dict keeps the objects of a plain list as they are, and so do the calls that follow it.
LIKE_DICT = {"fromkeys", "jaccard", "Table.set_many values", *PAIR_CALLS}
KEPT_AS_THEY_ARE = {
    "arrow scalars": LIKE_DICT,
    "masked cells": {*LIKE_DICT, *among(KEY_CALLS, "Table.")},
    "pandas cells": {*LIKE_DICT, *among(KEY_CALLS, "Table.")},
}


def outcome(call, container):
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "the values of this Series")
            return call(container)
    except (TypeError, ValueError) as error:
        return isinstance(error, TypeError), str(error).partition("(row")[2]


@pytest.mark.parametrize(
    ("case", "container"),
    [
        (case, container)
        for case, (values, makers, *_) in CASES.items()
        for container, make in makers.items()
        if not (hasattr(make, "refuses_nulls") and None in values)
    ],
)
def test_the_answer_is_that_for_a_plain_list(case, container):
    values, makers, batch_calls, *plain = CASES[case]
    for name, call in batch_calls.items():
        if name not in KEPT_AS_THEY_ARE.get(container, ()):
            expected = outcome(call, list(plain[0] if plain else values))
            assert outcome(call, makers[container](values)) == expected, name


def test_every_call_has_an_answer_in_some_case():
    """Otherwise the test above might compare nothing but errors."""
    unanswered = {name for _, _, batch_calls, *_ in CASES.values() for name in batch_calls}
    for values, _, batch_calls, *plain in CASES.values():
        for name, call in batch_calls.items():
            try:
                call(list(plain[0] if plain else values))
            except (TypeError, ValueError):
                continue
            unanswered.discard(name)
    assert not unanswered
