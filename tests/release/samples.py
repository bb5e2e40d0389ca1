"""Objects of the public types that have no `save`, as a release made and pickled them."""

import inspect

from tests.release.surface import members, public_objects
from unihash import CuckooTable, FormatError, IntTable, PerfectMap, SimHashIndex, compare
from unihash import experiments as lab
from unihash.similarity import choose_banding


def search_results():
    index = SimHashIndex(2)
    index.add_many(["a", "b", "c", 4], [0b1, 0b11, 0b1111_0000, 0b111])
    return {
        "Match": index.query(0b11)[1],
        "Matches": index.query_many([0b1, 0b1111_0001, 2**63 - 1]),
        "Pairs": index.pairs(),
        "IndexStats": index.stats(),
        "Banding": choose_banding(0.8),
    }


def views():
    items = {3: 30, 1: 10, 2: 20}
    mappings = CuckooTable(items, seed=1), IntTable(items, seed=1), PerfectMap(items)
    return {
        f"{type(mapping).__name__}.{view}": getattr(mapping, view)()
        for mapping in mappings
        for view in ("keys", "values", "items")
    }


def measurements():
    keys = list(range(0, 6400, 64))
    return {
        "TableStats": CuckooTable.fromkeys(keys, seed=1).stats(),
        "Report": compare(keys, ["Tabulation", "Identity", "IPTuple"], ["cuckoo"], trials=3),
        "Avalanche": lab.avalanche("MultiplyShift", keys, bits=4, samples=20),
        "CuckooFailures": lab.cuckoo_failures(keys, ["Tabulation", "IPTuple"], trials=3),
        "CuckooThreshold": lab.cuckoo_threshold(keys=keys, trials=3),
        "Flood": lab.flood("Division", count=5, buckets=8, trials=3),
        "ProbeCurve": lab.probes_by_load("chaining", keys=keys, trials=2),
    }


def errors():
    class Broken(type(CuckooTable().family)):
        def draw(self, buckets, seed=None):
            return lambda key: -1

    try:
        CuckooTable({1: 1}, family=Broken())
    except TypeError as broken_family:
        return [FormatError("a file is damaged"), broken_family]


def callables():
    """Classes, functions and unbound methods, which a pickle holds by their module and name."""
    found = {path: value for path, value in public_objects() if callable(value)}
    for path, kind in list(found.items()):
        for name, member in members(kind).items() if inspect.isclass(kind) else ():
            owner = getattr(member, "__objclass__", member)  # a compiled method has no module
            if callable(member) and str(getattr(owner, "__module__", None)).startswith("unihash"):
                found[f"{path}.{name}"] = member
    return found
