"""Has a release store a sample of every public kind, with the contents that it reads from each.

`python -m tests.release.record tests/stored/COMMIT` writes them to a folder that must be new.
"""

import datetime as dt
import inspect
import json
import pickle
import sys
import zlib
from pathlib import Path

import numpy as np

import unihash
from tests.release import samples, subclasses
from tests.release.contents import KEYS, TEXT, contents
from unihash import experiments, families

INTS = {3: 30, -(2**63): 10, 2: -20}
STRINGS = {"tea": 1, b"tea": 2, "": 3, "thé " * 5: 4}
OBJECTS = {"b": [1], 2**70: None, (1, "a"): 0.5}
IDS = {1: ["a", 2], 2: [dt.date(2024, 2, 29), ("shop", b"4")]}  # by the revision that they need


def labelled(value):
    value.label = ["mine", 1]
    return value


def filled(index, ids, items):
    index.add_many(ids, items)
    return index


def bloom_filter(kind):
    bloom = kind(10, 0.001, seed=1)
    bloom.update(KEYS)
    return bloom


def saveables():
    """One of each kind and revision."""
    made = {
        "BloomFilter_1": bloom_filter(unihash.BloomFilter),
        "MinimalPerfectHash_1": unihash.MinimalPerfectHash(KEYS, seed=1),
        "IntTable_1": unihash.IntTable(INTS, seed=1),
        "StrTable_1": unihash.StrTable(STRINGS, seed=1),
    }
    texts, vectors = [TEXT, f"{TEXT}s"], [[1, 0], [1, 0.125]]
    for revision, ids in IDS.items():
        holders = [
            unihash.PerfectMap(zip(ids, reversed(ids), strict=True), seed=1),
            unihash.InvertedIndex(zip(ids, [["tea"], ["tea", "milk"]], strict=True)),
            filled(unihash.SimHashIndex(2), ids, [0b1, 0b111]),
            filled(unihash.MinHashIndex(0.5, minhash=unihash.MinHash(8, seed=1)), ids, texts),
            filled(unihash.CosineIndex(2, 0.9, seed=1), ids, vectors),
            filled(unihash.EuclideanIndex(2, 1, seed=1), ids, vectors),
        ]
        made |= {f"{type(holder).__name__}_{revision}": holder for holder in holders}
    return made


def tables():
    schemes = "Chaining Cuckoo FKS Hopscotch LinearProbing RobinHood Swiss"
    made = {name: getattr(unihash, f"{name}Table")(OBJECTS, seed=1) for name in schemes.split()}
    for scheme in "hopscotch", "linear":
        made[f"IntTable {scheme}"] = unihash.IntTable(INTS, scheme=scheme, seed=1)
    options = {"family": families.Tabulation(), "seed": 1, "max_load": 0.5}
    return made | {
        "Cuckoo with options": unihash.CuckooTable(INTS, choices=3, bucket_size=1, **options),
        "Hopscotch with options": unihash.HopscotchTable(INTS, neighborhood=8, **options),
        "StrTable with a family": unihash.StrTable(STRINGS, family=families.FNV1a(), seed=1),
    }


def subclass_instances():
    family, table = subclasses.OwnFamily(), subclasses.OwnTable
    return {
        "CuckooTable": subclasses.LabelledCuckooTable("mine", OBJECTS, seed=1, stash=2),
        "SwissTable": labelled(subclasses.SlottedSwissTable(OBJECTS, seed=1)),
        "IntTable": labelled(subclasses.LabelledIntTable(INTS, scheme="linear", seed=1)),
        "StrTable": labelled(subclasses.LabelledStrTable(STRINGS, seed=1)),
        "PerfectMap": labelled(subclasses.LabelledPerfectMap(STRINGS)),
        "BloomFilter": labelled(bloom_filter(subclasses.LabelledBloomFilter)),
        "SimHashIndex": labelled(filled(subclasses.LabelledIndex(), [1, 2], [0b1, 0b11])),
        "Table": table(OBJECTS, seed=1),
        "HashFamily": unihash.IntTable(INTS, family=family, seed=1),
        "index with both": filled(unihash.SimHashIndex(table=table, family=family), [1], [5]),
    }


def views():
    strings = unihash.StrTable(STRINGS, seed=1)
    of_strings = {
        f"StrTable.{view}": getattr(strings, view)() for view in ("keys", "values", "items")
    }
    return samples.views() | of_strings


def hashing():
    """Each family, and a function that was drawn from it."""
    kinds = [getattr(families, name) for name in families.__all__]
    made = [
        kind(zlib.crc32, bits=32) if kind is families.FromFunction else kind()
        for kind in kinds
        if issubclass(kind, unihash.HashFamily) and not inspect.isabstract(kind)
    ]
    return {type(family).__name__: (family, family.draw(1009, 7)) for family in made}


def sketches():
    words = unihash.Shingler(2, "word")
    return {
        "Shingler": words,
        "SimHash": unihash.SimHash(128, shingler=words, seed=1),
        "MinHash": unihash.MinHash(4, family=families.Polynomial(), seed=1),
        "FeatureHasher": unihash.FeatureHasher(4, shingler=words, seed=1),
        "RandomProjection": unihash.RandomProjection(2, seed=1).fit(np.eye(3)),
    }


def results():
    texts = [TEXT, "black coffee", f"{TEXT}s", TEXT]
    return samples.search_results() | {
        "StringArray": unihash.StrTable({"tea": 1, b"milk": 2}, seed=1).to_arrays()[0],
        "Duplicates": unihash.find_duplicates(texts, method="minhash"),
        "Duplicates against": unihash.find_duplicates(texts, against=[TEXT], method="cosine"),
        "Trace": experiments.trace(["a", "b", "c"]),
    }


def errors():
    try:
        unihash.IntTable().get_many(np.zeros((2, 2, 2), int))
    except ValueError as bad_input:
        return {type(error).__name__: error for error in [*samples.errors(), bad_input]}


GROUPS = (
    saveables,
    tables,
    subclass_instances,
    views,
    hashing,
    sketches,
    results,
    samples.measurements,
    errors,
)


def record(folder):
    folder.mkdir()
    lines = []
    for group in GROUPS:
        made = group()
        (folder / f"{group.__name__}.pickle").write_bytes(pickle.dumps(made, 4))
        lines += [json.dumps([group.__name__, name, contents(made[name])]) for name in made]
    (folder / "contents.jsonl").write_text("\n".join(lines) + "\n")
    (folder / "callables.pickle").write_bytes(pickle.dumps(samples.callables(), 4))
    for name, saveable in saveables().items():
        saveable.save(folder / f"{name}.unihash")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
