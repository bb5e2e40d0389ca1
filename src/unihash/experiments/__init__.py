"""Experiments that answer "which hash for my keys?", and key sets to run them on."""

from unihash.experiments._avalanche import Avalanche, avalanche
from unihash.experiments._compare import compare
from unihash.experiments._cuckoo import (
    CuckooFailures,
    CuckooThreshold,
    cuckoo_failures,
    cuckoo_threshold,
)
from unihash.experiments._flood import Flood, flood
from unihash.experiments._key_sets import KEY_SETS, key_set
from unihash.experiments._probes import ProbeCurve, probes_by_load
from unihash.experiments._report import Report
from unihash.experiments._results import FamilyResult, TableResult, TraceStep
from unihash.experiments._trace import Trace, trace

__all__ = [
    "KEY_SETS",
    "Avalanche",
    "CuckooFailures",
    "CuckooThreshold",
    "FamilyResult",
    "Flood",
    "ProbeCurve",
    "Report",
    "TableResult",
    "Trace",
    "TraceStep",
    "avalanche",
    "compare",
    "cuckoo_failures",
    "cuckoo_threshold",
    "flood",
    "key_set",
    "probes_by_load",
    "trace",
]
