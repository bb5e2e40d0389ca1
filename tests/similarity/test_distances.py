import numpy as np
import pytest

from unihash import hamming, jaccard, shingles


@pytest.mark.parametrize(
    ("a", "b", "distance"),
    [
        ("toned", "roses", 3),
        (0b1011101, 0b1001001, 2),
        ("2173896", "2233796", 3),
        (b"abc", b"abd", 1),
        ([1, 2, 3], np.array([1, 0, 0]), 2),
        (np.uint64(2**64 - 1), np.int64(-1), 0),
        (-1, 0, 64),
        (2**128 - 1, 1, 127),
        ("", "", 0),
    ],
)
def test_hamming(a, b, distance):
    assert hamming(a, b) == hamming(b, a) == distance


@pytest.mark.parametrize(("a", "b"), [(1, "1"), (1.0, 2.0), ({1}, {2}), (None, None), ("a", b"a")])
def test_hamming_refuses_other_types(a, b):
    with pytest.raises(TypeError, match="two fingerprints or two sequences"):
        hamming(a, b)


def test_hamming_refuses_unequal_lengths_and_endless_ones():
    with pytest.raises(ValueError, match="3 and 2"):
        hamming("abc", "ab")
    with pytest.raises(ValueError, match="negative"):
        hamming(-(2**64), 0)


@pytest.mark.parametrize(
    ("a", "b", "similarity"),
    [
        ({1, 2, 3}, {2, 3, 4}, 0.5),
        ({1, 2, 3}, {4, 5, 6}, 0),
        ({2, 3, 4}, {4, 5, 6}, 0.2),
        ([1, 1, 2], iter([2, 1]), 1),
        ([], [], 0),
    ],
)
def test_jaccard(a, b, similarity):
    assert jaccard(a, b) == similarity


@pytest.mark.parametrize(
    ("a", "b", "similarity"),
    [
        (
            "Burra Hotel, 5 Market Sq, Burra, SA, 5417",
            "Camping Country Superstore, 401 Pacific Hwy, Belmont North, NSW, 2280",
            6 / 87,
        ),
        (
            "One Stop Bakery, 1304 High St Rd, Wantirna, VIC, 3152",
            "One Stop Bakery, 1304 High Street Rd, Wantirna South, VIC, 3152",
            46 / 57,
        ),
        (
            "Weaver Interiors, 955 Pacific Hwy, Pymble, NSW, 2073",
            "Weaver Interiors, 997 Pacific Hwy, Pymble, NSW, 2073",
            43 / 49,
        ),
    ],
)
def test_jaccard_of_bigrams(a, b, similarity):
    assert jaccard(shingles(a, 2), shingles(b, 2)) == similarity


def test_jaccard_never_reads_a_text_letter_by_letter():
    with pytest.raises(TypeError, match="not one str"):
        jaccard("listen", "silent")
