"""What a program can read from an object through public names, as plain data."""

import contextlib
import inspect
from collections.abc import Mapping, MappingView

import numpy as np

import unihash
from tests.release.surface import members
from unihash.similarity import NearIndex

TEXT = "green tea with lemon"
KEYS = [7, "10.0.0.1", TEXT]
# These describe the layout in memory, which a later release is free to improve.
_NOT_CONTENTS = {"nbytes", "bits_per_key"}
_NOTHING = object()


def contents(value):
    """Plain JSON. An object becomes a dict, to which a later release may add entries."""
    if value is None or type(value) in (bool, int, str):
        return value
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, np.ndarray | np.generic):
        return contents(value.tolist())
    if type(value) in (list, tuple):
        return list(map(contents, value))
    if type(value) is dict:
        return contents(list(value.items()))
    if inspect.isroutine(value):
        return value.__name__
    if isinstance(value, MappingView):
        return contents(sorted(value, key=repr))
    if not any(kind.__module__.startswith("unihash") for kind in type(value).__mro__):
        return repr(value)
    parts = _attributes(value) | dict(_answers(value))
    if "._" not in type(value).__module__:  # a private class may be renamed
        parts = {"type": type(value).__name__} | parts
    return {name: contents(part) for name, part in parts.items()}


def differences(recorded, now, path=""):
    """Where `now` lacks or contradicts something that was `recorded`."""
    if isinstance(recorded, dict) and isinstance(now, dict):
        for name, part in recorded.items():
            yield from differences(part, now.get(name, "missing"), f"{path}.{name}")
    elif isinstance(recorded, list) and isinstance(now, list) and len(recorded) == len(now):
        for i, pair in enumerate(zip(recorded, now, strict=True)):
            yield from differences(*pair, f"{path}[{i}]")
    elif recorded != now:
        yield f"{path} was {recorded!r}, and is {now!r}"


def _attributes(value):
    names = [name for name, member in members(type(value)).items() if not callable(member)]
    names += [name for name in getattr(value, "__dict__", ()) if not name.startswith("_")]
    found = {name: getattr(value, name, _NOTHING) for name in names if name not in _NOT_CONTENTS}
    return {name: part for name, part in found.items() if part is not _NOTHING}


def _answers(value):
    """The results of its main calls, each with a name."""
    match value:
        case unihash.IntTable() | unihash.StrTable() | unihash.PerfectMap():  # which have no order
            yield "items", sorted(((key, value[key]) for key in value), key=repr)
        case Mapping():
            yield "items", [(key, value[key]) for key in value]
        case NearIndex():
            yield "entries", [(id, value[id], value.query(value[id])) for id in value]
        case unihash.BloomFilter():
            yield "contains", value.contains_many([*KEYS, "absent"])
        case unihash.MinimalPerfectHash():
            yield "hashes", value.many(KEYS)
        case unihash.InvertedIndex():
            yield "postings", [(term, value.postings(term)) for term in value.terms()]
        case unihash.HashFunction():
            # Python's own hash of a str differs between processes.
            is_salted = any(name in repr(value) for name in ("AnyKey", "Builtin"))
            for key in KEYS[:1] if is_salted else KEYS[:2]:
                with contextlib.suppress(TypeError, ValueError):
                    yield f"of {key}", value(key)
        case unihash.Shingler():
            yield "shingles", sorted(value(TEXT))
        case unihash.SimHash():
            yield "fingerprint", value.fingerprint(TEXT)
        case unihash.MinHash():
            yield "signature", value.signature(TEXT)
        case unihash.FeatureHasher():
            yield "features", value.transform([TEXT]).toarray()
        case unihash.RandomProjection():
            yield "projection", value.transform(np.eye(3))
        case Exception():
            yield "args", value.args
            yield "caught as", [isinstance(value, kind) for kind in (TypeError, ValueError)]
        case _ if hasattr(value, "__len__"):
            yield "elements", list(value)
