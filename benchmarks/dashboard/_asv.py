"""Calls asv. Every commit runs in this one environment, so that all lie on one line of a graph."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from benchmarks.dashboard._commits import ROOT, branch

_TIME_THRESHOLD = 0.3  # times are noisy; any other figure keeps asv's 5%
_SOME_FAILED = 2  # asv's exit status when it has saved the other results


class Asv:
    def __init__(self, folder: Path, pattern: str, variables: dict[str, str]) -> None:
        try:
            re.compile(pattern)
        except re.error as error:
            raise ValueError(f"{pattern} is not a regular expression: {error}") from None
        self.results, self._graphs = folder / "results", folder / "html" / "graphs"
        self._selection, self._config = ["--bench", pattern] if pattern else [], folder / "asv.json"
        # One hash seed, so that the counts on text keys can be compared between runs.
        self._variables = os.environ | variables | {"PYTHONHASHSEED": "0"}
        config = self._settings = json.loads((ROOT / "asv.conf.json").read_bytes())
        config |= {
            "project_url": "../index.html",  # the overview
            "repo": str(ROOT),
            "branches": [branch()],  # asv leaves out the commits of any other
            "benchmark_dir": str(ROOT / config["benchmark_dir"]),
            "env_dir": str(folder / "env"),
            "results_dir": str(self.results),
            "html_dir": str(self._graphs),
        }
        self._call("machine", "--yes", is_quiet=True)

    def measure(
        self, commit: str | None, variables: dict[str, str], build: Path | None = None
    ) -> int:
        """Saves the results under `commit`, if there is one, and returns asv's exit status."""
        # asv drops PYTHONPATH, through which a user's own modules may come.
        paths = [build or "", os.environ.get("PYTHONPATH", ""), Path.cwd()]
        variables = variables | {"ASV_PYTHONPATH": os.pathsep.join(filter(None, map(str, paths)))}
        saving = ["--set-commit-hash", commit] if commit else ["--dry-run"]
        options = ["-E", "existing", "--show-stderr", "--no-pull", *saving, *self._selection]
        print(f"Measuring {commit[:8] if commit else 'this checkout'}", flush=True)
        return self._call("run", *options, variables=variables)

    def publish(self) -> Path:
        benchmarks = json.loads((self.results / "benchmarks.json").read_bytes())
        self._settings["regressions_thresholds"] = {
            re.escape(name): _TIME_THRESHOLD
            for name, entry in benchmarks.items()
            if isinstance(entry, dict) and entry["unit"].split()[0] == "ns"
        }
        self._call("publish", "--no-pull")
        return self._graphs

    def _call(
        self, *arguments: str, variables: dict[str, str] | None = None, is_quiet: bool = False
    ) -> int:
        self._config.write_text(json.dumps(self._settings), encoding="utf-8")
        command = [sys.executable, "-m", "asv", *arguments, "--config", str(self._config)]
        environment = self._variables | (variables or {})
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as asv:
            for line in _without_tables(asv.stdout):
                if not is_quiet:
                    print(line, end="", flush=True)
        status = asv.returncode
        if status not in (0, _SOME_FAILED):
            raise OSError(f"asv {arguments[0]} failed, for the reason that it gives above")
        return status


def _without_tables(lines: Iterable[str]) -> Iterator[str]:
    """asv prints thousands of results, which would bury its progress and any error."""
    in_table = False
    for line in lines:
        in_table = (in_table or "··· ===" in line) and bool(line.strip())
        # It names the head even while an older commit runs.
        if line.strip() and not in_table and "For unihash commit" not in line:
            yield line
