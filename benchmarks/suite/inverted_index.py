"""The inverted index, on documents whose terms follow Zipf's law."""

import numpy as np

import unihash

from . import inputs
from .measuring import Figures, tracker, unless_too_old

DOCUMENTS, LENGTH, QUERIES = 10_000, 30, 500


class Inverted:
    def setup_cache(self):
        figures, words = Figures(), np.array(inputs.words(30_000), object)
        ranks = np.random.default_rng(0).zipf(1.1, (DOCUMENTS, LENGTH)) % len(words)
        documents = dict(enumerate(words[ranks].tolist()))
        queries = [documents[id][:3] for id in range(QUERIES)]
        with unless_too_old():
            index = unihash.InvertedIndex(documents)
            figures["bytes",] = index.nbytes / ranks.size
            figures.time(("build",), lambda: unihash.InvertedIndex(documents), ranks.size)
            figures.time(("query", "all_of"), lambda: list(map(index.all_of, queries)), QUERIES)
            prefixes = [terms[0][:2] for terms in queries]
            figures.time(("query", "prefix"), lambda: list(map(index.prefix, prefixes)), QUERIES)
        return figures

    track_build = tracker("build", "Build an inverted index", "ns per token")
    track_query = tracker("query", "Query an inverted index", "ns", query=["all_of", "prefix"])
    track_size = tracker("bytes", "Memory of an inverted index", "bytes per token")
