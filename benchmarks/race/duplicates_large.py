"""`unihash dedupe` on a million addresses, and `find_duplicates` against datasketch."""

import json
from collections.abc import Iterator

import numpy as np

from benchmarks.race._duplicates import by_datasketch, race_documents, run_command
from benchmarks.race._harness import Result
from benchmarks.suite import records
from unihash.dedupe._cosine import probe
from unihash.dedupe._cosine.vectors import weigh
from unihash.dedupe._links import Corpus, concatenate
from unihash.dedupe._records import collapse

CHECKED = 20_000


def recall(texts: list[str], result: dict) -> float:
    """The share found of the pairs that the exact search gives for the first CHECKED texts."""
    distinct, places = collapse(texts)
    corpus = Corpus(distinct)
    links = concatenate(probe(corpus, weigh(corpus), np.arange(CHECKED), result["threshold"], ""))
    exact = {(i, j) for i, j, _ in links.rows() if i < j}
    found = {tuple(sorted((places[i], places[j]))) for i, j, _ in result["pairs"]}
    return len(exact & found) / len(exact)


def addresses() -> Iterator[Result]:
    tenth_seconds, _, _ = run_command(records.addresses(100_000)[0])
    texts, labels = records.addresses(1_000_000)
    seconds, peak, output = run_command(texts)
    result = json.loads(output)
    job = "unihash dedupe, 1,000,000 addresses"
    yield Result(f"{job}, whole process", "budget", seconds, 120, "s", 1)
    yield Result(f"{job}, peak memory", "budget", peak, 4, "GB", 1)
    yield Result(f"{job}, growth", "itself on 100,000", seconds, tenth_seconds, "s", 15)
    yield Result(f"{job}: 1 / recall", "its exact search", 1 / recall(texts, result), 1, "")
    yield Result(
        f"{job}: 1 / F1", "the labels", 1 / records.pairwise_f1(result["pairs"], labels), 1, ""
    )


def run() -> Iterator[Result]:
    yield from addresses()
    yield from race_documents(100_000, "datasketch", by_datasketch, 1 / 30, rounds=1)
