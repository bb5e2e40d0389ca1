import base64
import json
import pickle
import re
import subprocess
import sys

import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from tests.experiments import plugins
from unihash import compare
from unihash.experiments import _timing, key_set


@pytest.fixture(scope="module")
def report():
    odd_name = type(r"<b>$\oops$", (plugins.Salted,), {})
    chosen = ["MultiplyShift", "Identity", "Polynomial", plugins.Noisy, odd_name]
    return compare(key_set("strided", 600), chosen, ["chaining", "linearprobing"], trials=6)


def test_the_text_has_every_figure_of_a_row_and_opens_with_the_advice(report):
    row, text = report.families[0], report.to_text()
    line = next(line for line in text.splitlines() if re.match("MultiplyShift.*e-0", line))
    assert line.split()[-4:-1] == [f"{rate:.2e}" for rate in (row.collision_rate, 2**-10, 2**-9)]
    assert re.search(r"Identity +collapses by 256 keys", text)
    assert re.search(r"Polynomial +Polynomial takes", text)
    assert " ".join(text.split()).startswith(report.recommendation)


def test_the_text_of_every_family_fits_80_columns(monkeypatch):
    monkeypatch.setattr(_timing, "_time_round", lambda *_: (9999, 9999, 9999))
    lines = compare(key_set("subnets", 1500), trials=1).to_text().splitlines()
    assert max(map(len, lines)) <= 80


def test_users_text_stays_text(report):
    assert "\x1b" not in str(report) + report.to_text() and r"\x1b[2J" in report.to_text()
    for html in (report._repr_html_(), report.to_html()):
        assert "<script" not in html and "&lt;script&gt;" in html
        assert "<b>$" not in html and "&lt;b&gt;$" in html


def test_the_page_holds_its_plots_and_loads_nothing(report):
    page = report.to_html()
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert [source.partition(",")[0] for source in sources] == ["data:image/svg+xml;base64"] * 2
    assert all(b"MultiplyShift" in base64.b64decode(source.partition(",")[2]) for source in sources)
    assert "url(" not in page and "@import" not in page


def test_records_make_tidy_frames(report):
    frame = pd.DataFrame(report.records()).set_index(["family", "table"]).sort_index()
    assert len(frame) == 3 * 2 + 2
    cells = frame.loc["MultiplyShift", "LinearProbingTable"]
    assert cells.collision_rate == report.families[0].collision_rate
    assert cells.mean_probes == report.tables[1].mean_probes
    assert frame.loc["Polynomial"].reason.tolist() == [report.families[2].reason]
    assert [len(report.records(rows)) for rows in ("families", "tables")] == [5, 6]
    with pytest.raises(ValueError, match="rows must be one of"):
        report.records("family")


def test_it_survives_json_and_pickle(report):
    document = json.loads(json.dumps(report.to_dict(), allow_nan=False))
    assert document["families"][0]["rates"] == list(report.families[0].rates)
    assert pickle.loads(pickle.dumps(report)) == report


def test_the_plot_has_a_point_for_each_draw(report):
    pyplot.switch_backend("agg")
    figure = report.plot()
    pyplot.close(figure)
    assert report.families[0].ratios in [list(line.get_xdata()) for line in figure.axes[0].lines]
    cells = [text.get_text() for text in report.plot("tables", Figure()).axes[0].texts]
    assert cells[:3] == [*(f"{row.mean_probes:.2f}" for row in report.tables[:2]), "collapses"]


def test_a_report_of_nothing_but_refusals_still_shows():
    report = compare(["a", "b"], ["Tabulation"])
    assert "Tabulation takes ints" in str(report)
    assert "Tabulation takes ints" in report.to_html()
    with pytest.raises(ValueError, match="no tables to plot"):
        report.plot("tables")


def test_only_plots_need_matplotlib():
    script = """
import sys; sys.modules.update(matplotlib=None, rich=None, typer=None, scipy=None)
import unihash
report = unihash.compare([1, 2], trials=1)
print(len(str(report)) > 0 and len(report._repr_html_()) > 0)
report.plot()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "True\n"
    assert 'pip install ".[plot]"' in done.stderr.splitlines()[-1]
