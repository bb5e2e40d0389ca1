"""SimHash, MinHash and FeatureHasher, on texts of 170 characters."""

import math
from functools import partial

import numpy as np

import unihash

from .measuring import Figures, tracker, unless_too_old
from .texts import texts

COUNT = 2000
CHARACTERS = 170
ITEMS = ("text", "greek text", "words", "weights")
SKETCHES = {
    "SimHash": lambda: unihash.SimHash().fingerprints,
    "MinHash": lambda: unihash.MinHash(shingler=unihash.Shingler(5)).signatures,
    "FeatureHasher": lambda: unihash.FeatureHasher().transform,
}
_GREEK = str.maketrans("abcdefghijklmnopqrstuvwx", "αβγδεζηθικλμνξοπρστυφχψω")


def _batches():
    plain, rng = texts(COUNT, CHARACTERS), np.random.default_rng(0)
    words = [text.split() for text in plain]
    weights = [{word: rng.random() for word in row} for row in words]
    return zip(ITEMS, (plain, [t.translate(_GREEK) for t in plain], words, weights), strict=True)


def _jaccard_error():
    """On sets of ints with a similarity of 1/2, where sampling alone gives 0.035."""
    ints, minhash = np.arange(COUNT * 40).reshape(COUNT, 40), unihash.MinHash()
    agree = minhash.signatures(ints[:, :30]) == minhash.signatures(ints[:, 10:])
    return float(np.abs(agree.mean(axis=1) - 0.5).mean())


class Sketches:
    def setup_cache(self):
        figures = Figures()
        figures["time", "weights", "MinHash"] = math.nan  # it takes sets
        for item, batch in _batches():
            for sketch, make in SKETCHES.items():
                if ("time", item, sketch) in figures:
                    continue
                with unless_too_old():
                    figures.time(("time", item, sketch), partial(make(), batch), COUNT, rounds=25)
        with unless_too_old():
            figures["error",] = _jaccard_error()
        return figures

    track_time = tracker("time", "Sketch a short text", "ns", item=ITEMS, sketch=SKETCHES)
    track_jaccard_estimate = tracker("error", "Error of MinHash's estimate", "mean absolute error")
