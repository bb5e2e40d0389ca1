"""Every batch call, as a function from a container to an answer that can be compared."""

import pickle

import numpy as np

import unihash
from unihash import (
    BloomFilter,
    CosineIndex,
    CuckooTable,
    EuclideanIndex,
    FeatureHasher,
    IntTable,
    InvertedIndex,
    MinHash,
    MinHashIndex,
    MinimalPerfectHash,
    PerfectMap,
    RandomProjection,
    SimHash,
    SimHashIndex,
    StrTable,
    families,
    find_duplicates,
)
from unihash.similarity import rotate_and_sort
from unihash.testing import check_family

INTS = [7, 300, 0, 12, 301, 9000, 5]
TEXTS = [
    "tea",
    "",
    "naïve 日本 🙂",
    "twelve bytes",
    "thirteen byte",
    "k\0k",
    "a longer text, twice " * 2,
]
BYTES = [text.encode() for text in TEXTS]
COUNT = len(INTS)
PROBES = [*INTS[::2], *TEXTS[::2], *BYTES[::2]]


def changed(container, method, *arguments):
    """What a method returns, and the bytes of the object after it."""
    return getattr(container, method)(*arguments), pickle.dumps(container)


def holding(keys):
    bloom = BloomFilter(1000)
    bloom.update(keys)
    return bloom


def table():
    return IntTable.from_arrays(INTS[::2], INTS[::2], seed=0)


def strings():
    return StrTable.fromkeys(TEXTS[::2] + BYTES[::2], 1, seed=0)


def factorized(table, keys):
    return table.factorize(keys).tolist(), table.to_dict()


def objects():
    return CuckooTable.fromkeys(PROBES, 1, seed=0)


def stored_keys(keys):
    table = objects()
    table.set_many(keys, range(COUNT))
    return repr(table)


def stored_values(values):
    table = objects()
    table.set_many(INTS, values)
    return repr(table)


def added(index, items, ids=range(COUNT)):
    index.add_many(ids, items)
    return pickle.dumps(index), list(index), list(index.pairs())


def asked(index, stored, items):
    index.add_many(range(len(stored)), stored)
    return list(index.query_many(items))


def nearest(index, stored, items):
    index.add_many(range(len(stored)), stored)
    return list(index.nearest_many(items, 2, threads=2))


def hashed(family):
    return lambda keys: family.draw(2**40, 1).many(keys).tolist()


def duplicates(records, **options):
    found = find_duplicates(records, threshold=0.1, **options)
    return list(found.pairs), found.keep


def compared(keys):
    report = unihash.compare(keys, ["ByValue"], [], trials=1)
    return report.keys, report.key_type, report.families[0].rates


def matrix(rows):
    return FeatureHasher(64).fit_transform(rows).toarray().tolist()


