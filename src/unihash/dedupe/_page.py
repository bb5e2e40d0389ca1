"""The review of a result as HTML: a fragment for notebooks, and a page. It has no script."""

import difflib
import math
import re
from collections.abc import Callable, Iterator
from html import escape

import numpy as np

from unihash._display import document, terminal_safe
from unihash.dedupe._histograms import BINS, histogram
from unihash.dedupe._links import ScoredPairs
from unihash.dedupe._review import Review

Place = Callable[[int, int], str]  # from a side and a position to where the user finds that record

_GROUPS, _MEMBERS, _PAIRS, _COLUMNS, _CHARACTERS = 5, 8, 10, 12, 300
_WEIGHTY = 0.1
_PLOT_WIDTH, _PLOT_HEIGHT, _MARGIN = 600, 140, 50

_PAGE_STYLE = "body { max-width: 76rem; margin: 2rem auto; padding: 0 1rem; font: 1em system-ui }"
_STYLE = """
.review { font: 14px/1.45 system-ui, sans-serif; color: #1d2430; background: #fff; padding: .3rem }
.review h3 { margin: 1.8rem 0 .2rem } .review p { margin: .3rem 0 } .review .note { color: #566070 }
.review .warning { background: #fdf1e0; border-left: 4px solid #c76b00; padding: .6rem 1rem }
.review .wide { overflow-x: auto } .review table { border-collapse: collapse; margin: .4rem 0 }
.review .wide table { width: 100% } .review tbody { border-bottom: 1px solid #b9c1cc }
.review th, .review td { padding: .15rem .6rem; text-align: left; vertical-align: top }
.review th { border-bottom: 2px solid #1d2430 } .review td { overflow-wrap: break-word }
.review td:first-child { white-space: nowrap }
.review mark { background: #ffe29a } .review svg { max-width: 100%; font-size: 11px }
.review .bar { display: inline-block; height: .7em; background: #2a6fb0; margin-right: .4rem }
"""


def page(fragment: str) -> str:
    return document("Check these duplicates", _PAGE_STYLE, fragment)


def fragment(summary: str, review: Review | None, heading: str, place: Place) -> str:
    """`heading` is that of the column of places."""
    parts = [f"<p><b>{_text(summary)}</b></p>"]
    if review is not None:
        tables, has_scores = _Tables(review, heading, place), review.method != "exact"
        parts += (f'<p class="warning">{_sentence(warning)}</p>' for warning in review.warnings())
        parts += _scores(review) if has_scores else []
        parts += [*_weights(review), *tables.groups()]
        if has_scores:
            parts += [*tables.contradictions(), *tables.closest_calls(True)]
            parts += tables.closest_calls(False)
    # The last two classes keep a notebook from reading the dollars in cells as mathematics.
    opening = '<div class="review tex2jax_ignore mathjax_ignore">'
    return "\n".join([f"{opening}<style>{_STYLE}</style>", *parts, "</div>\n"])


def _text(value: object) -> str:
    return escape(terminal_safe(re.sub(r"[\t\r\n]", " ", str(value))))


def _sentence(words: str) -> str:
    return _text(f"{words[0].upper()}{words[1:]}.")


def _scores(review: Review) -> Iterator[str]:
    counts, threshold = histogram(review.decisions.similarity), review.result.threshold
    is_tree = review.method == "fields" and len(review.sides) == 1
    what = "each merge of two records or groups" if is_tree else "each pair that was considered"
    yield (
        f'<h3>Scores</h3><p class="note">A histogram of the similarity of {what}, with counts on a '
        "logarithmic scale. Very low scores are left out, and copies of a record count once. The "
        "threshold should lie in a valley, with the duplicates as a peak to its right.</p>"
    )
    step, most = _PLOT_WIDTH / BINS, max(int(counts.max()), 1)
    base, cut = _PLOT_HEIGHT + 20, _MARGIN + threshold * _PLOT_WIDTH
    yield (
        f'<svg width="{_PLOT_WIDTH + 2 * _MARGIN}" viewBox="0 0 {_PLOT_WIDTH + 2 * _MARGIN} '
        f'{base + 20}" role="img" aria-label="A histogram of the scores" text-anchor="middle">'
    )
    for bin in np.flatnonzero(counts).tolist():
        height = _PLOT_HEIGHT * math.log1p(counts[bin]) / math.log1p(most)
        colour = "#2a6fb0" if (bin + 0.5) / BINS > min(threshold, 0.99) else "#a9b2bf"
        yield (
            f'<rect x="{_MARGIN + bin * step}" y="{base - height:.1f}" width="{step - 1}" '
            f'height="{height:.1f}" fill="{colour}">'
            f"<title>{bin / BINS}: {counts[bin]:,}</title></rect>"
        )
    for tenth in range(11):
        yield f'<text x="{_MARGIN + tenth * 10 * step}" y="{base + 14}">{tenth / 10:g}</text>'
    for count in (10**power for power in range(len(str(most)))):
        level = base - _PLOT_HEIGHT * math.log1p(count) / math.log1p(most)
        yield f'<text x="{_MARGIN - 4}" y="{level + 4:.0f}" text-anchor="end">{count:,}</text>'
    yield (
        f'<path d="M{_MARGIN} 20V{base}h{_PLOT_WIDTH}" stroke="#566070" fill="none"/>'
        f'<path d="M{cut:.0f} 15V{base}" stroke="#c0392b" stroke-width="2"/>'
        f'<text x="{cut:.0f}" y="11" fill="#c0392b">threshold {threshold:g}</text></svg>'
    )


