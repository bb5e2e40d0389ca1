"""`python -m benchmarks.race [--write] [--cpu SET] [TOPIC ...]` runs races, and prints their rows.

With no topic it runs all but those whose names end in _large. --write puts them into
docs/performance.md, in place of the earlier rows of those topics.
"""

import argparse
import multiprocessing
import os
import pkgutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.race import _page
from benchmarks.race._harness import run_topic

ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS", "RAYON_NUM_THREADS"], "1"
)


def main() -> None:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    known = [module.name for module in modules if not module.name.startswith("_")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks.race", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(known))
    parser.add_argument("--write", action="store_true", help="record the rows in docs/")
    parser.add_argument("--cpu", help="limit our kernels to this instruction set, such as avx2")
    arguments = parser.parse_args()
    if unknown := set(arguments.topics) - set(known):
        parser.error(f"no such topic: {', '.join(sorted(unknown))}")
    os.environ.update(ONE_THREAD)
    for topic in arguments.topics or [name for name in known if not name.endswith("_large")]:
        # A new process, so that no race inherits the heap of another.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            rows = process.submit(run_topic, topic, arguments.cpu).result()
        if arguments.write:
            _page.record(topic, rows, known)


if __name__ == "__main__":
    main()
