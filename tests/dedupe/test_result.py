"""Pairs, groups and the records to keep; and what is taken as a record."""

import datetime
import itertools
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from unihash import find_duplicates

METHODS = pytest.mark.parametrize("method", ["auto", "fields", "cosine", "minhash", "simhash"])
TEXTS = st.lists(st.text("ab ", max_size=7), max_size=20)
CHAIN = ["alpha beta gamma delta", "gamma delta omega kappa", "omega kappa sigma theta"]
STORED = Path(__file__).parents[1] / "stored" / "duplicates.pickle"


def connected(edges):
    groups = []
    for edge in map(set, edges):
        groups = [g for g in groups if not g & edge] + [
            edge.union(*(g for g in groups if g & edge))
        ]
    return groups


def test_a_chain_is_one_group_and_keeps_both_ends():
    found = find_duplicates(CHAIN, method="cosine", threshold=0.4)
    assert [pair[:2] for pair in found.pairs] == [(0, 1), (1, 2)]
    assert (found.groups, found.keep) == ([[0, 1, 2]], [0, 2])
    assert repr(found) == "<Duplicates by cosine at 0.4: 2 pairs, 1 group, 2 to keep>"


@METHODS
@given(texts=TEXTS)
def test_groups_and_keep_follow_from_the_pairs(method, texts):
    found = find_duplicates(texts, method=method, threshold=0.5)
    edges = [pair[:2] for pair in found.pairs]
    keep = []
    for j in range(len(texts)):
        if not any((i, j) in edges for i in keep):
            keep.append(j)
    assert found.keep == keep
    assert found.groups == sorted(map(sorted, connected(edges)))


@given(TEXTS, TEXTS)
def test_groups_and_keep_against_a_reference(texts, against):
    found = find_duplicates(texts, against=against, threshold=0.5)
    groups = connected((i, -1 - j) for i, j, _ in found.pairs)
    assert found.groups == sorted(sorted(i for i in group if i >= 0) for group in groups)
    assert found.keep == sorted(set(range(len(texts))).difference(*groups))
    best = {i: (j, s) for i, j, s in sorted(found.pairs, key=lambda pair: (pair[2], -pair[1]))}
    assert found.pairs._best_matches() == best


@METHODS
def test_100_000_copies(method):
    found = find_duplicates(["One Stop Bakery"] * 100_000, method=method)
    assert (found.groups, found.keep) == ([list(range(100_000))], [0])
    assert len(found.pairs) == 100_000 * 99_999 // 2
    assert found.pairs[:2] == [(0, 1, 1.0), (0, 2, 1.0)]


def test_pairs_that_cannot_fit_are_not_built():
    with pytest.raises(MemoryError, match="pairs needs"):
        find_duplicates(["a"] * 1_000_000).pairs.to_arrays()


def test_pairs_are_a_sequence_across_blocks():
    pairs = find_duplicates(["a", "b"] * 600).pairs
    expected = [(i, j, 1.0) for i, j in itertools.combinations(range(1200), 2) if (i + j) % 2 == 0]
    assert (
        list(pairs) == expected == list(zip(*(a.tolist() for a in pairs.to_arrays()), strict=True))
    )
    assert (pairs[-1], pairs[3]) == (expected[-1], expected[3])


@METHODS
def test_blank_records_match_nothing(method):
    blanks = ["", "", None, None, " " * 600, " " * 600, "--", "--", float("nan"), [None, ""], ()]
    for texts in [], blanks, ["one"], [*blanks, "one"]:
        for against in None, [], blanks:
            found = find_duplicates(texts, against=against, method=method)
            assert (found.pairs, found.groups, found.keep) == ([], [], list(range(len(texts))))
    assert find_duplicates(blanks, against=["one"], method=method).pairs == []


@METHODS
def test_threshold_one_finds_equal_records(method):
    texts = ["Acme, Ltd.", "Acme Limited", "ACME LTD", "x\ud800", "x\ud800"]
    assert find_duplicates(texts, method=method, threshold=1).pairs == [(0, 2, 1.0), (3, 4, 1.0)]


ROWS = [("Acme", 12, None), ("Zenith", None, "York"), ("acme", 12, None)]


@pytest.mark.parametrize(
    "given_records",
    [
        ROWS,
        iter(ROWS),
        [dict(enumerate(row)) for row in ROWS],
        np.array(ROWS, object),
        np.array(["Acme 12", "Zenith York", "acme 12"]),
        pd.DataFrame(ROWS),
        pd.DataFrame(ROWS).convert_dtypes().assign(when=pd.NaT),
        pd.Series(["Acme 12", "Zenith York", "acme 12"], index=[7, 5, 3]),
        [["Acme", [12.0]], {"name": "Zenith", "at": {"town": "York"}}, ("acme", np.int8(12))],
    ],
)
def test_kinds_of_records(given_records):
    found = find_duplicates(given_records, against=["zenith york", "acme 12"], threshold=1)
    assert found.pairs == [(0, 1, 1.0), (1, 0, 1.0), (2, 1, 1.0)]


def test_other_cells_are_read_as_they_print():
    assert find_duplicates([[datetime.date(2020, 1, 2)], "2020-01-02"], threshold=1).keep == [0]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"records": "one text"}, TypeError, "records must be a collection"),
        ({"against": "one text"}, TypeError, "against must be a collection"),
        ({"records": {"id": "text"}}, TypeError, "values"),
        ({"records": 5}, TypeError, "records must be a collection"),
        ({"records": [b"raw"]}, TypeError, "decode"),
        ({"records": [object()]}, TypeError, "a record must be"),
        ({"method": "fuzzy"}, ValueError, "method must be one of"),
        ({"threshold": 1.5}, ValueError, "threshold"),
        ({"threshold": 0}, ValueError, "threshold"),
        ({"threshold": float("nan")}, ValueError, "threshold"),
        ({"threshold": "high"}, TypeError, "threshold"),
        ({"threshold": 0.01, "method": "minhash"}, ValueError, "threshold"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        find_duplicates(**{"records": ["a"], **options})


def test_pickles_open():
    found = find_duplicates([*CHAIN, "", CHAIN[0]], method="cosine", threshold=0.4)
    for data in pickle.dumps(found), STORED.read_bytes():
        opened = pickle.loads(data)
        assert opened.pairs == found.pairs
        assert "4 pairs" in opened.to_html()
        assert (opened.groups, opened.keep, opened.threshold) == ([[0, 1, 2, 4]], [0, 2, 3], 0.4)


def test_a_pickle_of_the_fields_method_opens():
    opened = pickle.loads(STORED.with_name("duplicates_fields.pickle").read_bytes())
    assert (opened.method, opened.pairs, opened.keep) == ("fields", [(0, 2, 1)], [0, 1])
