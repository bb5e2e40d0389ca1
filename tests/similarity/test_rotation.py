import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.similarity.oracles import bits_apart, clustered_fingerprints, scan_pairs
from unihash import SimHash, SimHashIndex
from unihash.similarity import rotate_and_sort

TEXTBOOK = [37586, 50086, 2648, 934, 40957, 2650, 64475, 40955]


def test_one_sort_misses_a_pair_that_a_rotation_finds():
    assert rotate_and_sort(TEXTBOOK, bits=16, rotations=[0]) == [(2, 5, 1), (4, 7, 2)]
    both = rotate_and_sort(TEXTBOOK, bits=16, rotations=[0, 2])
    assert both == [(1, 3, 2), (2, 5, 1), (4, 7, 2)]
    index = SimHashIndex(3, simhash=SimHash(16))
    index.add_many(range(8), TEXTBOOK)
    assert index.pairs() == both


@given(st.sampled_from([1, 9, 16, 64]), st.integers(0, 30), st.integers(1, 3), st.data())
def test_it_finds_the_close_neighbours_of_each_sort(bits, count, window, data):
    fingerprints = clustered_fingerprints(count, bits, seed=count)
    shifts = data.draw(st.lists(st.integers(0, bits - 1), max_size=4))
    distance = data.draw(st.integers(0, bits))
    compared = set()
    for shift in shifts:
        texts = [f"{fingerprint:0{bits}b}" for fingerprint in fingerprints]
        order = [i for _, i in sorted((t[shift:] + t[:shift], i) for i, t in enumerate(texts))]
        for gap in range(1, window + 1):
            compared |= {tuple(sorted(pair)) for pair in zip(order, order[gap:], strict=False)}
    measured = [(i, j, bits_apart(fingerprints[i], fingerprints[j])) for i, j in sorted(compared)]
    found = rotate_and_sort(fingerprints, distance, bits=bits, rotations=shifts, window=window)
    assert found == [pair for pair in measured if pair[2] <= distance]


def test_recall_grows_with_the_rotations():
    fingerprints = clustered_fingerprints(400)
    exact = set(scan_pairs(dict(enumerate(fingerprints)), 3))
    one, every = (set(rotate_and_sort(fingerprints, rotations=r)) for r in ([0], None))
    assert one < every < exact


def test_it_refuses_what_is_no_fingerprint():
    with pytest.raises(ValueError, match="16 bits"):
        rotate_and_sort([2**16], bits=16)
    with pytest.raises(TypeError, match="must be an int"):
        rotate_and_sort([1.5])
