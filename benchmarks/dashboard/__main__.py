"""Measures this checkout with asv, and any older commits that you name, and publishes the pages."""

import argparse
import json
import os
import sys
from pathlib import Path

from benchmarks.dashboard import _asv, _commits, _graphs, _overview, _own
from benchmarks.dashboard._results import Published
from benchmarks.suite import measuring, own
from unihash._display import terminal_safe


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.dashboard", description=__doc__)
    add = parser.add_argument
    add("commits", nargs="*", metavar="COMMIT", help="older commits to build and measure too")
    add("--keys", default="", help="files of your own keys, separated by commas")
    add("--column", default="", help="the column of those files that holds the keys")
    add("--families", default="", help="your own families or functions, each as module:name")
    add("--tables", default="", help="your own tables, each as module:Class")
    add("--bench", default="", help="run only the benchmarks whose names match this pattern")
    add("--once", action="store_true", help="only check that each benchmark runs")
    add("--folder", type=Path, default=_commits.ROOT / ".asv", help="where everything is kept")
    return parser.parse_args()


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder.resolve()
    tracked = _own.read(arguments.keys, arguments.column, arguments.families, arguments.tables)
    head = None if arguments.once else _commits.resolve("HEAD")
    older = dict.fromkeys(map(_commits.resolve, arguments.commits))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "own.json").write_text(json.dumps(tracked), encoding="utf-8")
    asv = _asv.Asv(folder, arguments.bench, {own.VARIABLE: str(folder / "own.json")})
    if head is None:
        return asv.measure(None, {measuring.ONE_ROUND: "1"})

    builds = {commit: _commits.build(commit, folder) for commit in older if commit != head}
    leniently = {measuring.OLDER_COMMIT: "1"}
    statuses = [asv.measure(commit, leniently, build) for commit, build in builds.items()]
    statuses.append(asv.measure(head, {}))
    graphs = asv.publish()
    _graphs.make_readable(graphs)
    is_offline = _graphs.serve_locally(graphs, folder / "libraries")
    index = graphs.parent / "index.html"
    page = _overview.page(Published.read(graphs, asv.results, head), _commits.has_changes())
    index.write_text(page, encoding="utf-8")

    if any(statuses):
        print("\nSome benchmarks failed. Their errors are above.")
    print(f"\nThe overview is in {os.path.relpath(index)}, and opens in any browser.")
    print("For its links to asv's graphs, run `make dashboard` and open the address it gives.")
    if not is_offline:
        print("Those graphs need the internet, because npm could not fetch their scripts.")
    return max(statuses)


if __name__ == "__main__":
    try:
        sys.exit(run(parse_arguments()))
    except (OSError, TypeError, ValueError) as error:
        sys.exit(f"error: {terminal_safe(str(error))}")
