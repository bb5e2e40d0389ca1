"""A small picture of each family's bucket sizes, beside those of a random function."""

import math
from collections.abc import Iterator, Sequence
from html import escape

from unihash.experiments._results import COLOURS, FamilyResult
from unihash.experiments._statistics import random_histogram, size_bins

_BIN, _HEIGHT, _AXIS = 16, 60, 14
_LEGEND = (
    "The number of buckets of each size in the first draw, on a logarithmic scale. The grey bars "
    "are those of a random function, and the last bar counts all larger buckets too."
)


def histograms(families: Sequence[FamilyResult]) -> Iterator[str]:
    if drawn := [row for row in families if row.bucket_sizes]:
        yield f'<p class="legend">{_LEGEND}</p><div>{"".join(map(_figure, drawn))}</div>'


def _figure(row: FamilyResult) -> str:
    keys, buckets = row.keys_measured or 0, row.buckets or 1
    sizes, shapes = size_bins(keys, buckets), []
    series = (row.bucket_sizes, COLOURS[row.verdict]), (random_histogram(keys, buckets), "#b8c0cc")
    for side, (counts, colour) in enumerate(series):
        for i, count in enumerate(counts):
            height = _HEIGHT * math.log1p(count) / math.log1p(buckets)
            shapes.append(
                f'<rect x="{_BIN * i + 7 * side}" y="{_HEIGHT - height:.1f}" width="7" '
                f'height="{height:.1f}" fill="{colour}"><title>{count:,.0f}</title></rect>'
            )
    width, baseline = _BIN * len(sizes), _HEIGHT + _AXIS - 2
    shapes.append(f'<text x="0" y="{baseline}">{sizes[0]:,}</text>')
    shapes.append(f'<text x="{width}" y="{baseline}" text-anchor="end">{sizes[-1]:,}+ keys</text>')
    return (
        f'<figure><figcaption>{escape(row.family)}</figcaption><svg role="img" width="{width}" '
        f'height="{_HEIGHT + _AXIS}" font-size="11" fill="#566070">{"".join(shapes)}</svg></figure>'
    )
