"""Hash tables whose hash function and collision scheme are both yours to choose.

Names are imported on first use, so a program pays only for the parts that it touches.
"""

from importlib import import_module as _import_module

__version__ = "0.1.0"

_NAMES_BY_MODULE = {
    "storage": ["FormatError"],
    "families": ["HashFamily", "HashFunction"],
    "tables": [
        "ChainingTable",
        "CuckooTable",
        "FKSTable",
        "HopscotchTable",
        "LinearProbingTable",
        "Table",
        "TableStats",
    ],
    "tables._int_table": ["IntTable"],
    "tables._perfect_hash": ["MinimalPerfectHash"],
    "tables._perfect_map": ["PerfectMap"],
    "text": ["Shingler", "shingles"],
    "sketches._bloom": ["BloomFilter"],
    "sketches._feature_hasher": ["FeatureHasher"],
    "sketches._minhash": ["MinHash"],
    "sketches._projection": ["RandomProjection"],
    "sketches._simhash": ["SimHash"],
    "similarity": [
        "CosineIndex",
        "EuclideanIndex",
        "Match",
        "MinHashIndex",
        "SimHashIndex",
        "hamming",
        "jaccard",
    ],
    "similarity._inverted": ["InvertedIndex"],
    "experiments": ["Report", "compare"],
    "dedupe": ["Duplicates", "find_duplicates"],
    "loading": ["load"],
}
_MODULE_BY_NAME = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}
_SUBMODULES = {module.partition(".")[0] for module in _NAMES_BY_MODULE} | {"testing"}

__all__ = sorted(_MODULE_BY_NAME)


def __getattr__(name: str) -> object:
    if name in _SUBMODULES:
        return _import_module(f"{__name__}.{name}")
    if name not in _MODULE_BY_NAME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(_import_module(f"{__name__}.{_MODULE_BY_NAME[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_SUBMODULES})
