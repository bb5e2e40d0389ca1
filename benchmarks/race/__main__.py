"""Runs the benchmarks against other libraries, and prints each result beside its target.

With no topic it runs all but those whose names end in _large.
"""

import argparse
import os

from benchmarks.race import _data, _page
from benchmarks.race._harness import run_topic, topics
from benchmarks.suite.measuring import in_new_process

ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS", "RAYON_NUM_THREADS"], "1"
)


def main() -> None:
    known = topics()
    parser = argparse.ArgumentParser(prog="python -m benchmarks.race", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(known))
    parser.add_argument("--write", action="store_true", help="save the results, and write the page")
    parser.add_argument(
        "--page", action="store_true", help="only write the page from saved results"
    )
    parser.add_argument("--cpu", help="limit our kernels to this instruction set, such as avx2")
    arguments = parser.parse_args()
    if unknown := set(arguments.topics) - set(known):
        parser.error(f"no such topic: {', '.join(sorted(unknown))}")
    os.environ.update(ONE_THREAD)
    usual = [name for name in known if not name.endswith("_large")]
    for topic in [] if arguments.page else arguments.topics or usual:
        results = in_new_process(run_topic, topic, arguments.cpu)
        if arguments.write:
            _data.save(topic, results, arguments.cpu)
    if arguments.write or arguments.page:
        _page.write()


if __name__ == "__main__":
    main()
