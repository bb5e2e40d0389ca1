"""SimHash, MinHash and FeatureHasher, against simhash, rensa, fastsketchlsh and scikit-learn.

Libraries hash differently, so their answers are compared through what they estimate.
"""

import importlib.util
import math
from functools import cache, partial
from pathlib import Path

import numpy as np

import unihash

from .registry import Chart, Lazy, Timed, Value, case
from .texts import texts, topical_texts

fastsketch, rensa = Lazy("FastSketchLSH"), Lazy("rensa")
extraction, linear_model = Lazy("sklearn.feature_extraction"), Lazy("sklearn.linear_model")

COUNT = 10_000
CHARACTERS = 170
SKLEARN = "scikit-learn"
PEERS = Path("build/peers")
GREEK = str.maketrans("abcdefghijklmnopqrstuvwx", "αβγδεζηθικλμνξοπρστυφχψω")


def load_simhash():
    """It has the import name of simhash-pybind, so it lives in a folder of its own."""
    path = PEERS / "simhash" / "__init__.py"
    if not path.exists():
        raise SystemExit(f"first run: python -m pip install --no-deps --target {PEERS} simhash")
    spec = importlib.util.spec_from_file_location("python_simhash", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@cache
def near_copies():
    """Each text at an odd position is the one before it with another ending."""
    found = texts(COUNT, CHARACTERS)
    found[1::2] = [a[:130] + b[130:] for a, b in zip(found[::2], found[1::2], strict=True)]
    return found


def five_grams(batch):
    return [[text[i : i + 5] for i in range(len(text) - 4)] for text in batch]


def weighted(batch):
    rng = np.random.default_rng(0)
    return [{word: rng.random() for word in text.split()} for text in batch]


ITEMS = {
    "a text": list,
    "a Greek text": lambda batch: [text.translate(GREEK) for text in batch],
    "ready 5-grams": five_grams,
    "ready words": lambda batch: [text.split() for text in batch],
    "weights": weighted,
}


def fingerprints(batch):
    def peers():
        simhash = load_simhash().Simhash
        return {"simhash": lambda: [simhash(text).value for text in batch]}

    def mean_distance(prints):
        return np.mean(
            [(a ^ b).bit_count() for a, b in zip(prints[::2], prints[1::2], strict=True)]
        )

    def agree(ours, theirs):
        """The peer leaves spaces out of its shingles, which moves the mean by part of a bit."""
        return abs(mean_distance(ours.tolist()) - mean_distance(theirs)) < 1.5

    sketch = unihash.SimHash(shingler=unihash.Shingler(4))  # the peer's size
    return partial(sketch.fingerprints, batch), peers, agree, {"simhash": 0.01}


def signatures(batch):
    tokens_of, limit = (five_grams, 0.1) if isinstance(batch[0], str) else (list, 1)

    def peers():
        digest = rensa.RMinHash.digest_matrix_from_token_sets
        sketcher = fastsketch.FastSimilaritySketch(128)
        return {
            "rensa": lambda: digest(tokens_of(batch), 128, 0),
            "fastsketchlsh": lambda: sketcher.batch(tokens_of(batch), num_threads=1),
        }

    def agree(*answers):
        sets = list(map(set, tokens_of(batch)))
        exact = [len(a & b) / len(a | b) for a, b in zip(sets[::2], sets[1::2], strict=True)]
        sides = (np.array(each.to_rows() if hasattr(each, "to_rows") else each) for each in answers)
        estimates = ((rows[::2] == rows[1::2]).mean(axis=1) for rows in sides)
        return all(np.abs(estimate - exact).mean() < 0.05 for estimate in estimates)

    sketch = unihash.MinHash(128, shingler=unihash.Shingler(5))
    return partial(sketch.signatures, batch), peers, agree, {"rensa": limit}


# For each sketch: our job, the peers' jobs, the check of their answers, and the targets.
SKETCHES = {
    "SimHash": fingerprints,
    "MinHash": signatures,
    "FeatureHasher": lambda batch: (
        partial(unihash.FeatureHasher().transform, batch),
        {},
        None,
        {},
    ),
}


@case(
    race={
        "sketches": [
            {"sketch": "SimHash", "item": "a text", "size": 2000},
            {"sketch": "MinHash", "item": ["a text", "ready 5-grams", "ready words"], "rounds": 9},
        ]
    },
    dashboard={"item": list(ITEMS), "sketch": list(SKETCHES), "size": 2000, "rounds": 25},
    time=Chart("time", "Sketch a short text", "ns", version=2),
)
def sketches(sketch, item, size=COUNT, rounds=5):
    if (sketch, item) == ("MinHash", "weights"):  # it takes sets
        yield Value("time", "ns", math.nan)
        return
    *sides, targets = SKETCHES[sketch](ITEMS[item](near_copies()[:size]))
    yield Timed(f"`{sketch}` of {item}", size, *sides, "µs", rounds, alias="time", targets=targets)


@case(race={"sketches": {}})
def shingling():
    yield Timed("shingling in Python", COUNT, partial(five_grams, near_copies()), unit="µs")


@case(error=Chart("error", "Error of MinHash's estimate", "mean absolute error"))
def jaccard_estimate():
    """On sets of ints with a similarity of 1/2, where sampling alone gives 0.035."""
    ints, minhash = np.arange(2000 * 40).reshape(2000, 40), unihash.MinHash()
    agree = minhash.signatures(ints[:, :30]) == minhash.signatures(ints[:, 10:])
    yield Value("error", "", float(np.abs(agree.mean(axis=1) - 0.5).mean()))


def squared_lengths(matrix):
    return np.asarray(matrix.multiply(matrix).sum(axis=1)).ravel()


def error_rate(matrix, labels):
    """Of a linear classifier that learns from the first half of the rows, on the second."""
    half = len(labels) // 2
    matrix = matrix.sign()  # or the commonest words would drown the rest
    model = linear_model.SGDClassifier(average=True, random_state=0)
    return 1 - model.fit(matrix[:half], labels[:half]).score(matrix[half:], labels[half:])


@case(race={"feature_hashing": {}})
def feature_hashing():
    """The columns differ, so we compare the lengths of the rows and the errors of a classifier."""
    batch, labels = topical_texts(COUNT, 100, topics=4)
    tokens = [text.split() for text in batch]
    hasher = unihash.FeatureHasher()
    from_tokens = extraction.FeatureHasher(input_type="string")
    # Its default pattern would drop the words of one letter.
    from_text = extraction.text.HashingVectorizer(norm=None, token_pattern=r"\w+")

    for job, peer, rows, target in [
        ("a list", from_tokens, tokens, 1 / 3),
        ("a text", from_text, batch, 1 / 5),
    ]:
        lengths = [squared_lengths(each.transform(rows)) for each in (hasher, peer)]
        assert np.mean(lengths[0] == lengths[1]) > 0.95  # the other rows have a collision
        ours, theirs = (partial(each.transform, rows) for each in (hasher, peer))
        label = f"`FeatureHasher`, per word of {job}"
        yield Timed(label, 100 * COUNT, ours, {SKLEARN: theirs}, targets={SKLEARN: target})

    errors = [error_rate(each.transform(batch), labels) for each in (hasher, from_text)]
    assert abs(errors[0] - errors[1]) < 3 * np.sqrt(errors[1] / (COUNT // 2))
    yield Value(
        "a classifier's errors on that text", "%", 100 * errors[0], {SKLEARN: 100 * errors[1]}
    )
