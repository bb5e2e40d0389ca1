"""What asv has saved and published, as the overview needs it."""

import ast
import itertools
import json
import math
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import attrs
from asv.machine import Machine
from asv.results import iter_results_for_machine_and_hash


@attrs.frozen
class Benchmark:
    """`values` has the result at one commit for each combination of parameters that has one."""

    name: str
    title: str
    unit: str
    params: dict[str, list[Any]]
    values: dict[tuple[Any, ...], float]

    def combinations(self) -> list[tuple[Any, ...]]:
        return list(itertools.product(*self.params.values()))

    def link(self, axis: str = "commit", log: bool = False, **chosen: list[Any]) -> str:
        """Its graph, with all the values of `axis` and the chosen ones of other parameters."""
        if axis in self.params:
            chosen = {axis: self.params[axis]} | chosen
        query = [("x-axis", axis), *[("y-axis-scale", "log")] * log]
        query += [(f"p-{name}", repr(value)) for name, values in chosen.items() for value in values]
        return f"graphs/index.html#{self.name}?{urlencode(query)}"


@attrs.frozen
class Regression:
    benchmark: Benchmark
    values: tuple[Any, ...]
    best: float
    last: float


@attrs.frozen
class Published:
    commit: str
    commits: int
    processor: str
    benchmarks: dict[str, Benchmark]
    regressions: list[Regression]

    @classmethod
    def read(cls, graphs: Path, results: Path, commit: str) -> "Published":
        index = json.loads((graphs / "index.json").read_bytes())
        machine = Machine.load().machine
        saved = max(
            iter_results_for_machine_and_hash(str(results), machine, commit),
            key=lambda result: max(result.started_at.values(), default=0),
        )
        measured, benchmarks = saved.get_result_keys(index["benchmarks"]), {}
        for name, entry in index["benchmarks"].items():
            params = [list(map(ast.literal_eval, values)) for values in entry["params"]]
            found = saved.get_result_value(name, entry["params"]) if name in measured else []
            values = {
                combination: value
                for combination, value in zip(itertools.product(*params), found, strict=False)
                if value is not None and not math.isnan(value)
            }
            named = dict(zip(entry["param_names"], params, strict=True))
            title = entry.get("pretty_name", name)
            benchmarks[name] = Benchmark(name, title, entry["unit"], named, values)
        regressions = []
        for entry in json.loads((graphs / "regressions.json").read_bytes())["regressions"]:
            name, _, _, position, last, best, _ = entry
            benchmark = benchmarks[name.partition("(")[0]]
            regressions.append(
                Regression(benchmark, benchmark.combinations()[position or 0], best, last)
            )
        commits = len(set(index["revision_to_hash"].values()))
        return cls(commit, commits, saved.params["cpu"], benchmarks, regressions)
