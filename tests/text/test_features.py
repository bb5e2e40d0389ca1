import random
import sys
import time
import tracemalloc
from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import interrupted
from tests.text.oracles import Plain, feature_hash, features, shinglers, texts
from unihash import HashFamily, Shingler, families
from unihash._text.feature_reader import FeatureReader
from unihash._text.tally import TallySink
from unihash.families import ByValue, Polynomial, Tabulation

READER = FeatureReader(Shingler(), ByValue(), 0)
HASH = feature_hash()


def tallies(items, reader=READER, threads=1):
    starts, hashes, totals = reader.tally(items, threads)
    pairs = list(zip(hashes.tolist(), totals.tolist(), strict=True))
    return [pairs[start:stop] for start, stop in pairwise(starts)]


def expected(item):
    return sorted(Counter(map(HASH, item)).items())


@settings(max_examples=200)
@given(st.lists(texts, max_size=3), shinglers, st.sampled_from([ByValue(), Plain()]))
def test_a_text_is_read_as_its_shingles(batch, shingler, family):
    found = tallies(batch, FeatureReader(shingler, family, 0))
    assert found == [expected(shingler(text)) for text in batch]


@pytest.mark.parametrize("letters", ["abc", "aé€😀"])
@pytest.mark.parametrize("unit", ["char", "word"])
@pytest.mark.parametrize("size", [1, 4, 300, 1000])
def test_texts_that_end_around_the_edge_of_a_block(letters, unit, size):
    rng, shingler = random.Random(0), Shingler(size, unit)
    reader = FeatureReader(shingler, ByValue(), 0)
    units = rng.choices(letters, k=size + 511)
    if unit == "word":
        units = [letter * rng.randint(1, 10) + " " for letter in units]
    batch = ["".join(units[: size + more]) for more in (-1, 0, 253, 254, 255, 509, 510, 511)]
    assert tallies(batch, reader) == tallies(map(shingler, batch), reader)


@given(st.lists(st.lists(features), max_size=3), st.sampled_from([list, tuple, iter]))
def test_features_of_every_kind(batch, container):
    assert tallies(map(container, batch)) == [expected(item) for item in batch]


@pytest.mark.parametrize("name", ["AnyKey", "Cryptographic", "FNV1a", "Murmur3", "Polynomial"])
def test_other_families_read_text_as_they_read_its_shingles(name):
    shingler = Shingler(3)
    reader = FeatureReader(shingler, getattr(families, name)(), 0)
    batch = ["plain text", "naïve 文本"]
    one_by_one = [iter(shingler(text)) for text in batch]
    assert tallies(batch, reader) == tallies(one_by_one, reader)
    assert tallies(batch, reader) == tallies(map(shingler, batch), reader)


def test_tuples_of_words_differ_from_their_text_and_their_reverse():
    alike = [("a", "b"), ("b", "a"), "a b", "ab", ("ab", ""), ("a", "a"), ("b", "b"), ()]
    assert len(set(map(READER.hash_feature, alike))) == len(alike)
    assert FeatureReader(Shingler(), Polynomial(), 0).hash_feature(("a", "b")) > 0


def test_arrays_are_read_as_their_values():
    ints = np.arange(-300, 900)
    arrays = [ints[::2], ints.astype(np.int16), ints.view(np.uint64), ints[:0], pd.Series(ints)]
    arrays += [np.array(["a", "b"]), np.array([0.5, 2.0])]
    assert tallies(["abc", *arrays]) == tallies([["abc"], *(a.tolist() for a in arrays)])
    assert tallies(ints.reshape(4, -1)) == tallies(ints.reshape(4, -1).tolist())
    assert tallies(pd.Series(["ab", "cd"], index=[5, 3])) == tallies(np.array(["ab", "cd"]))


def test_items_that_outgrow_the_queue():
    words = [str(i % 50_000) for i in range(140_000)]
    first, listed, weighted, iterated = tallies([["x"], words, Counter(words), iter(words)])
    assert first == expected(["x"])
    assert listed == weighted == iterated
    assert Counter(total for _, total in listed) == {3: 40_000, 2: 10_000}


