import pickle
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.feature_extraction.text import HashingVectorizer
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.naive_bayes import BernoulliNB
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

from benchmarks.suite.texts import topical_texts
from tests.text.oracles import Plain, feature_hash, features, texts
from unihash import FeatureHasher, Shingler
from unihash.families import Polynomial

STORED = Path(__file__).parents[1] / "stored"
rows = texts | st.lists(features) | st.dictionaries(features, st.integers(-3, 3))


def entries(matrix):
    return [list(zip(row.indices.tolist(), row.data.tolist(), strict=True)) for row in matrix]


@given(st.lists(rows, max_size=4), st.sampled_from([1, 2, 7, 2**20, 2**31 - 1]), st.booleans())
def test_rows_follow_their_definition(batch, width, signed):
    hasher, hashed, expected = FeatureHasher(width, signed=signed, seed=5), feature_hash(5), []
    for row in batch:
        sums = Counter()
        weights = Counter(Shingler(1, "word")(row) if isinstance(row, str) else row)
        for feature, weight in weights.items():
            column = hashed(feature) * width >> 64
            sign = -1 if signed and hashed(feature) & 1 else 1
            assert hasher.locate(feature) == (column, sign)
            sums[column] += sign * weight
        expected.append(sorted(entry for entry in sums.items() if entry[1]))
    for threads in 1, 2:
        matrix = hasher.transform(iter(batch), threads=threads)
        matrix.check_format()
        assert (matrix.format, matrix.shape) == ("csr", (len(batch), width))
        assert entries(matrix) == expected


def test_texts_are_read_by_words_unless_a_shingler_says_otherwise():
    by_words, by_pairs = FeatureHasher(), FeatureHasher(shingler=Shingler(2), family=Plain())
    assert entries(by_words.transform(["A cat, a hat"])) == entries(
        by_words.transform([{"a": 2, "cat": 1, "hat": 1.0}])
    )
    assert entries(by_pairs.transform(["Cat"])) == entries(by_words.transform([["ca", "at"]]))


def test_the_matrix_is_the_callers_to_change():
    matrix = FeatureHasher(signed=False).transform([["a"]])
    matrix.data *= 3
    assert matrix.sum() == 3


def test_known_answers_and_a_stored_pickle():
    assert [FeatureHasher().locate(each) for each in ("cat", ("a", "cat"), 7)] == [
        (50225, 1),
        (95579, -1),
        (622966, 1),
    ]
    stored = pickle.loads((STORED / "feature_hasher.pickle").read_bytes())
    assert entries(stored.transform(["a cat"])) == [[(145, -1.0)]]


def test_signs_keep_inner_products_without_bias():
    seeds, width = 2000, 16
    x, y = np.random.default_rng(0).random((2, 40))
    pair = [dict(enumerate(x)), dict(enumerate(y))]

    def products(signed, seeds):
        hashers = (FeatureHasher(width, signed=signed, seed=seed) for seed in range(seeds))
        return [np.dot(*hasher.transform(pair).toarray()) for hasher in hashers]

    spread = np.sqrt(((x @ x) * (y @ y) + (x @ y) ** 2 - 2 * (x * y) @ (x * y)) / width)
    signed = products(True, seeds)
    assert np.mean(signed) == pytest.approx(x @ y, abs=4 * spread / np.sqrt(seeds))
    assert np.std(signed) == pytest.approx(spread, rel=0.1)
    assert np.mean(products(False, 50)) > 2 * (x @ y)


@pytest.mark.parametrize("width", [3, 16])
def test_two_features_share_a_column_once_in_n_features(width):
    seeds = 2000
    hashers = (FeatureHasher(width, seed=seed) for seed in range(seeds))
    shared = sum(hasher.locate("a")[0] == hasher.locate("b")[0] for hasher in hashers)
    assert shared == pytest.approx(seeds / width, abs=4 * np.sqrt(seeds / width))


def test_a_classifier_does_as_well_as_on_scikit_learns_columns():
    batch, labels = topical_texts(1200, 100, topics=2)
    ours, theirs = (
        cross_val_score(make_pipeline(hasher, BernoulliNB()), batch, labels, cv=2).mean()
        for hasher in (
            FeatureHasher(2**14, signed=False),
            HashingVectorizer(n_features=2**14, alternate_sign=False),
        )
    )
    assert ours > 0.8
    assert ours == pytest.approx(theirs, abs=0.04)


def test_a_grid_search_finds_the_better_width():
    batch, labels = topical_texts(400, 200, topics=2)
    pipeline = make_pipeline(FeatureHasher(signed=False), BernoulliNB())
    search = GridSearchCV(pipeline, {"featurehasher__n_features": [2, 2**13]}, cv=2)
    assert search.fit(batch, labels).best_params_ == {"featurehasher__n_features": 2**13}
    assert pickle.loads(pickle.dumps(search)).score(batch, labels) > 0.9
    assert make_pipeline(FeatureHasher(8)).transform(["needs no fit"]).shape == (1, 8)


def test_parameters():
    hasher = FeatureHasher(8, shingler=Shingler(2), family=Polynomial())
    assert clone(hasher).get_params() == hasher.get_params()
    assert repr(FeatureHasher(8).set_params(seed=3)) == "FeatureHasher(n_features=8, seed=3)"
    with pytest.raises(ValueError, match="no parameter 'sead'"):
        hasher.set_params(seed=1, sead=1)
    assert hasher.seed == 0


@pytest.mark.parametrize(
    "check",
    [
        # The others feed it matrices of numbers, so scikit-learn spares its own hasher them too.
        estimator_checks.check_do_not_raise_errors_in_init_or_set_params,
        estimator_checks.check_estimator_cloneable,
        estimator_checks.check_estimator_repr,
        estimator_checks.check_estimators_fit_returns_self,
        estimator_checks.check_estimators_overwrite_params,
        estimator_checks.check_estimators_pickle,
        estimator_checks.check_fit_idempotent,
        estimator_checks.check_fit_score_takes_y,
        estimator_checks.check_get_params_invariance,
        estimator_checks.check_no_attributes_set_in_init,
        estimator_checks.check_parameters_default_constructible,
        estimator_checks.check_set_params,
        estimator_checks.check_valid_tag_types,
    ],
)
def test_scikit_learns_checks(check):
    check("FeatureHasher", FeatureHasher(32))


def test_scipy_and_scikit_learn_are_imported_only_when_needed():
    script = (
        "import sys; sys.modules.update(scipy=None, sklearn=None)\n"
        "from unihash import FeatureHasher\n"
        "print(FeatureHasher(1, signed=False).fit().locate('a'))\n"
        "FeatureHasher().transform([])"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "(0, 1)\n"
    assert "pip install" in done.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("options", "batch", "error", "words"),
    [
        ({"n_features": 0}, [], ValueError, "n_features"),
        ({"n_features": 2**31}, [], ValueError, "n_features"),
        ({"signed": "no"}, [], TypeError, "signed"),
        ({"seed": None}, [], TypeError, "seed must be an int"),
        ({"shingler": 3}, [], TypeError, "shingler"),
        ({}, "one text", TypeError, "rows must be a collection"),
        ({}, [{"a": float("nan")}], ValueError, "finite"),
        ({"n_features": 1, "signed": False}, [{1: 1e308, 2: 1e308}], OverflowError, "add up"),
    ],
)
def test_bad_input(options, batch, error, words):
    with pytest.raises(error, match=words):
        FeatureHasher(**options).fit_transform(batch)
