"""Reports as HTML: a fragment for notebooks, and a page that loads nothing from elsewhere."""

import base64
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from html import escape
from typing import Any

from unihash._base.checks import require
from unihash._display import document
from unihash.experiments import _results as verdicts
from unihash.experiments._render.grids import Findings, Grid, ranked, sections
from unihash.experiments._render.histograms import histograms
from unihash.experiments._render.plots import plot_families, plot_tables

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2430; background: #fff;
       max-width: 56rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.6rem } h2 { font-size: 1.3rem; margin-top: 3rem } h3 { margin: 2rem 0 0 }
p { margin: .4rem 0 } img { display: block; max-width: 100%; margin: 1rem 0 }
.advice { background: #eef4fb; border-left: 4px solid #2a6fb0; padding: .7rem 1rem; margin: 1rem 0 }
.legend { color: #566070; font-size: .9rem } .grid { overflow-x: auto; margin: .8rem 0 }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .6rem; text-align: right; white-space: nowrap }
th { border-bottom: 2px solid #1d2430 } td { border-bottom: 1px solid #e2e6ec }
th:first-child { width: 11rem } td[colspan] { white-space: normal }
th { cursor: pointer } th[aria-sort=ascending]::after { content: " \\25b2" }
th[aria-sort=descending]::after { content: " \\25bc" } pre { margin: .5rem 0 0; overflow-x: auto }
figure { display: inline-block; margin: .5rem 1rem .5rem 0; font-size: .85rem; width: 10rem }
"""
# A click on a heading sorts by that column: numbers by value, and cells without one last. It is an
# attribute, since a notebook runs no script element that it has saved.
_SORTING = """
const heading = event.target.closest('th');
if (!heading) return;
const [header, ...rows] = heading.closest('table').rows;
const sign = heading.ariaSort == 'ascending' ? -1 : 1;
const text = row => row.cells[heading.cellIndex]?.textContent ?? '';
const number = row => parseFloat(text(row).replace(/[,<=]/g, ''));
rows.sort((a, b) => isNaN(number(a)) - isNaN(number(b))
  || sign * (number(a) - number(b) || text(a).localeCompare(text(b))));
for (const other of header.cells) other.ariaSort = null;
heading.ariaSort = sign > 0 ? 'ascending' : 'descending';
header.parentNode.append(...rows);
"""


def page(reports: Mapping[str, Findings]) -> str:
    """One page with each report under the name of its keys."""
    body = "".join(
        (f"<h2>{escape(name)}</h2>" if name else "") + fragment(report, with_plots=True)
        for name, report in reports.items()
    )
    return document("Which hash for these keys?", _STYLE, body)


def fragment(report: Findings, with_plots: bool = False) -> str:
    code = report.code and f"<pre>{escape(report.code)}</pre>"
    parts = [
        f'<div class="advice"><b>{escape(report.recommendation)}</b>{code}</div>',
        *(f"<p>{escape(text)}</p>" for text in (report.summary, *report.warnings)),
        *(f'<p class="legend">{escape(note)}</p>' for note in report.notes),
    ]
    for section in sections(report):
        parts.append(f'<h3>{section.name}</h3><p class="legend">{escape(section.legend)}</p>')
        if with_plots and section.name == "Collisions":
            parts.append(_image(plot_families, report.families))
        elif section.name == "Spread over the draws":
            parts.extend(histograms(ranked(report.families)))
        elif with_plots and section.name == "Tables":
            parts.append(_image(plot_tables, report.tables))
        parts.extend("".join(_table(grid)) for grid in section.grids)
    return "\n".join([f'<div onclick="{escape(_SORTING)}">', *parts, "</div>\n"])


def _table(grid: Grid) -> Iterator[str]:
    yield '<div class="grid"><table>'
    for tag, row in [("th", grid.header), *(("td", row) for row in grid.rows)]:
        yield "<tr>"
        for i, cell in enumerate(row):
            span = len(grid.header) - i if i == len(row) - 1 else 1
            style = "text-align:left;" if i < grid.left_columns or span > 1 else ""
            if i == 1 and cell in verdicts.COLOURS:
                style += f"color:{verdicts.COLOURS[cell]};font-weight:600"
            attributes = f' style="{style}"' * bool(style) + f' colspan="{span}"' * (span > 1)
            yield f"<{tag}{attributes}>{escape(cell)}</{tag}>"
        yield "</tr>\n"
    yield "</table></div>"


def _image(plot: Callable[..., Any], rows: Sequence[object]) -> str:
    figure = plot(rows, require("matplotlib.figure", "plot").Figure())
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None})
    data = base64.b64encode(svg.getvalue()).decode()
    return f'<img alt="A plot of the figures below" src="data:image/svg+xml;base64,{data}">'
