"""SimHash, MinHash and FeatureHasher, on texts of 170 characters."""

import timeit

import numpy as np

from unihash import FeatureHasher, MinHash, Shingler, SimHash

from .texts import texts

COUNT = 2000
CHARACTERS = 170
_GREEK = str.maketrans("abcdefghijklmnopqrstuvwx", "αβγδεζηθικλμνξοπρστυφχψω")


def _nanoseconds_each(job, items):
    return 1e9 * min(timeit.repeat(lambda: job(items), number=1, repeat=15)) / len(items)


class Throughput:
    version = "1"
    unit = "ns per item"
    params = ("text", "greek text", "words")
    param_names = ("item",)

    def setup(self, item):
        forms = {"text": str, "greek text": lambda t: t.translate(_GREEK), "words": str.split}
        self.items = [forms[item](text) for text in texts(COUNT, CHARACTERS)]

    def track_fingerprints(self, item):
        return _nanoseconds_each(SimHash().fingerprints, self.items)

    def track_signatures(self, item):
        return _nanoseconds_each(MinHash(shingler=Shingler(5)).signatures, self.items)

    def track_feature_hashing(self, item):
        return _nanoseconds_each(FeatureHasher().transform, self.items)


class Weights:
    version = "1"
    unit = "ns per item"

    def track_fingerprints(self):
        rng = np.random.default_rng(0)
        items = [{word: rng.random() for word in t.split()} for t in texts(COUNT, CHARACTERS)]
        return _nanoseconds_each(SimHash().fingerprints, items)


class Accuracy:
    version = "1"
    unit = "mean absolute error"

    def track_jaccard_estimate(self):
        """On sets of ints with a similarity of 1/2, where sampling alone gives 0.035."""
        ints = np.arange(COUNT * 40).reshape(COUNT, 40)
        minhash = MinHash()
        agree = minhash.signatures(ints[:, :30]) == minhash.signatures(ints[:, 10:])
        return float(np.abs(agree.mean(axis=1) - 0.5).mean())
