"""`find_duplicates_dask` gives the pairs of one machine."""

import os
import random
import tracemalloc

import dask.bag as db
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

from benchmarks.suite import records
from unihash import find_duplicates
from unihash.dedupe import find_duplicates_dask
from unihash.similarity._engine import self_join


def on_one_machine(texts, threshold):
    pairs = find_duplicates(texts, method="minhash", threshold=threshold).pairs
    return sorted((f"id{i}", f"id{j}", similarity) for i, j, similarity in pairs)


def bag_of(texts, partitions):
    return db.from_sequence([(f"id{i}", t) for i, t in enumerate(texts)], npartitions=partitions)


def with_copies_and_blanks(texts):
    texts = [*texts, *texts[:20], *map(str.upper, texts[:10]), "", "", None, "?"]
    return random.Random(0).sample(texts, len(texts))


@pytest.mark.parametrize(
    ("make", "threshold", "partitions"),
    [
        (records.documents, 0.8, 1),
        (records.documents, 0.05, 3),
        (records.citations, 0.5, 5),
        (records.citations, 1.0, 4),
        (records.citations, 0.6, 34),  # a shuffle in two stages
    ],
)
def test_pairs_of_one_machine(make, threshold, partitions):
    texts = with_copies_and_blanks(make(306)[0])
    pairs = find_duplicates_dask(bag_of(texts, partitions), threshold=threshold)
    assert sorted(pairs.compute(scheduler="sync")) == on_one_machine(texts, threshold) != []


@pytest.mark.parametrize("texts", [[], [""], ["one", "another"]])
def test_no_pairs(texts):
    assert find_duplicates_dask(bag_of(texts, 2)).compute(scheduler="sync") == []


def test_empty_and_lazy_partitions():
    bag = bag_of(["a", "x", "y", "A"], 4).map_partitions(
        lambda part: (record for record in part if record[1] in "aA")
    )
    assert find_duplicates_dask(bag).compute(scheduler="sync") == [("id0", "id3", 1.0)]


@pytest.mark.parametrize("mark", [lambda i: "", str], ids=["copies", "near copies"])
def test_a_crowded_bucket_is_counted_in_little_memory(mark, monkeypatch):
    monkeypatch.setattr(self_join, "_PAIRS_A_STEP", 2_000)
    line = records.documents(1)[0][0][:150]
    pairs = find_duplicates_dask(bag_of([f"{line} {mark(i)}" for i in range(500)], 3))
    tracemalloc.start()
    try:
        count = pairs.count().compute(scheduler="sync")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert count == 500 * 499 // 2
    assert peak < 50 * count  # a list of the pairs takes 96 bytes each


def test_bad_arguments():
    with pytest.raises(TypeError, match=r"dask\.bag\.Bag"):
        find_duplicates_dask([(1, "text")])
    with pytest.raises(ValueError, match="threshold"):
        find_duplicates_dask(bag_of(["a"], 1), threshold=1.5)
    with pytest.raises(TypeError, match=r"\(id, text\) pairs, not 'ab'"):
        find_duplicates_dask(db.from_sequence(["ab"])).compute(scheduler="sync")


class DieOnce(WorkerPlugin):
    """Ends the first worker that starts a task of the second shuffle, and leaves a mark."""

    def __init__(self, mark):
        self.mark = mark

    def transition(self, key, start, finish, **_):
        if finish == "executing" and "request_texts" in str(key):
            try:
                self.mark.touch(exist_ok=False)
            except FileExistsError:
                return
            os._exit(1)


def test_on_a_cluster_whose_worker_dies(tmp_path):
    texts = with_copies_and_blanks(records.documents(600)[0])
    expected, mark = on_one_machine(texts, 0.8), tmp_path / "died"
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address=None,
            local_directory=str(tmp_path),
        ) as cluster,
        Client(cluster) as client,
    ):
        assert sorted(find_duplicates_dask(bag_of(texts, 6)).compute()) == expected
        client.register_plugin(DieOnce(mark))
        assert sorted(find_duplicates_dask(bag_of(texts, 5)).compute()) == expected
    assert mark.exists()
