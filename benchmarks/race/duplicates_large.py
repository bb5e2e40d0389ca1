"""`unihash dedupe` on up to a million addresses, from the start of its process to the end."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.race._harness import Result
from benchmarks.suite import records

# Linux would count this process's peak in ru_maxrss, but not in VmHWM.
_COMMAND = """
import sys
from unihash.cli import main
status = main(sys.argv[1:])
print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0], file=sys.stderr)
sys.exit(status)
"""


def measure(size: int) -> Iterator[Result]:
    texts, labels = records.addresses(size)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "records.txt")
        path.write_text("\n".join(texts), encoding="utf-8")
        command = [sys.executable, "-c", _COMMAND, "dedupe", str(path), "--format", "json"]
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, check=True, text=True)
        yield Result("time", "s", time.perf_counter() - start, size=size)
    yield Result("peak memory", "GB", int(done.stderr.split()[-1]) * 1024 / 1e9, size=size)
    errors = 1 - records.pairwise_f1(json.loads(done.stdout)["pairs"], labels)
    yield Result("1 − F1", "%", 100 * errors, size=size)


def run() -> Iterator[Result]:
    for size in 30_000, 100_000, 1_000_000:
        yield from measure(size)
