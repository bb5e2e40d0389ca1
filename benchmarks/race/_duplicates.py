"""What the two races of `find_duplicates` share: the peers' ways from texts to pairs."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.race._harness import Result, best_seconds
from benchmarks.suite import records
from unihash import find_duplicates

Pairs = list[tuple[int, int, float]]

HASHES = 128
_TEXTS_A_CALL = 200  # their shingles stay in the cache


def word_runs(text: str) -> list[str]:
    """Our shingles of long texts, by the quickest Python that we know, punctuation left in."""
    words = text.lower().split()
    return list(map(" ".join, zip(words, words[1:], words[2:], strict=False)))


def _checked(sketches: list, candidates: list[list[int]], threshold: float) -> Pairs:
    pairs = ((i, j) for i, found in enumerate(candidates) for j in found if i < j)
    scored = ((i, j, sketches[i].jaccard(sketches[j])) for i, j in pairs)
    return [pair for pair in scored if pair[2] >= threshold]


def by_rensa(texts: list[str], threshold: float) -> Pairs:
    from rensa import RMinHash, RMinHashLSH

    sketches = []
    for start in range(0, len(texts), _TEXTS_A_CALL):
        shingles = list(map(word_runs, texts[start : start + _TEXTS_A_CALL]))
        sketches += RMinHash.from_token_sets(shingles, HASHES, 0)
    index = RMinHashLSH(threshold, HASHES, 32)
    index.insert_many(sketches)
    return _checked(sketches, index.query_all(sketches), threshold)


def by_datasketch(
    texts: list[str], threshold: float, shingle: Callable[[str], list[str]] = word_runs
) -> Pairs:
    from datasketch import MinHash, MinHashLSH

    sketches = MinHash.bulk((list(map(str.encode, shingle(t))) for t in texts), num_perm=HASHES)
    index = MinHashLSH(threshold, HASHES)
    with index.insertion_session() as session:
        for i, sketch in enumerate(sketches):
            session.insert(i, sketch, check_duplication=False)
    return _checked(sketches, list(map(index.query, sketches)), threshold)


def race_documents(
    count: int, peer: str, theirs: Callable[[list[str], float], Pairs], target: float, rounds: int
) -> Iterator[Result]:
    """From texts to pairs, the peer at the threshold that we choose."""
    texts, labels = records.documents(count)
    planted, ours = records.planted_pairs(labels), find_duplicates(texts)
    answers = []
    seconds = best_seconds(
        lambda: list(find_duplicates(texts).pairs),
        lambda: answers.append(theirs(texts, ours.threshold)),
        rounds=rounds,
    )
    found = [{pair[:2] for pair in pairs} for pairs in (ours.pairs, answers[0])]
    assert found[0] | found[1] <= planted
    job = f"near copies among {count:,} documents of 2 KB"
    yield Result(job, peer, *seconds, "s", target)
    yield Result(f"{job}: 1 / recall", peer, *(len(planted) / len(f) for f in found), "", 1)


_COMMAND = """
import resource, sys
from unihash.cli import main
status = main(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, file=sys.stderr)
sys.exit(status)
"""


def run_command(texts: list[str]) -> tuple[float, float, str]:
    """`unihash dedupe --format json` in a new process: its seconds, peak GB and output."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "records.txt")
        path.write_text("\n".join(texts), encoding="utf-8")
        command = [sys.executable, "-c", _COMMAND, "dedupe", str(path), "--format", "json"]
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, check=True, text=True)
        return time.perf_counter() - start, int(done.stderr.split()[-1]) * 1024 / 1e9, done.stdout
