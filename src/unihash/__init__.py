"""Hash tables whose hash function and collision scheme are both yours to choose.

Names are imported on first use, so a program pays only for the parts that it touches.
"""

import sys as _sys
from importlib import import_module as _import_module

from unihash import _moved

__version__ = "0.2.0"

# Besides these, all the names of unihash.tables.
_NAMES_BY_MODULE = {
    "storage": ["FormatError"],
    "families": ["HashFamily", "HashFunction"],
    "tables._int_table": ["IntTable"],
    "tables._str_table": ["StrTable"],
    "tables._array_set": ["ArraySet"],
    "tables._array_table": ["ArrayTable"],
    "tables._relational": ["factorize", "isin", "join"],
    "_inputs.errors": ["InputError"],
    "_inputs.string_array": ["StringArray"],
    "_perfect.minimal_hash": ["MinimalPerfectHash"],
    "_perfect.perfect_map": ["PerfectMap"],
    "_bloom.bloom_filter": ["BloomFilter"],
    "_inverted.inverted_index": ["InvertedIndex"],
    "text": ["Shingler", "shingles"],
    "_transformers.feature_hasher": ["FeatureHasher"],
    "_transformers.random_projection": ["RandomProjection"],
    "sketches._minhash": ["MinHash"],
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
    "experiments": ["Report", "compare"],
    "dedupe": ["Duplicates", "find_duplicates"],
    "loading": ["load"],
}
_MODULE_BY_NAME = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}
_SUBMODULES = {
    *(module.partition(".")[0] for module in _NAMES_BY_MODULE if not module.startswith("_")),
    "testing",
}


def __getattr__(name: str) -> object:
    if name in _SUBMODULES:
        return _import_module(f"{__name__}.{name}")
    if name == "__all__":
        return sorted([*_MODULE_BY_NAME, *_import_module(f"{__name__}.tables").__all__])
    if name in _MODULE_BY_NAME or "Table" in name:
        module = _import_module(f"{__name__}.{_MODULE_BY_NAME.get(name, 'tables')}")
        if hasattr(module, name):
            return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), "__all__", *_sys.modules[__name__].__all__, *_SUBMODULES})


def _require_gil() -> None:
    """The containers rely on the GIL. A free-threaded Python turns it on for our compiled code."""
    gil_is_on = getattr(_sys, "_is_gil_enabled", lambda: True)
    if not gil_is_on():
        _import_module(f"{__name__}._base.cpu")
        if not gil_is_on():
            raise ImportError("unihash needs the GIL: run Python without PYTHON_GIL=0 or -X gil=0")


_require_gil()
_moved.register()