def _weights(review: Review) -> Iterator[str]:
    what = "the weight" if review.method == "fields" else "the text"
    yield (
        f'<h3>Weight of each column</h3><p class="note">Its share of {what} of a record, on '
        "average. If a column has too much influence, compare only the others.</p><table>"
    )
    for name, share in zip(review.sides[0].names, review.column_shares.tolist(), strict=True):
        bar = f'<span class="bar" style="width:{share * 20:.1f}rem"></span>'
        yield f"<tr><td>{_name(name)}</td><td>{bar}{share:.0%}</td></tr>"
    for name in review.ignored:
        yield f"<tr><td>{_name(name)}</td><td>left out, since it seems to hold ids</td></tr>"
    yield "</table>"


def _name(name: object) -> str:
    return f"cell {name}" if isinstance(name, int) else f"<bdi>{_text(name)}</bdi>"


class _Tables:
    """Records one below the other, in the columns that weigh the most."""

    def __init__(self, review: Review, heading: str, place: Place) -> None:
        self.review, self.heading, self.place = review, heading, place
        self.shown = sorted(np.argsort(-review.column_shares, kind="stable")[:_COLUMNS].tolist())

    def groups(self) -> Iterator[str]:
        places = self.review.result.places[0].tolist()
        sizes = [(len({places[i] for i in group}), len(group)) for group in self.review.groups]
        largest = sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True)[:_GROUPS]
        yield (
            '<h3>Largest groups</h3><p class="note">The groups with the most distinct records. The '
            "first record is kept, and the words in which the others differ from it are marked.</p>"
            if len(self.review.sides) == 1
            else '<h3>Largest groups</h3><p class="note">Records that share a match.</p>'
        )
        bodies = []
        for index in largest:
            firsts: dict[int, int] = {}
            for record in self.review.groups[index]:
                firsts.setdefault(places[record], record)
            first, *others = list(firsts.values())[:_MEMBERS]
            size = f"{sizes[index][1]:,} records, {sizes[index][0]:,} different"
            rows = [self._row(size, (0, first), (0, first))]
            bodies.append(rows + [self._row("", (0, other), (0, first)) for other in others])
        yield self._table("size", bodies)

    def contradictions(self) -> Iterator[str]:
        """For the weighty column that most often disagrees."""
        shares = self.review.column_shares
        found = {at: self.review.contradictions(at) for at in self.shown if shares[at] >= _WEIGHTY}
        worst = max(found, key=lambda at: found[at][0], default=None)
        if worst is not None and len(self.shown) > 1 and found[worst][0]:
            share, pairs = found[worst]
            yield (
                f"<h3>Duplicates that disagree in {_name(self.review.sides[0].names[worst])}</h3>"
                f'<p class="note">In about {max(share, 0.01):.0%} of the pairs, the other columns '
                "have outweighed this one. If it must agree, compare it alone.</p>"
            )
            yield self._pairs(pairs.take(slice(_PAIRS // 2)))

    def closest_calls(self, above: bool) -> Iterator[str]:
        where, verdict = ("above", "count") if above else ("below", "do not count")
        yield (
            f'<h3>Just {where} the threshold</h3><p class="note">These {verdict} as duplicates. '
            f"If they should{' not' * above}, {'raise' if above else 'lower'} the threshold.</p>"
        )
        yield self._pairs(self.review.closest_calls(_PAIRS, above))

    def _pairs(self, pairs: ScoredPairs) -> str:
        bodies = []
        for first, second, score in pairs.rows():
            ours, theirs = (0, first), (len(self.review.sides) - 1, second)
            bodies.append([self._row(f"{score:.3f}", ours, theirs), self._row("", theirs, ours)])
        return self._table("similarity", bodies)

    def _table(self, first_heading: str, bodies: list[list[str]]) -> str:
        if not bodies:
            return "<p>There are none.</p>"
        names = [_name(self.review.sides[0].names[position]) for position in self.shown]
        header = "".join(f"<th>{name}</th>" for name in [first_heading, self.heading, *names])
        rows = "".join(f"<tbody>{''.join(body)}</tbody>\n" for body in bodies)
        return f'<div class="wide"><table><thead><tr>{header}</tr></thead>{rows}</table></div>'

    def _row(self, label: str, record: tuple[int, int], other: tuple[int, int]) -> str:
        ours, theirs = self.review.cells(*record), self.review.cells(*other)
        place = "reference " * record[0] + _text(self.place(*record))
        cells = [label, place, *(_marked(ours[at], theirs[at]) for at in self.shown)]
        return "<tr>" + "".join(f'<td dir="auto">{cell}</td>' for cell in cells) + "</tr>"


def _marked(cell: str, other: str) -> str:
    """The start of `cell`, with a mark on the words that `other` does not have at their place."""
    ours, theirs = (re.findall(r"\w+|\W", text[:_CHARACTERS]) for text in (cell, other))
    folded = [[token.casefold() for token in tokens] for tokens in (ours, theirs)]
    matcher, parts = difflib.SequenceMatcher(None, folded[0], folded[1], autojunk=False), []
    for kind, start, stop, _, _ in matcher.get_opcodes():
        text = _text("".join(ours[start:stop]))
        parts.append(text if kind == "equal" or not text.strip() else f"<mark>{text}</mark>")
    return "".join(parts) + "…" * (len(cell) > _CHARACTERS)
