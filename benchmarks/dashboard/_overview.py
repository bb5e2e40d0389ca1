"""The dashboard's first page: plain HTML that needs no network, with links to asv's graphs."""

import bisect
import platform
from collections.abc import Iterable, Sequence
from html import escape

from benchmarks.dashboard._results import Benchmark, Published, Regression
from benchmarks.figures import figure
from benchmarks.suite.collisions import BASELINES, UNIVERSAL
from benchmarks.suite.table_grid import DEFAULT_FAMILY
from unihash._display import document

_SHOWN_REGRESSIONS = 3  # for each benchmark, so that one cause does not hide the others
_TIMED_TABLE = "CuckooTable"
_COLLISION_SHADES, _TIME_SHADES = (1.1, 2, 10), (1.25, 2, 4)
_AREAS = {
    "Families and tables": ("collisions", "table_grid", "tables", "table_methods", "floods"),
    "Large key sets": ("int_table", "str_table", "hashing", "perfect", "bloom", "inverted_index"),
    "Typed keys": ("typed_keys",),
    "Plug-ins": ("plug_ins",),
}
_OTHER_AREA = "Similarity and duplicates"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; max-width: 84em; margin: 1.5em auto;
  padding: 0 1em }
h1 { margin: 0 } h2 { margin: 1.5em 0 .3em } p { max-width: 56em; margin: .4em 0 }
a { color: #1b5cab } td a, th a { color: inherit; text-decoration: none; display: block }
td a:hover, th a:hover { text-decoration: underline }
.scroll { overflow-x: auto } table { border-collapse: collapse; font-size: 13px; margin: .6em 0 }
td, th { padding: .14em .4em; border: 1px solid #fff; text-align: right; white-space: nowrap }
td { font-variant-numeric: tabular-nums } thead th { text-align: center; background: #eef1f5 }
tbody th { text-align: left; font-weight: 500 } .group th { font-weight: 700; padding-top: .5em }
small, .none { color: #5c6572 } .shade0 { background: #e3f0fa } .shade1 { background: #fdf1c9 }
.shade2 { background: #fbd0a5 } .shade3 { background: #f4a79c }
.note { background: #fdf1c9; padding: .4em .7em }
.areas { display: flex; flex-wrap: wrap; gap: 2em }
ul { padding-left: 1.2em; margin: 0 }
"""
_IF_OPENED_AS_A_FILE = """<p class="note" id="as-file" hidden>The links lead to asv's graphs, which
work only through a web server. Run <code>make dashboard</code> for one.</p>
<script>document.getElementById("as-file").hidden = location.protocol != "file:"</script>"""


def page(published: Published, has_changes: bool) -> str:
    benchmarks = published.benchmarks
    commit = published.commit[:8] + (" with uncommitted changes" if has_changes else "")
    facts = f"Commit {commit}, {published.processor}, Python {platform.python_version()}."
    times = [benchmarks[f"table_grid.Tables.track_{name}"] for name in ("hit", "miss", "insert")]
    rates = [benchmarks[f"collisions.Collisions.track_{x}"] for x in ("mean_rate", "worst_draw")]
    sections = [
        f"<p>{escape(facts)} Lower is better everywhere. Each figure links to its graph.</p>",
        _IF_OPENED_AS_A_FILE,
        _tables(times) if times[0].values else "",
        _collisions(*rates) if rates[0].values else "",
        _families(times) if times[0].values else "",
        _regressions(published),
        _contents(benchmarks.values(), published.commits),
    ]
    return document("unihash benchmarks", _STYLE, "\n".join(sections))


def _link(address: str, text: object, aside: str = "") -> str:
    aside = f" <small>{escape(aside)}</small>" if aside else ""
    return f'<a href="{escape(address)}">{escape(str(text))}{aside}</a>'


def _cell(link: str, ratio: float, shades: Sequence[float]) -> str:
    return f'<td class="shade{bisect.bisect_left(shades, ratio)}">{link}</td>'


def _grid(head: Iterable[str], rows: Iterable[str]) -> str:
    heading = "".join(f"<tr><td></td>{row}</tr>" for row in head)
    return (
        f'<div class="scroll"><table><thead>{heading}</thead>\n'
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )


def _row(name: str, cells: Iterable[str | None]) -> str:
    joined = "".join(cell or '<td class="none">n/a</td>' for cell in cells)
    return f"<tr><th>{name}</th>{joined}</tr>\n"


def _collisions(mean: Benchmark, worst: Benchmark) -> str:
    families, key_sets = mean.params["family"], mean.params["keys"]

    def across_families(keys: str) -> str:
        return mean.link("family", log=True, keys=[keys])

    def cell(family: str, keys: str) -> str | None:
        if (rate := mean.values.get((family, keys))) is None:
            return None
        most = worst.values.get((family, keys), rate)
        aside = f"({figure(most)})" if most > 1.1 * rate else ""
        return _cell(_link(across_families(keys), figure(rate), aside), rate, _COLLISION_SHADES)

    groups = {
        "Yours": [family for family in families if family not in UNIVERSAL + BASELINES],
        "With a proven bound": UNIVERSAL,
        "Baselines": BASELINES,
    }
    rows = []
    for group, members in groups.items():
        rows += [f'<tr class="group"><th>{group}</th></tr>'] if members else []
        for family in members:
            name = _link(mean.link("keys", family=[family]), family)
            rows.append(_row(name, (cell(family, keys) for keys in key_sets)))
    head = "".join(f"<th>{_link(across_families(keys), keys)}</th>" for keys in key_sets)
    return (
        "<h2>Which family spreads which keys?</h2><p>The share of pairs of keys that collide in m "
        "buckets, as a multiple of 1/m, so a random function gives 1. It is the mean of 20 draws, "
        "with the worst draw in brackets where that stands out. A family is n/a on keys that it "
        f"does not take.</p>{_grid([head], rows)}"
    )


def _timings(times: list[Benchmark], axis: str, entrants: dict[str, tuple[str, str]]) -> str:
    """A row for each (table, family), shaded by its ratio to dict."""
    key_sets = times[0].params["keys"]

    def cell(time: Benchmark, table: str, family: str, keys: str) -> str | None:
        value, plain = time.values.get((table, family, keys)), ("dict", DEFAULT_FAMILY, keys)
        if value is None or plain not in time.values:
            return None
        chosen = {"table": [table], "family": [family], "keys": [keys]}
        del chosen[axis]
        ratio = value / time.values[plain]
        link = _link(time.link(axis, **chosen), f"{value:,.0f}", f"{ratio:.1f}×")
        return _cell(link, ratio, _TIME_SHADES)

    head = [
        "".join(f'<th colspan="3">{escape(keys)}</th>' for keys in key_sets),
        "<th>hit</th><th>miss</th><th>insert</th>" * len(key_sets),
    ]
    rows = (
        _row(escape(name), (cell(time, *entrant, keys) for keys in key_sets for time in times))
        for name, entrant in entrants.items()
    )
    return _grid(head, rows)


def _tables(times: list[Benchmark]) -> str:
    entrants = {table: (table, DEFAULT_FAMILY) for table in times[0].params["table"]}
    return (
        "<h2>How fast is each table?</h2><p>Nanoseconds per operation from a Python loop, and the "
        "ratio to <code>dict</code>, on up to 10,000 keys with the default family.</p>"
    ) + _timings(times, "table", entrants)


def _families(times: list[Benchmark]) -> str:
    entrants = {family: (_TIMED_TABLE, family) for family in times[0].params["family"]}
    return (
        f"<h2>What does a family cost?</h2><p>The same for a <code>{_TIMED_TABLE}</code> on each "
        "family. IP addresses go as ints to a family that takes no text.</p>"
    ) + _timings(times, "family", entrants)


def _regressions(published: Published) -> str:
    def row(regression: Regression) -> str:
        benchmark, values = regression.benchmark, regression.values
        chosen = {name: [value] for name, value in zip(benchmark.params, values, strict=True)}
        name = _link(benchmark.link(**chosen), benchmark.title, ", ".join(map(str, values)))
        cells = figure(regression.best), figure(regression.last), escape(benchmark.unit)
        return _row(name, (f"<td>{cell}</td>" for cell in cells))

    found = sorted(published.regressions, key=lambda each: each.best / each.last)
    if published.commits < 2:
        body = "<p>Only one commit has results. <code>make bench-history</code> adds the last "
        body += "release.</p>"
    elif not found:
        body = f"<p>asv finds no regression in the {published.commits} commits measured.</p>"
    else:
        listed = _link("graphs/index.html#/regressions", f"a list of all {len(found)}")
        body = f"<p>These are the largest regressions in each benchmark. asv has {listed}.</p>"
        by_name: dict[str, list[Regression]] = {}
        for each in found:
            by_name.setdefault(each.benchmark.name, []).append(each)
        shown = (each for group in by_name.values() for each in group[:_SHOWN_REGRESSIONS])
        body += _grid(["<th>best</th><th>now</th><th>unit</th>"], map(row, shown))
    return f"<h2>Has anything got worse?</h2>{body}"


def _contents(benchmarks: Iterable[Benchmark], commits: int) -> str:
    def item(benchmark: Benchmark) -> str:
        links = _link(benchmark.link(next(iter(benchmark.params), "commit")), benchmark.title)
        if commits > 1 and benchmark.params:
            links += f" <small>({_link(benchmark.link(), 'by commit')})</small>"
        return f"<li>{links}</li>"

    areas: dict[str, list[Benchmark]] = {area: [] for area in (*_AREAS, _OTHER_AREA)}
    for benchmark in benchmarks:
        module = benchmark.name.partition(".")[0]
        named = (area for area, modules in _AREAS.items() if module in modules)
        areas[next(named, _OTHER_AREA)] += [benchmark] if benchmark.values else []
    lists = "".join(
        f"<div><h3>{area}</h3><ul>{''.join(map(item, members))}</ul></div>"
        for area, members in areas.items()
        if members
    )
    return f'<h2>All benchmarks</h2><div class="areas">{lists}</div>'