FAMILIES = [
    getattr(families, name)()
    for name in families.__all__
    if name not in ("FromFunction", "HashFamily", "HashFunction")
]
KEY_CALLS = {
    **{f"{type(family).__name__}.many": hashed(family) for family in FAMILIES},
    "BloomFilter.update": lambda keys: changed(BloomFilter(100), "update", keys),
    "BloomFilter.update, joined draws": lambda keys: changed(BloomFilter(9, 1e-15), "update", keys),
    "BloomFilter.contains_many": lambda keys: holding(PROBES).contains_many(keys).tolist(),
    "MinimalPerfectHash": lambda keys: pickle.dumps(MinimalPerfectHash(keys)),
    "MinimalPerfectHash.many": lambda keys: MinimalPerfectHash(PROBES).many(keys).tolist(),
    "fromkeys": lambda keys: list(CuckooTable.fromkeys(keys)),
    "Table.get_many": lambda keys: objects().get_many(keys, -1),
    "Table.contains_many": lambda keys: objects().contains_many(keys).tolist(),
    "Table.set_many": stored_keys,
    "Table.set_many values": stored_values,
    "Table.delete_many": lambda keys: changed(objects(), "delete_many", keys),
    "IntTable.from_arrays": lambda keys: dict(IntTable.from_arrays(keys, range(COUNT))),
    "IntTable.get_many": lambda keys: table().get_many(keys, -1).tolist(),
    "IntTable.contains_many": lambda keys: table().contains_many(keys).tolist(),
    "IntTable.set_many": lambda keys: changed(table(), "set_many", keys, 1),
    "IntTable.set_many values": lambda values: changed(table(), "set_many", INTS, values),
    "IntTable.add_many": lambda keys: changed(table(), "add_many", keys),
    "IntTable.delete_many": lambda keys: changed(table(), "delete_many", keys),
    "IntTable.factorize": lambda keys: factorized(table(), keys),
    "StrTable.from_arrays": lambda keys: dict(StrTable.from_arrays(keys, range(COUNT))),
    "StrTable.get_many": lambda keys: strings().get_many(keys, -1).tolist(),
    "StrTable.increment_many": lambda keys: changed(strings(), "increment_many", keys),
    "StrTable.delete_many": lambda keys: changed(strings(), "delete_many", keys),
    "StrTable.factorize": lambda keys: factorized(strings(), keys),
    "factorize": lambda keys: [part.tolist() for part in unihash.factorize(keys)],
    "PerfectMap.get_many": lambda keys: PerfectMap(objects()).get_many(keys, -1),
    "PerfectMap of ints": lambda keys: PerfectMap(table()).contains_many(keys).tolist(),
    "ids": lambda ids: added(SimHashIndex(), INTS, ids),
    "rotate_and_sort": lambda keys: list(rotate_and_sort(keys)),
    "SimHash.to_hex": lambda keys: SimHash().to_hex(keys),
    "all_of": lambda terms: InvertedIndex({1: TEXTS, 2: TEXTS[1:]}).all_of(terms),
    "any_of": lambda terms: InvertedIndex({1: TEXTS[:1], 2: ["other"]}).any_of(terms),
    "terms": lambda terms: InvertedIndex({1: terms}).terms(),
    "jaccard": lambda keys: unihash.jaccard(keys, PROBES),
    "compare": compared,
    "check_family": lambda keys: check_family(families.ByValue(), keys),
    "MinHash.signature": lambda features: MinHash().signature(features).tolist(),
    "SimHash.fingerprint": lambda features: SimHash().fingerprint(features),
}
ITEM_CALLS = {
    "MinHash.signatures": lambda items: MinHash().signatures(items, threads=2).tolist(),
    "SimHash.fingerprints": lambda items: SimHash().fingerprints(items).tolist(),
    "FeatureHasher": matrix,
    "SimHashIndex.add_many": lambda items: added(SimHashIndex(30), items),
    "SimHashIndex.query_many": lambda items: asked(SimHashIndex(30), TEXTS + INTS, items),
    "SimHashIndex.nearest_many": lambda items: nearest(SimHashIndex(), TEXTS + INTS, items),
    "MinHashIndex.add_many": lambda items: added(MinHashIndex(0.5), items),
    "MinHashIndex.query_many": lambda items: asked(MinHashIndex(0.3), [*TEXTS, INTS], items),
}
RECORD_CALLS = {
    "find_duplicates": duplicates,
    "against": lambda records: duplicates(["tea 7", "Harbour Inn Ayr 4"], against=records),
}
VECTOR_CALLS = {
    "CosineIndex.add_many": lambda rows: added(CosineIndex(3, 0.5), rows),
    "CosineIndex.query_many": lambda rows: asked(CosineIndex(3, 0.5), np.eye(3), rows),
    "CosineIndex.nearest_many": lambda rows: nearest(CosineIndex(3, 0.5), np.eye(3), rows),
    "EuclideanIndex.add_many": lambda rows: added(EuclideanIndex(3, 2), rows),
    "EuclideanIndex.query_many": lambda rows: asked(EuclideanIndex(3, 2), np.eye(3), rows),
    "RandomProjection": lambda rows: (
        RandomProjection(4, entries="sign").fit_transform(rows).tolist()
    ),
}
PAIR_CALLS = {
    "table": lambda pairs: list(CuckooTable(pairs).items()),
    "IntTable": lambda pairs: dict(IntTable(pairs)),
    "PerfectMap": lambda pairs: dict(PerfectMap(pairs)),
}