def test_hashes_chosen_to_crowd_are_still_sorted():
    crowd = [i for i in range(120_000) if READER.hash_feature(i) < 2**54]
    assert len(crowd) > 100
    assert tallies([crowd * 2]) == [expected(crowd * 2)]


@pytest.mark.parametrize("threads", [2, 7, None])
@pytest.mark.parametrize("family", [ByValue(), Plain()])
def test_threads_change_nothing(threads, family):
    batch = [item for i in range(200) for item in (f"text № {i}", [i, "a"], {"b": i}, "")]
    assert tallies(batch, FeatureReader(Shingler(), family, 0), threads) == tallies(batch)


def test_totals_can_be_left_out():
    starts, hashes, totals = READER.tally(["aaaab"], counts=False)
    assert (starts.tolist(), hashes.tolist()) == ([0, 2], sorted([HASH("aaa"), HASH("aab")]))
    assert len(totals) == 0


def test_repeats_in_a_long_text_take_no_memory():
    text = "to be or not " * 200_000
    tracemalloc.start()
    READER.tally([text])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(text) + 8 * 2**20


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("items", "error", "words"),
    [
        ("one text", TypeError, "not one str"),
        ({"a": 1}, TypeError, "not one dict"),
        (7, TypeError, "not one int"),
        (pd.DataFrame({"text": ["a"]}), ValueError, "one dimension"),
        (["a", b"bytes"], TypeError, "an item must be a str or an iterable"),
        (["a", None], TypeError, "not NoneType"),
        (["a", float("nan")], TypeError, "not float nan"),
        (["a", np.ones((2, 2), int)], ValueError, "one dimension"),
        (["a", [["nested"]]], TypeError, "ByValue takes"),
        (["a", {"b": "c"}], TypeError, "weight of 'b' must be a number"),
        (["a", {"b": float("nan")}], ValueError, "weight of 'b' must be finite"),
        (["a", {"b": -float("inf")}], ValueError, "must be finite"),
        (["a", {"b": 10**400}], ValueError, "must be finite"),
    ],
)
def test_bad_items(items, error, words, threads):
    with pytest.raises(error, match=words):
        READER.tally(items, threads)


def test_bad_threads_and_a_family_that_takes_no_text():
    with pytest.raises(ValueError, match="threads"):
        READER.tally([], 0)
    with pytest.raises(TypeError, match="Tabulation takes ints"):
        FeatureReader(Shingler(), Tabulation(), 0).tally(["text"])


def test_a_family_may_empty_the_lists_being_read():
    item = [str(i) for i in range(100)]
    batch = [item, "abc"]

    class Meddling(HashFamily):
        def draw(self, buckets, seed=None):
            return lambda key: item.clear() or batch.clear() or 0

    assert [len(row) for row in tallies(batch, FeatureReader(Shingler(), Meddling(), 0))] == [1, 1]


def test_references_are_given_back():
    text, feature, weight = "".join(["te\u0301", "xt"]), "".join(["fea", "ture"]), float("2.5")
    before = [sys.getrefcount(each) for each in (text, feature, weight)]
    for _ in range(100):
        READER.tally([text, feature, [feature, text, (feature, text)], {feature: weight}])
        with pytest.raises(TypeError):
            READER.tally([feature, [feature], {feature: text}])
    assert [sys.getrefcount(each) for each in (text, feature, weight)] == before


@pytest.mark.parametrize("item", [range(10**15), "ab" * 10**7], ids=["features", "text"])
def test_ctrl_c_stops_a_long_item(item):
    reader, sink = FeatureReader(Shingler(300), ByValue(), 0), TallySink()
    with interrupted(0.05):
        reader.read([item], lambda part: sink, 1)
    assert sink.result()[0].tolist() == [0]  # no item was finished
    assert tallies(["ab"], reader) == [expected(["ab"])]


def test_an_error_stops_the_other_threads():
    read = []

    class Slow:
        def __iter__(self):
            time.sleep(0.002)
            read.append(self)
            return iter(())

    with pytest.raises(TypeError):
        READER.tally([None] + [Slow()] * 8000, threads=2)
    assert len(read) < 1000  # the size of a thread's part
