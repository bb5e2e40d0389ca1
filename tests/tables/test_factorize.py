"""`factorize`, and the StringArray that it returns."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.tables.int_support import GREATEST, LEAST, every_scheme, refused
from unihash import IntTable, StringArray, StrTable, factorize

TEXTS = ["tea", "", "naïve 🙂", "k\0", "a longer text, and more"]


def expected_of(keys):
    seen = {}
    return [-1 if key is None else seen.setdefault(key, len(seen)) for key in keys], list(seen)


@given(
    st.lists(st.none() | st.integers(-5, 40) | st.sampled_from([LEAST, GREATEST]))
    | st.lists(st.none() | st.text(st.characters(), max_size=3) | st.binary(max_size=2))
)
def test_against_a_dict(keys):
    codes, uniques = factorize(keys)
    assert (codes.tolist(), uniques.tolist()) == expected_of(keys)


@pytest.mark.parametrize("distinct", [3, 5000, 10**9])
@pytest.mark.parametrize("as_text", [False, True])
def test_against_pyarrow(distinct, as_text, instruction_set):
    rng = np.random.default_rng(distinct)
    keys = pa.array(rng.integers(0, distinct, 100_000) ** 2, mask=rng.random(100_000) < 0.01)
    keys = keys.cast(pa.string()) if as_text else keys
    codes, uniques = factorize(pa.chunked_array([keys[:777], keys[777:777], keys[777:]]))
    encoded = keys.dictionary_encode()
    assert np.array_equal(codes, encoded.indices.fill_null(-1))
    assert uniques.tolist() == encoded.dictionary.to_pylist()


@every_scheme
def test_codes_last_from_batch_to_batch(scheme):
    keys = np.random.default_rng(0).zipf(1.2, 30_000) % 2**40
    for table, column in (IntTable(scheme=scheme), keys), (StrTable(), keys.astype(str)):
        codes = [table.factorize(part) for part in np.split(column, [1, 4, 50, 3000])]
        assert np.concatenate(codes).tolist() == expected_of(keys.tolist())[0]
        table.check()


def test_all_of_uint64_keeps_its_type():
    for keys in np.array([2**64 - 1, 5, 2**64 - 1], np.uint64), pa.array([2**63, None], "uint64"):
        codes, uniques = factorize(keys)
        assert (codes.tolist(), uniques.tolist()) == expected_of(pa.array(keys).to_pylist())


def test_other_keys_are_refused():
    refused(TypeError, factorize, [1.5, object()], words=r"not object .* \(row 1\)")
    refused(TypeError, factorize, ["a", None, 1], words=r"not int 1 \(row 2\)")
    refused(TypeError, factorize, [1, "a"], words=r"not str 'a' \(row 1\)")
    refused(ValueError, factorize, [None, 2**64], words=r"\(row 1\)")
    refused(TypeError, factorize, "text", words="not one str")


@pytest.mark.parametrize("keys", [TEXTS, [text.encode() for text in TEXTS], TEXTS[1:2]])
def test_other_libraries_take_the_uniques(keys):
    uniques = factorize(keys)[1]
    pa.array(uniques).validate(full=True)
    assert pa.array(uniques, pa.array(keys).type).equals(pa.array(keys))
    assert pa.table({"key": uniques})["key"].to_pylist() == keys
    assert pl.DataFrame({"key": uniques})["key"].to_list() == keys
    assert pd.DataFrame({"key": uniques})["key"].tolist() == pd.Index(uniques).tolist() == keys
    assert np.asarray(uniques).tolist() == list(uniques) == pickle.loads(pickle.dumps(uniques))


def test_what_arrow_cannot_hold_is_refused_there_alone():
    for error, keys in (TypeError, ["a", b"a"]), (ValueError, ["a", "\ud800"]):
        uniques = factorize(keys)[1]
        refused(error, pa.array, uniques, words="use tolist")
        assert np.asarray(uniques).tolist() == factorize(uniques)[1] == keys
    assert pa.array(factorize(pl.Series([], dtype=str))[1]).type == pa.large_string()
    assert pa.array(StrTable().to_arrays()[0]).to_pylist() == StringArray() == []


@pytest.mark.parametrize("keys", [TEXTS, [*TEXTS[:3], b"tea", b"\xff"]])
def test_selecting_from_the_uniques(keys):
    uniques, model = factorize(keys)[1], np.array(keys, object)
    for rows in [4, -5, 0], [], model == "tea", slice(None, None, -2), slice(3, 99), np.uint8([1]):
        assert uniques[rows] == model[rows].tolist()
    assert (uniques[-1], uniques[np.int64(2)], "tea" in uniques) == (keys[-1], keys[2], True)
    for rows in 5, [5], [-6], [True], [0.5], [[0]], np.uint64([2**64 - 1]):
        refused(IndexError, uniques.__getitem__, rows)
