import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unihash
from unihash import FormatError, InvertedIndex
from unihash._inverted.inverted_index_c import read_lists, write_lexicon, write_lists, write_numbers

STORED = Path(__file__).parents[1] / "stored"
PANTRY = {4: ["papa", "pepa"], 1: ["papa", "papel"], "z": ["paprika"], 2: ["papa", "é"]}

terms = st.text("ab\0é\ud800\U0001f600", max_size=4)
ids = st.integers(-3, 300) | st.integers() | st.text(max_size=2)


def in_order(found):
    return sorted(found, key=lambda id: (isinstance(id, str), id))


@pytest.mark.parametrize(
    ("block_size", "text", "shared"),
    [(4, b"papaelrikaepa", [0, 3, 3, 1]), (2, b"papaelpaprikaepa", [0, 3, 0, 1])],
)
def test_front_coding(block_size, text, shared):
    coded, entries, _ = write_lexicon([b"papa", b"papel", b"paprika", b"pepa"], 1, block_size)
    assert coded.tobytes() == text
    assert entries[::3].tolist() == shared


def test_gap_coding():
    code, sizes = write_lists(np.array([1, 2, 4, 3, 303], np.uint32), np.array([0, 3]))
    assert code.tolist() == [1, 1, 2, 3, 300 % 128 + 128, 300 // 128]
    assert sizes.tolist() == [3, 3]


@given(st.lists(st.integers(0, 2**32 - 2), min_size=1, unique=True).map(sorted))
def test_gaps_of_any_size_are_read_back(members):
    code, _ = write_lists(np.array(members, np.uint32), np.array([0]))
    assert read_lists(code, [0, len(code)], 2**32 - 1).tolist() == members


@pytest.mark.parametrize(
    ("code", "cuts"), [([0x80], [0, 1]), ([0xFF] * 12, [0, 12]), ([9], [0, 1]), ([1], [0, 2])]
)
def test_damaged_postings_are_refused(code, cuts):
    with pytest.raises(ValueError, match=r"varint|posting"):
        read_lists(np.array(code, np.uint8), cuts, 5)


def test_a_number_takes_a_byte_for_each_seven_bits():
    for bits in range(1, 64):
        assert len(write_numbers(np.array([2**bits - 1], np.uint64))) == -(-bits // 7)


@given(st.dictionaries(ids, st.lists(terms, max_size=30), max_size=20), st.lists(terms, max_size=3))
def test_queries_agree_with_a_scan(documents, asked):
    index = InvertedIndex(documents)
    lexicon = sorted({term for held in documents.values() for term in held})

    def scan(wanted):
        return in_order(id for id, held in documents.items() if wanted(set(held)))

    assert len(index) == len(documents)
    for text in [*lexicon, *asked, ""]:
        begun = [term for term in lexicon if term.startswith(text)]
        assert index.terms(text) == begun
        assert index.postings(text) == scan({text}.issubset)
        assert index.prefix(text) == scan(set(begun).intersection)
    for query in asked, lexicon[:2], lexicon[::7], asked + lexicon[:1]:
        assert index.all_of(iter(query)) == scan(set(query).issubset)
        assert index.any_of(iter(query)) == scan(set(query).intersection)


def test_many_blocks_and_long_lists_are_compact():
    documents = {i: [f"multiple of {d}" for d in (2, 3, 500) if i % d == 0] for i in range(6000)}
    documents |= {-i: [f"long common stem {i}"] for i in range(1, 3000)}
    index = InvertedIndex(documents)
    assert index.all_of(["multiple of 3", "multiple of 500"]) == [0, 1500, 3000, 4500]
    assert all(index.postings(f"long common stem {i}") == [-i] for i in range(1, 3000))
    assert index.nbytes < 8 * len(documents) + 1.1 * 5012 + 10 * 3000


def test_pairs_are_taken_as_by_dict():
    index = InvertedIndex([(np.int32(1), iter(["old"])), (1, np.array(["new"])), (True, ("new",))])
    assert (index.terms(), index.postings("new")) == (["new"], [1])
    assert type(index.postings("new")[0]) is int


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: InvertedIndex("text"), "not one str"),
        (lambda: InvertedIndex({1: "text"}), "not one str"),
        (lambda: InvertedIndex(["ab"]), "is not a pair"),
        (lambda: InvertedIndex({1.5: ["a"]}), "an id"),
        (lambda: InvertedIndex({1: ["a", None]}), "a term must be a str"),
        (lambda: InvertedIndex(PANTRY).all_of("papa"), "not one str"),
        (lambda: InvertedIndex(PANTRY).any_of("papa"), "not one str"),
        (lambda: InvertedIndex(PANTRY).postings(b"papa"), "a term must be a str"),
    ],
)
def test_wrong_types_are_named(call, words):
    with pytest.raises(TypeError, match=words):
        call()


def answers(index):
    return len(index), index.nbytes, {term: index.postings(term) for term in index.terms()}


@pytest.mark.parametrize("documents", [PANTRY, {}, {1: []}, {7: [""]}])
def test_round_trips(documents, tmp_path):
    index = InvertedIndex(documents)
    index.save(tmp_path / "index")
    twins = [unihash.load(tmp_path / "index", mmap=mapped) for mapped in (False, True)]
    for twin in [*twins, copy.deepcopy(index), pickle.loads(pickle.dumps(twins[1]))]:
        assert answers(twin) == answers(index)


def test_stored_indexes_open():
    pickled = pickle.loads((STORED / "inverted_index.pickle").read_bytes())
    for index in pickled, unihash.load(STORED / "inverted_index.unihash"):
        assert answers(index) == answers(InvertedIndex(PANTRY))
        assert index.prefix("pap") == [1, 2, 4, "z"]


def test_a_damaged_mapped_file_gives_answers_or_a_format_error(tmp_path):
    InvertedIndex({i: [f"term {i}", "all"] for i in range(60)}).save(tmp_path / "whole")
    whole = np.fromfile(tmp_path / "whole", np.uint8)
    rng = np.random.default_rng(0)
    refused = 0
    for trial in range(150):
        damaged = whole.copy()
        damaged[rng.integers(len(whole) - 700, len(whole), 8)] = rng.integers(0, 256, 8)
        damaged.tofile(tmp_path / str(trial))
        index = unihash.load(tmp_path / str(trial), mmap=True)
        for text in "", "term 3", "zebra":
            try:
                assert set(index.prefix(text)) <= set(range(60))
                index.terms(text)
            except FormatError:
                refused += 1
    assert refused > 50
