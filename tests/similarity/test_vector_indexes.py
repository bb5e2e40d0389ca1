import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, sparse, stats

from unihash import CosineIndex, EuclideanIndex
from unihash.similarity._euclidean_index import same_bucket_probability


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def planted(cosine, count, seed=0):
    """Unit vectors, and for each one another at this cosine."""
    first, aside = unit(np.random.default_rng(seed).normal(size=(2, count, 32)))
    aside = unit(aside - first * (first * aside).sum(axis=1, keepdims=True))
    return first, cosine * first + math.sqrt(1 - cosine**2) * aside


def chord(cosine):
    return math.sqrt(2 - 2 * cosine)


@pytest.fixture(params=[CosineIndex, EuclideanIndex])
def index(request):
    return request.param(3, 0.9)


@pytest.mark.parametrize("recall", [0.5, 0.9, 0.99])
@pytest.mark.parametrize(("kind", "limit"), [(CosineIndex, 0.9), (EuclideanIndex, chord(0.9))])
def test_pairs_at_the_limit_have_the_recall_and_no_hit_is_false(kind, limit, recall):
    found = 0
    for seed in range(8):
        stored, near = planted(0.90001, 500, seed)
        _, beyond = planted(0.89999, 500, seed)
        index = kind(32, limit, recall=recall, seed=seed)
        index.add_many(range(500), stored)
        positions, ids, distances = index.query_many(near).to_arrays()
        assert (positions == ids).all()
        assert distances == pytest.approx(1 - 0.90001 if kind is CosineIndex else chord(0.90001))
        assert not any(index.query_many(beyond))
        found += len(ids)
    assert found / 4000 >= recall


@pytest.mark.parametrize("cosine", [0.5, 0.7, 0.85])
@pytest.mark.parametrize("kind", [CosineIndex, EuclideanIndex])
def test_collision_rates_follow_the_formulas(kind, cosine):
    values, bands = [], []
    for seed in range(12):
        index = kind(32, 0.9 if kind is CosineIndex else chord(0.9), seed=seed)
        first, second = planted(cosine, 300, seed)
        hashed = [index._values(vectors @ index._drawn().T) for vectors in (first, second)]
        values.append(hashed[0] == hashed[1])
        bands.append((index._read(first).codes == index._read(second).codes).any(axis=1))
    if kind is CosineIndex:
        in_value, in_band = 1 - math.acos(cosine) / math.pi, index.candidate_probability(cosine)
    else:
        in_value = same_bucket_probability(chord(cosine), index.width)
        in_band = index.candidate_probability(chord(cosine))
    assert np.mean(values) == pytest.approx(in_value, abs=0.004)
    assert in_band == pytest.approx(1 - (1 - in_value**index.rows) ** index.bands)
    assert np.mean(bands) == pytest.approx(in_band, abs=0.035)


@pytest.mark.parametrize("distance", [0.01, 0.5, 2, 50])
def test_the_bucket_formula_is_the_integral(distance):
    def shared(gap):
        return 2 * stats.norm.pdf(gap, scale=distance) * (1 - gap)

    expected = integrate.quad(shared, 0, 1, points=[0.05])[0]
    assert same_bucket_probability(distance, 1) == pytest.approx(expected)


def test_half_a_width_mostly_shares_a_bucket_and_two_widths_mostly_do_not():
    assert same_bucket_probability(0.5, 1) >= 1 / 2
    assert same_bucket_probability(2, 1) <= 1 / 3
    assert [same_bucket_probability(distance, 1) for distance in (0, math.inf)] == [1, 0]


def test_cosine_ignores_length_however_extreme():
    vector = np.random.default_rng(0).normal(size=20)
    index = CosineIndex(20, 1.0)
    index.add_many(range(4), [vector, 1e300 * vector, 1e-300 * vector, -vector])
    assert sorted(match.id for match in index.query(3 * vector.astype(np.float32))) == [0, 1, 2]


def test_euclidean_keeps_its_precision_far_from_the_origin():
    index = EuclideanIndex(2, 0.5, recall=0.999)
    index.add_many(["near", "edge", "far"], [[5e8 + 0.25, 0], [5e8, 0.5], [5e8 + 0.75, 0]])
    assert index.query([5e8, -0.0]) == [("near", 0.25), ("edge", 0.5)]


