import pytest
from hypothesis import given
from hypothesis import strategies as st

from unihash.similarity import Banding, choose_banding, separating_banding

shares = st.floats(0.02, 0.98)


def curve(bands, rows, similarity):
    return 1 - (1 - similarity**rows) ** bands


def all_bandings(size):
    return [(bands, rows) for rows in range(1, size + 1) for bands in range(1, size // rows + 1)]


@given(st.integers(1, 50), st.integers(1, 50), st.floats(0, 1))
def test_the_curve(bands, rows, similarity):
    expected = curve(bands, rows, similarity)
    assert Banding(bands, rows).probability(similarity) == pytest.approx(expected, abs=1e-12)


@given(shares, shares, st.integers(1, 200))
def test_the_choice_has_the_most_rows_and_then_the_fewest_bands(threshold, recall, size):
    recall += 1e-7  # off the values that the curve takes exactly, where rounding decides
    enough = [(b, r) for b, r in all_bandings(size) if curve(b, r, threshold) >= recall]
    if enough:
        best = max(enough, key=lambda banding: (banding[1], -banding[0]))
        assert choose_banding(threshold, recall, size) == Banding(*best)
    else:
        with pytest.raises(ValueError, match="cannot reach"):
            choose_banding(threshold, recall, size)


@given(shares, shares, st.floats(0.51, 0.99), st.floats(0.011, 0.49))
def test_the_separating_banding_is_the_smallest(near, gap, at_least, at_most):
    far, at_least, at_most = near + (1 - near) * gap, at_least + 1e-7, at_most + 1e-7
    sizes = [
        b * r
        for b, r in all_bandings(200)
        if curve(b, r, 1 - near) >= at_least and curve(b, r, 1 - far) <= at_most
    ]
    if sizes:
        found = separating_banding(near, far, at_least, at_most, 200)
        assert found.bands * found.rows == min(sizes)
        assert found.probability(1 - near) >= at_least > at_most >= found.probability(1 - far)
    else:
        with pytest.raises(ValueError, match="cannot tell"):
            separating_banding(near, far, at_least, at_most, 200)


def test_what_is_given_is_kept():
    assert choose_banding(0.8, bands=4, rows=32) == Banding(4, 32)
    assert choose_banding(0.8, rows=4) == Banding(6, 4)
    assert choose_banding(0.8, bands=8) == Banding(8, 5)
    assert choose_banding(1.0) == Banding(1, 128)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"threshold": 1.5}, "threshold"),
        ({"threshold": 0}, "threshold"),
        ({"recall": 0}, "recall"),
        ({"recall": 1}, "recall"),
        ({"recall": float("nan")}, "recall"),
        ({"bands": 0}, "bands"),
        ({"bands": 20, "rows": 20}, r"bands \* rows"),
        ({"rows": 100}, "rows=100"),
    ],
)
def test_a_bad_argument_is_named(options, named):
    with pytest.raises(ValueError, match=named):
        choose_banding(**{"threshold": 0.8} | options)
