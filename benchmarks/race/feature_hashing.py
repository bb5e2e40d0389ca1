"""FeatureHasher against scikit-learn's FeatureHasher and HashingVectorizer.

The columns differ, so the answers are compared by the rows' lengths and a classifier's errors.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.race._harness import Result, timed
from benchmarks.suite.texts import topical_texts
from unihash import FeatureHasher

COUNT = 10_000
LENGTH = 100
PEER = "scikit-learn"


def squared_lengths(matrix: Any) -> np.ndarray:
    return np.asarray(matrix.multiply(matrix).sum(axis=1)).ravel()


def error_rate(matrix: Any, labels: np.ndarray) -> float:
    """Of a linear classifier that learns from the first half of the rows, on the second."""
    from sklearn.linear_model import SGDClassifier

    half = len(labels) // 2
    matrix = matrix.sign()  # or the commonest words would drown the rest
    model = SGDClassifier(average=True, random_state=0).fit(matrix[:half], labels[:half])
    return 1 - model.score(matrix[half:], labels[half:])


def run() -> Iterator[Result]:
    from sklearn import feature_extraction

    batch, labels = topical_texts(COUNT, LENGTH, topics=4)
    tokens = [text.split() for text in batch]
    hasher = FeatureHasher()
    from_tokens = feature_extraction.FeatureHasher(input_type="string")
    # Its default pattern would drop the words of one letter.
    from_text = feature_extraction.text.HashingVectorizer(norm=None, token_pattern=r"\w+")

    for job, peer, rows, target in [
        ("a list", from_tokens, tokens, 1 / 3),
        ("a text", from_text, batch, 1 / 5),
    ]:
        lengths = [squared_lengths(each.transform(rows)) for each in (hasher, peer)]
        assert np.mean(lengths[0] == lengths[1]) > 0.95  # the other rows have a collision
        ours, theirs = (partial(each.transform, rows) for each in (hasher, peer))
        label = f"`FeatureHasher`, per word of {job}"
        yield timed(label, COUNT * LENGTH, ours, {PEER: theirs}, targets={PEER: target})

    errors = [error_rate(each.transform(batch), labels) for each in (hasher, from_text)]
    assert abs(errors[0] - errors[1]) < 3 * np.sqrt(errors[1] / (COUNT // 2))
    yield Result(
        "a classifier's errors on that text", "%", 100 * errors[0], {PEER: 100 * errors[1]}
    )
