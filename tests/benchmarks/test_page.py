"""The performance page, and the README's headlines."""

import pytest

from benchmarks.figures import figure
from benchmarks.race import _page
from benchmarks.race._harness import Result


def test_the_page_and_the_headlines_show_the_saved_results():
    page = _page.Page()
    for path, text in page.texts().items():
        assert path.read_text(encoding="utf-8") == text, "run python -m benchmarks.race --page"
    assert page.render("headlines.md") in page.texts()[_page.README]


@pytest.mark.parametrize(
    ("unit", "ours", "expected"),
    [
        ("ns", 5, "2.0× faster"),
        ("ns", 10.2, "level"),
        ("ns", 15, "**1.5× slower**"),
        ("bytes", 0.08, "120× smaller"),
        ("%", 20, "**2.0× higher**"),
    ],
)
def test_a_verdict_is_against_the_best_peer(unit, ours, expected):
    assert _page.verdict(Result("job", unit, ours, {"slow": 90, "fast": 10})) == expected


@pytest.mark.parametrize(
    ("ours", "expected"),
    [
        ((10, 30, 2), "from 5.0× faster to **3.0× slower**"),
        ((5, 2), "2.0 to 5.0× faster"),
        ((30, 20), "**2.0 to 3.0× slower**"),
        ((5, 5.01), "2.0× faster"),
    ],
)
def test_a_range_shows_its_best_and_its_worst(ours, expected):
    assert _page.span(Result("job", "ns", each, {"peer": 10}) for each in ours) == expected


def test_the_slowest_variant_of_each_option_is_shown():
    times = {"table=A": 30, "table=B": 20, "family=C": 5, "family=D": 10}
    results = [Result("job", "ns", ours, {"peer": 10}, variant=v) for v, ours in times.items()]
    table = _page.worst_variants(results, ["table", "family"])
    assert table.splitlines()[2:] == ["| job | 10.0 ns | `A`: **3.0× slower** | `D`: level |"]


def test_figures_have_no_exponent():
    values = 0, 0.0123, 0.5, 9.996, 99.96, 123456.7
    assert list(map(figure, values)) == ["0", "0.012", "0.50", "10.0", "100", "123,457"]
