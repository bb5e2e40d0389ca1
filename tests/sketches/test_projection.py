import math
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse, stats
from scipy.spatial.distance import pdist
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.random_projection import johnson_lindenstrauss_min_dim
from sklearn.utils.estimator_checks import check_estimator

from unihash import FeatureHasher, RandomProjection

each_kind = pytest.mark.parametrize("entries", ["gaussian", "sign"])
ROWS = np.random.default_rng(0).normal(size=(20, 30))


@each_kind
@pytest.mark.parametrize("shape", ["dense", "one-hot"])
def test_squared_distances_stay_within_eps_as_often_as_stated(entries, shape):
    count, eps, seeds = 30, 0.4, 25
    rows = np.eye(count, 300)
    if shape == "dense":
        rows = np.random.default_rng(1).exponential(size=rows.shape)
    ratios = np.array(
        [
            pdist(RandomProjection(eps=eps, seed=seed, entries=entries).fit_transform(rows))
            / pdist(rows)
            for seed in range(seeds)
        ]
    )
    assert np.mean(abs(ratios**2 - 1) > eps) <= 2 / count**2
    assert abs(ratios - 1).max() < eps
    means = (ratios**2).mean(axis=1)
    assert abs(means.mean() - 1) < 4 * means.std() / math.sqrt(seeds)


def test_a_gaussian_projection_gives_chi_squared_lengths():
    row = ROWS[:1] / np.linalg.norm(ROWS[0])
    squares = [(RandomProjection(5, seed=s).fit_transform(row) ** 2).sum() for s in range(400)]
    assert stats.kstest(5 * np.array(squares), stats.chi2(5).cdf).pvalue > 0.001


def test_signs_are_fair_and_independent():
    signs = RandomProjection(100, entries="sign").fit(np.ones((1, 1001))).components_ * 10
    assert set(signs.ravel()) == {-1, 1}
    assert abs(signs.mean()) < 4 / math.sqrt(signs.size)
    assert abs(np.triu(signs @ signs.T, 1)).max() < 5 * math.sqrt(1001)


@pytest.mark.parametrize(("count", "eps"), [(2, 0.5), (100, 0.3), (10**5, 0.9)])
def test_components_follow_the_bound(count, eps):
    fitted = RandomProjection(eps=eps).fit(sparse.csr_matrix((count, 600)))
    assert fitted.n_components_ == johnson_lindenstrauss_min_dim(count, eps=eps) + 1
    assert fitted.components_.shape == (fitted.n_components_, 600)


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.csc_array, sparse.lil_matrix, list])
def test_every_form_of_input_gives_the_product(form):
    projection = RandomProjection(4).fit(form(ROWS))
    result = projection.transform(form(ROWS))
    assert type(result) is np.ndarray
    np.testing.assert_allclose(result, ROWS @ projection.components_.T, atol=1e-12)
    assert projection.transform(ROWS[:0]).shape == (0, 4)


@each_kind
@pytest.mark.filterwarnings("ignore:.*does not inherit from")
def test_estimator_checks(entries):
    results = check_estimator(RandomProjection(2, entries=entries), on_skip=None)
    assert sum(result["status"] == "passed" for result in results) > 30


def test_in_a_searched_pipeline():
    texts = [f"{topic} number {i}" for i in range(12) for topic in ("red ripe fruit", "cold sea")]
    pipeline = make_pipeline(FeatureHasher(256), RandomProjection(), KNeighborsClassifier(1))
    search = GridSearchCV(pipeline, {"randomprojection__n_components": [1, 64]}, cv=2)
    assert search.fit(texts, [0, 1] * 12).best_score_ == 1
    assert search.best_estimator_[1].get_feature_names_out()[0] == "randomprojection0"


@pytest.mark.parametrize(
    ("options", "rows", "error", "words"),
    [
        ({"n_components": None}, ROWS, ValueError, "2,568 components.*only 30 features"),
        ({"n_components": None, "eps": 1e-300}, ROWS, ValueError, "increase eps"),
        ({"n_components": 0}, ROWS, ValueError, "n_components"),
        ({"n_components": 2.5}, ROWS, TypeError, "n_components"),
        ({"eps": 1}, ROWS, ValueError, "eps"),
        ({"eps": math.nan}, ROWS, ValueError, "eps"),
        ({"entries": "uniform"}, ROWS, ValueError, "entries"),
        ({"seed": "x"}, ROWS, TypeError, "seed"),
        ({"n_components": 10**9}, sparse.csr_matrix((1, 10**9)), MemoryError, "GiB"),
        ({}, ROWS[0], ValueError, "two dimensions"),
        ({}, "text", TypeError, "not one str"),
        ({}, [["1", "2"]], TypeError, "numbers"),
        ({}, [[1, math.inf]], ValueError, "infinity"),
        ({}, sparse.csr_matrix([[1, math.nan]]), ValueError, "NaN"),
        ({}, np.ma.masked_less(ROWS, 0), ValueError, "masked"),
    ],
)
def test_a_refused_fit_keeps_the_earlier_one(options, rows, error, words):
    projection = RandomProjection(3).fit(ROWS)
    before = projection.transform(ROWS)
    with pytest.raises(error, match=words):
        projection.set_params(**options).fit(rows)
    assert (projection.transform(ROWS) == before).all()


def test_transform_needs_a_fit():
    with pytest.raises(NotFittedError):
        RandomProjection(2).transform(ROWS)


def test_dense_input_needs_neither_scipy_nor_scikit_learn():
    program = (
        "import sys, unihash; unihash.RandomProjection(2).fit_transform([[1, 2, 3]]);"
        "sys.exit('scipy' in sys.modules or 'sklearn' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_stored_pickles_open_and_their_seeds_still_give_the_same_matrices():
    stored = pickle.loads((Path(__file__).parents[1] / "stored/projections.pickle").read_bytes())
    assert [projection.entries for projection in stored] == ["gaussian", "sign"]
    for projection in stored:
        fresh = RandomProjection(**projection.get_params()).fit(np.eye(5))
        assert (projection.transform(np.eye(5)) == fresh.components_.T).all()