def test_any_array_of_numbers_serves(index):
    vectors = np.array([[1, 0, 0], [0, 5, 5], [-7, 0, 7]])
    index.add_many(range(3), vectors)
    strided, frame = np.repeat(vectors, 2, axis=1)[:, ::2], pd.DataFrame(vectors)
    for queries in vectors.tolist(), vectors.astype(np.float16), strided, frame, iter(vectors):
        assert index.query_many(queries) == [[(i, 0)] for i in range(3)]


@pytest.mark.parametrize(
    ("vectors", "error", "message"),
    [
        ([[1, 2, 3], [1, 2, math.nan]], ValueError, "position 1 holds NaN"),
        ([[1, 2, 3], [-math.inf, 2, 3]], ValueError, "position 1 holds NaN or infinity"),
        ([[1, 2], [3, 4]], ValueError, r"shape \(3,\), not \(2,\)"),
        ([[1, 2, 3], [4, 5]], ValueError, "different shapes"),
        ([1, 2, 3], ValueError, "shape"),
        (np.ones((2, 1, 3)), ValueError, "shape"),
        (np.ones((2, 3), complex), TypeError, "real numbers"),
        ([["1", "2", "3"]] * 2, TypeError, "real numbers"),
        (np.array(None), TypeError, "real numbers"),
        ("ab", TypeError, "not one str"),
        (sparse.csr_array(np.ones((2, 4))), ValueError, "shape"),
    ],
)
def test_what_is_no_vector_is_refused(index, vectors, error, message):
    with pytest.raises(error, match=message):
        index.add_many(range(2), vectors)
    with pytest.raises(error, match=message):
        index.query_many(vectors)
    assert len(index) == 0


def test_each_refuses_the_vectors_that_it_cannot_measure():
    with pytest.raises(ValueError, match="position 0 is zero"):
        CosineIndex(2, 0.9).add(0, [0, 0])
    with pytest.raises(ValueError, match="beyond 1e"):
        EuclideanIndex(2, 1).add(0, [1e200, 0])


@pytest.mark.parametrize(
    ("kind", "dimensions", "limit", "recall", "named"),
    [
        (CosineIndex, 0, 0.9, 0.95, "dimensions"),
        (CosineIndex, 10**9, 0.9, 0.95, "dimensions"),
        (CosineIndex, 3, 1.5, 0.95, "threshold"),
        (CosineIndex, 3, 0.9, 1, "recall"),
        (CosineIndex, 3, -0.9999, 0.95, "cannot be reached"),
        (EuclideanIndex, 3, 0, 0.95, "radius"),
        (EuclideanIndex, 3, math.inf, 0.95, "radius"),
        (EuclideanIndex, 3, 1, math.nan, "recall"),
    ],
)
def test_a_bad_argument_is_named(kind, dimensions, limit, recall, named):
    with pytest.raises(ValueError, match=named):
        kind(dimensions, limit, recall=recall)


@pytest.mark.parametrize("dimensions", [1, 7, 8, 9, 40, 100])
def test_distances_are_exact_at_any_length(dimensions):
    vectors = np.random.default_rng(dimensions).normal(size=(60, dimensions))
    apart = np.linalg.norm(vectors[:, None] - vectors, axis=2)
    radius = np.quantile(apart, 0.3) * 1.0001
    index = EuclideanIndex(dimensions, radius, recall=1 - 1e-9)
    index.add_many(range(60), vectors)
    earlier, later, distances = index.pairs().to_arrays()
    assert np.array_equal([earlier, later], np.nonzero(np.triu(apart <= radius, 1)))
    assert distances == pytest.approx(apart[earlier, later], rel=1e-12)


@pytest.mark.parametrize("sides", [(4, 3, 5), (12, 5, 13), (3, 4, 5), (24, 7, 25), (20, 21, 29)])
def test_a_pair_right_at_the_threshold_is_found(sides):
    x, y, length = sides
    found = []
    for seed in range(20):
        index = CosineIndex(2, x / length, seed=seed)
        index.add_many([0, 1], [[1, 0], [1, -1e-5]])  # the second is just past it
        found += index.query([x, y])
    assert len(found) >= 17
    assert all(match.id == 0 and match.distance <= 1 - x / length for match in found)
