"""The saved results: a file for each topic, with a line on the run and then one for each result."""

import json
import os
import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

from benchmarks.race._harness import Result
from unihash._base import cpu

FOLDER = Path(__file__).parents[1] / "results"

_PEERS = """abloom arraykit bbhash cykhash dask datasketch duckdb faiss-cpu fastbloom-rs
fastconstmap fastremap fastsketchlsh marisa-trie numpy pandas phobic polars pyarrow rbloom
rensa scikit-learn simhash-pybind xxhash"""
# By their flags in /proc/cpuinfo.
_INSTRUCTION_SETS = {
    "sse4_2": "SSE4.2",
    "avx2": "AVX2",
    "bmi2": "BMI2",
    "fma": "FMA",
    "avx512f": "AVX-512",
    "avx512_vpopcntdq": "AVX-512 VPOPCNTDQ",
    "asimd": "NEON",
    "sve": "SVE",
}


def _machine(kernels: str | None) -> dict[str, Any]:
    path = Path("/proc/cpuinfo")
    facts = dict(re.findall(r"^(.*?)\s*: (.*)", path.read_text() if path.exists() else "", re.M))
    flags = facts.get("flags", facts.get("Features", "")).split()
    model = f" (family {facts['cpu family']}, model {facts['model']})" if "model" in facts else ""
    return {
        "processor": facts.get("model name", platform.machine()) + model,
        "cores": os.cpu_count(),
        "instruction_sets": [name for flag, name in _INSTRUCTION_SETS.items() if flag in flags],
        "kernels": kernels or cpu.SUPPORTED[-1],
        "system": f"{platform.system()} and Python {platform.python_version()}",
    }


def _rounded(result: Result) -> dict[str, Any]:
    """As data, with four digits, and without what is unset."""
    fields = "job", "unit", "ours", "peers", "size", "variant", "targets"
    text = json.dumps({f: value for f in fields if (value := getattr(result, f)) not in (None, {})})
    return json.loads(text, parse_float=lambda number: float(f"{float(number):.4g}"))


def save(topic: str, results: list[Result], kernels: str | None) -> None:
    run = {
        "machine": _machine(kernels),
        "real_words": bool(os.environ.get("UNIHASH_WORDS")),
        "versions": {name: metadata.version(name) for name in _PEERS.split()},
    }
    lines = [json.dumps(line, ensure_ascii=False) + "\n" for line in (run, *map(_rounded, results))]
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / f"{topic}.jsonl").write_text("".join(lines), encoding="utf-8")


def load() -> tuple[dict[str, dict[str, Any]], dict[str, list[Result]]]:
    """By topic, the facts of its run and its results."""
    runs, results = {}, {}
    for path in sorted(FOLDER.glob("*.jsonl")):
        runs[path.stem], *lines = map(json.loads, path.read_bytes().splitlines())
        results[path.stem] = [Result(**line) for line in lines]
    return runs, results
