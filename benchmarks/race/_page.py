"""Writes docs/performance.md and the README's headlines from the saved results."""

import re
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import Any

import jinja2

from benchmarks.figures import figure
from benchmarks.race import _data
from benchmarks.race._harness import Result

ROOT = Path(__file__).parents[2]
PAGE, README = ROOT / "docs" / "performance.md", ROOT / "README.md"

_HEADLINES = re.compile(r"(?<=<!-- `make race` writes this table\. -->\n\n)(?:\|.*\n)*")
_MAIN_TABLE = "CuckooTable"
_LEVEL = 1.05
_WORDS = {
    **dict.fromkeys(["ns", "µs", "ms", "s"], ("faster", "slower")),
    **dict.fromkeys(["bits", "bytes", "GB"], ("smaller", "larger")),
    "%": ("lower", "higher"),
}


def times(ratio: float) -> str:
    return f"{ratio:.1f}" if ratio < 9.95 else f"{float(f'{ratio:.2g}'):,.0f}"


def verdict(result: Result, peer: str | None = None) -> str:
    """Ours against that peer, or against the best. A loss is bold."""
    ratio, (better, worse) = result.ratio(peer), _WORDS[result.unit]
    if ratio >= _LEVEL:
        return f"**{times(ratio)}× {worse}**"
    return f"{times(1 / ratio)}× {better}" if ratio <= 1 / _LEVEL else "level"


def span(results: Iterable[Result], peer: str | None = None) -> str:
    """The best and the worst of several verdicts."""
    ordered = sorted(results, key=lambda result: result.ratio(peer))
    best, worst = verdict(ordered[0], peer), verdict(ordered[-1], peer)
    (most, _, direction), (least, _, other) = (text.partition("× ") for text in (best, worst))
    if best != worst and direction == other:
        return f"{least} to {best}" if "*" not in best else f"{most} to {worst.lstrip('*')}"
    return best if best == worst else f"from {best} to {worst}"


def _markdown(head: list[str], alignments: str, lines: Iterable[list[str]]) -> str:
    rule = ["--:" if side == "r" else "---" for side in alignments]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (head, rule, *lines))


def _amount(result: Result) -> str:
    return f"{figure(result.ours)} {result.unit}".replace(" %", "%")


def table(results: list[Result]) -> str:
    def line(result: Result) -> list[str]:
        ranked = sorted(result.peers.items(), key=lambda peer: peer[1])
        peers = "; ".join(f"{name}: {figure(value)}" for name, value in ranked)
        return [result.job, _amount(result), peers, verdict(result)]

    head = ["job", "unihash", "the others, best first", "against the best"]
    return _markdown(head, "lrll", map(line, results))


def by_size(results: list[Result], heading: str) -> str:
    """A row for each size and a column for each job, where there is no peer."""
    jobs = list(dict.fromkeys(result.job for result in results))
    cells = {(result.size, result.job): _amount(result) for result in results}
    sizes = dict.fromkeys(size for size, _ in cells)
    lines = ([f"{size:,}", *(cells[size, job] for job in jobs)] for size in sizes)
    return _markdown([heading, *jobs], "r" * (1 + len(jobs)), lines)


def by_variant(columns: dict[str, list[Result]]) -> str:
    """A row for each of our tables, with its ratio to the peer in each column."""
    lines = (
        [f"`{row[0].variant}`", *(f"{result.ratio():.2f}" for result in row)]
        for row in zip(*columns.values(), strict=True)
    )
    return _markdown(["table", *columns], "l" + "r" * len(columns), lines)


def worst_variants(results: list[Result], options: list[str]) -> str:
    """A row for each job, with the slowest of the variants `option=name` for each option."""

    def worst(group: list[Result], option: str) -> str:
        result = max((each for each in group if each.variant.startswith(option)), key=Result.ratio)
        return f"`{result.variant.partition('=')[2]}`: {verdict(result)}"

    def line(job: str, group: list[Result]) -> list[str]:
        ((_, time),) = group[0].peers.items()
        return [job, f"{figure(time)} {group[0].unit}", *(worst(group, each) for each in options)]

    head = ["job", *results[0].peers, *(f"the slowest {option}" for option in options)]
    lines = (line(job, list(group)) for job, group in groupby(results, lambda each: each.job))
    return _markdown(head, "lr" + "l" * len(options), lines)


class Page:
    """What the templates can ask for. It notes the plots that they have shown."""

    def __init__(self) -> None:
        self.runs, self.results = _data.load()
        self.plots: dict[str, list[list[list[Result]]]] = {}

    def rows(
        self, topics: str, pattern: str = "", size: int | None = None, every_table: bool = False
    ) -> list[Result]:
        found = [
            result
            for topic in topics.split()
            for result in self.results[topic]
            if re.search(pattern, result.job)
            and size in (None, result.size)
            and (every_table or result.variant in (None, _MAIN_TABLE))
        ]
        if not found:
            raise LookupError(f"{topics} has no result that matches {pattern!r}")
        return found

    def one(self, topic: str, pattern: str, size: int | None = None) -> Result:
        (result,) = self.rows(topic, pattern, size)
        return result

    def plot(self, name: str, caption: str, topics: str, jobs: list[list[str]]) -> str:
        """Time against size, with a panel for each job."""
        self.plots[name] = [[self.rows(topics, f"^{job}$") for job in line] for line in jobs]
        return f"![{caption}](images/{name}.png)"

    def machines(self) -> list[tuple[dict[str, Any], list[str]]]:
        topics: dict[str, list[str]] = {}
        for topic, run in self.runs.items():
            topics.setdefault(repr(run["machine"]), []).append(topic)
        return [(self.runs[names[0]]["machine"], names) for names in topics.values()]

    def versions(self) -> str:
        pairs = {pair for run in self.runs.values() for pair in run["versions"].items()}
        return ", ".join(map(" ".join, sorted(pairs)))

    def render(self, template: str) -> str:
        environment = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
            undefined=jinja2.StrictUndefined,
            keep_trailing_newline=True,
            trim_blocks=True,
        )
        helpers = figure, times, verdict, span, table, by_size, by_variant, worst_variants
        methods = self.rows, self.one, self.plot, self.machines, self.versions
        names = {each.__name__: each for each in (*helpers, *methods)}
        real_words = all(run["real_words"] for run in self.runs.values())
        facts = {"real_words": real_words}
        return environment.get_template(template).render(names | facts)

    def texts(self) -> dict[Path, str]:
        headlines = self.render("headlines.md")
        readme = _HEADLINES.sub(lambda _: headlines, README.read_text(encoding="utf-8"), count=1)
        return {PAGE: self.render("performance.md"), README: readme}


def write() -> None:
    from benchmarks.race._plots import draw

    page = Page()
    for path, text in page.texts().items():
        path.write_text(text, encoding="utf-8")
    for name, panels in page.plots.items():
        draw(panels, PAGE.parent / "images" / f"{name}.png")
