"""Keeps the private module paths of earlier releases importable, since pickles name them.

Public classes and functions now pickle under their public paths, so they can move without an entry
here. Anything else that a pickle can name needs one when it moves.
"""

import sys
from importlib import import_module
from types import ModuleType

# For each old module, the modules that have its names now. All paths follow "unihash.", and ""
# stands for the top level.
MOVED = {
    "families._cryptographic": ["families"],
    "families._family": ["_hashing.family", "_hashing.builtin"],
    "families._function": ["_hashing.function"],
    "families._modular": ["families"],
    "families._multiplying": ["families"],
    "families._sizes": ["_hashing.builtin"],
    "families._string_baselines": ["families"],
    "families._tabulating": ["families"],
    "similarity._inverted": [""],
    "sketches._bloom": [""],
    "sketches._bloom_bits": ["_bloom.bloom_filter_c"],
    "sketches._feature_hasher": [""],
    "sketches._projection": [""],
    "sketches._transformer": ["_transformers.transformer"],
    "storage._saveable": ["_storage.saveable"],
    "tables._int_batches": [""],
    "tables._int_core": [""],
    "tables._mapping": ["tables._dict.mapping"],
    "tables._perfect_entries": ["_perfect.perfect_map_c"],
    "tables._perfect_lookup": ["_perfect.minimal_hash_c"],
    "tables._perfect_map": ["_perfect.perfect_map"],
    "tables._scheme_table": ["tables._dict.dict_table"],
    "tables._tables": ["tables"],
    "tables._unboxed.batches": [""],
    "text._shingler": ["text"],
}
_RENAMED = {
    "SchemeTable": "DictTable",
    **dict.fromkeys(["IntBatches", "IntCore", "UnboxedBatches"], "IntTable"),
}


class _Alias(ModuleType):
    """Imports nothing until a name is asked for."""

    def __getattr__(self, name: str) -> object:
        if not name.startswith("__"):
            for path in MOVED[self.__name__.removeprefix("unihash.")]:
                module = import_module(f"unihash.{path}".rstrip("."))
                if hasattr(module, _RENAMED.get(name, name)):
                    return getattr(module, _RENAMED.get(name, name))
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


def register() -> None:
    for path in MOVED:
        sys.modules[f"unihash.{path}"] = _Alias(f"unihash.{path}")
