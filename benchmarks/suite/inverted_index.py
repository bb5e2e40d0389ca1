"""The inverted index, on documents whose terms follow Zipf's law."""

import numpy as np

import unihash

from . import inputs
from .registry import Chart, Timed, Value, case

DOCUMENTS, LENGTH, QUERIES = 10_000, 30, 500


@case(
    build=Chart("build", "Build an inverted index", "ns per token"),
    query=Chart(["all_of", "prefix"], "Query an inverted index", "ns"),
    size=Chart("size", "Memory of an inverted index", "bytes per token"),
)
def inverted():
    words = np.array(inputs.words(30_000), object)
    ranks = np.random.default_rng(0).zipf(1.1, (DOCUMENTS, LENGTH)) % len(words)
    documents = dict(enumerate(words[ranks].tolist()))
    queries = [documents[id][:3] for id in range(QUERIES)]
    index, prefixes = unihash.InvertedIndex(documents), [terms[0][:2] for terms in queries]
    yield Value("size", "bytes", index.nbytes / ranks.size)
    yield Timed("build", ranks.size, lambda: unihash.InvertedIndex(documents))
    yield Timed("all_of", QUERIES, lambda: list(map(index.all_of, queries)))
    yield Timed("prefix", QUERIES, lambda: list(map(index.prefix, prefixes)))
