"""The memory that a process may use, and the memory that an object reports."""

import sys

import numpy as np
import pytest

import unihash
from unihash._base import limits

GIB = 2**30
COUNT = 20_000


@pytest.mark.parametrize(
    ("cgroup", "mount", "files", "limit"),
    [
        ("0::/", "/ {} rw - cgroup2 cgroup2 rw", {"memory.max": GIB}, GIB),
        (
            "0::/a/b",
            "/ {} rw shared:4 - cgroup2 none rw",
            {"a/memory.max": GIB, "a/b/memory.max": "max"},
            GIB,
        ),
        ("0::/a", "/ {} rw - cgroup2 cgroup2 rw", {"b/memory.max": GIB}, None),
        (
            "5:cpu:/x\n4:memory:/a",
            "/ {} rw - cgroup cgroup rw,memory",
            {"a/memory.limit_in_bytes": GIB},
            GIB,
        ),
        (
            "4:memory:/docker/1",
            "/docker/1 {} rw - cgroup cgroup rw,memory",
            {"memory.limit_in_bytes": GIB},
            GIB,
        ),
        (
            "4:memory:/",
            "/ {} rw - cgroup cgroup rw,memory",
            {"memory.limit_in_bytes": 2**63 - 4096},
            None,
        ),
    ],
)
def test_a_cgroup_lowers_the_limit(cgroup, mount, files, limit, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "_PROCESS", tmp_path)
    installed = limits.memory_limit()
    (tmp_path / "cgroup").write_text(f"{cgroup}\n")
    (tmp_path / "mountinfo").write_text(
        f"1 0 8:1 / / rw - ext4 /dev/sda1 rw\n30 1 0:26 {mount.format(tmp_path)}\n"
    )
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert limits.memory_limit() == (limit or installed)
    if limit:
        with pytest.raises(MemoryError, match=r"container has 1\.0 GiB"):
            unihash.IntTable(capacity=10**8)


def filled(index, items):
    index.add_many(range(COUNT), items)
    return index


@pytest.mark.parametrize(
    ("make", "least_per_key"),
    [
        (lambda keys: unihash.IntTable.from_arrays(keys, keys), 16),
        (lambda keys: unihash.BloomFilter(len(keys)), 1),
        (unihash.MinimalPerfectHash, 0.25),
        (lambda keys: unihash.PerfectMap(zip(keys.tolist(), keys, strict=True)), 16),
        (lambda keys: unihash.InvertedIndex((key, ["term"]) for key in keys), 8),
        (lambda keys: filled(unihash.SimHashIndex(), keys * 7919), 16),
        (lambda keys: filled(unihash.MinHashIndex(), keys[:, None]), 512),
        (lambda keys: filled(unihash.EuclideanIndex(1, 1), keys[:, None]), 16),
    ],
)
def test_getsizeof_counts_native_memory(make, least_per_key):
    assert least_per_key * COUNT <= sys.getsizeof(make(np.arange(COUNT))) < 2000 * COUNT
