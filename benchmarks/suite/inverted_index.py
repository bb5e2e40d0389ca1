"""The inverted index, on documents whose terms follow Zipf's law."""

import numpy as np

from unihash import InvertedIndex

from . import inputs

DOCUMENTS, LENGTH = 10_000, 30


class Inverted:
    version = "1"
    repeat, rounds, number, warmup_time = 3, 1, 1, 0

    def setup_cache(self):
        words = np.array(inputs.words(30_000), object)
        ranks = np.random.default_rng(0).zipf(1.1, (DOCUMENTS, LENGTH)) % len(words)
        documents = dict(enumerate(words[ranks].tolist()))
        return documents, InvertedIndex(documents)

    def setup(self, cache):
        self.documents, self.index = cache
        self.queries = [self.documents[id][:3] for id in range(500)]

    def time_build(self, cache):
        InvertedIndex(self.documents)

    def time_all_of(self, cache):
        for terms in self.queries:
            self.index.all_of(terms)

    def time_prefix(self, cache):
        for terms in self.queries:
            self.index.prefix(terms[0][:2])

    def track_size(self, cache):
        return self.index.nbytes / (DOCUMENTS * LENGTH)

    track_size.unit = "bytes a token"
