"""Files come back from `unihash dedupe` as they went in."""

import codecs
import csv
import datetime
import io
import json
import re
import zipfile
from decimal import Decimal
from pathlib import Path

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.cli.test_reader import SPELLINGS
from unihash.cli import main
from unihash.cli._reader import read_sheet

in_one_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
texts = st.text("ab é,;|\t\"'\n\r#1.-", max_size=6)
endings = st.sampled_from(["\n", "\r\n", "\r"])
marks = st.sampled_from(["", "\ufeff"])
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | texts,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(texts, inner, max_size=2),
    max_leaves=4,
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def deduped(content, name, *options, output=None):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    output = output or f"out{Path(name).suffix}"
    assert main(["dedupe", name, "-o", output, *options]) == 0
    return Path(output).read_bytes()


def unique(content, name, *options, output=None):
    return deduped(content, name, "--keep-unique", *options, output=output)


def check_whole_and_with_a_copy(name, head, records, copy, tail=""):
    """The records are distinct. A `copy` of the first goes after it."""
    whole = head + "".join(records) + tail
    for content in whole, head + "".join([records[0], copy, *records[1:]]) + tail:
        assert unique(content, name, "--method", "exact").decode() == whole


@in_one_folder
@given(
    st.lists(st.tuples(texts, texts, st.booleans()), min_size=2, max_size=5),
    st.sampled_from([("in.csv", ","), ("in.csv", ";"), ("in.csv", "\t"), ("in.tsv", "\t")]),
    st.sampled_from(["", "Shops\n\n", "# a comment\n", "sep={}\n"]),
    endings,
    marks,
    st.booleans(),
)
def test_delimited_files(rows, kind, title, ending, mark, ends_open):
    def line(*cells, quotes_all=False):
        out, quoting = io.StringIO(), csv.QUOTE_ALL if quotes_all else csv.QUOTE_MINIMAL
        csv.writer(out, delimiter=kind[1], quoting=quoting).writerow(cells)
        return out.getvalue().removesuffix("\r\n") + ending

    records = [line(f"n{i}", a, b, "z", quotes_all=q) for i, (a, b, q) in enumerate(rows)]
    records[-1] = ending + records[-1].removesuffix(ending * ends_open)
    head = mark + title.format(kind[1]).replace("\n", ending) + line("name", "a", "b", "c")
    check_whole_and_with_a_copy(kind[0], head, records, records[0])


@in_one_folder
@given(
    st.lists(st.dictionaries(texts, json_values, max_size=3), min_size=2, max_size=4),
    st.sampled_from(["lines", "array", "wrapped"]),
    st.sampled_from([{}, {"ensure_ascii": False}, {"separators": (",", ":")}, {"indent": 1}]),
    endings,
    marks,
)
def test_json_files(objects, layout, style, ending, mark):
    spelt = [json.dumps({"name": f"n{i}", **each}, **style) for i, each in enumerate(objects)]
    if layout == "lines":
        records = [text + ending for text in spelt]
        check_whole_and_with_a_copy("in.jsonl", mark, records, records[0], ending)
    else:
        head, tail = ("[ ", "]") if layout == "array" else ('{"rows":[', '],"next":1.0}\n')
        records = [spelt[0], *(f",{ending}{text}" for text in spelt[1:])]
        check_whole_and_with_a_copy("in.json", mark + head, records, f", {spelt[0]}", tail)


@in_one_folder
@given(st.lists(st.text('=+-@ a"é', max_size=5), min_size=1, max_size=5), endings, marks)
def test_plain_lines(starts, ending, mark):
    records = [f"{start}n{i}{ending}" for i, start in enumerate(starts)]
    check_whole_and_with_a_copy("in.txt", mark, records, records[0], " " + ending)


@pytest.mark.parametrize("spelling", [key for key, text in SPELLINGS.items() if type(text) is str])
def test_every_spelling_of_a_table_passes_through(spelling):
    assert unique(SPELLINGS[spelling], "in.csv").decode() == SPELLINGS[spelling]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_what_excel_saved_gets_the_mark_that_it_needs(encoding):
    text = "name;town\r\nZoë;München\r\n"
    assert unique(text.encode(encoding), "in.csv") == codecs.BOM_UTF8 + text.encode()
    assert unique(text.encode(encoding), "in.csv", output="out.json").startswith(b"[")


def test_only_a_cell_that_could_run_is_escaped():
    text = 'name,phone,note\n"Ann",+61 491 570 006,-\nBob,-5,=SUM(A1)\n'
    assert unique(text, "in.csv").decode() == text.replace("=", "'=")
    assert unique(text, "in.csv", "--no-escape-formulas").decode() == text


def test_a_group_is_added_to_records_as_they_are():
    text = 'name;n\r\n"Ann";1.50\r\nBob\r\n'
    assert deduped(text, "in.csv") == b'name;n;group\r\n"Ann";1.50;1\r\nBob;;2\r\n'
    assert deduped('{"n":1.50,"ok":true}\n{ }\n7', "in.jsonl") == (
        b'{"n":1.50,"ok":true, "group": "1"}\n{"group": "2" }\n{"value": 7, "group": "3"}'
    )
    assert unique('[{\n "n": 1e3}]', "in.json", output="out.jsonl") == b'{ "n": 1e3}\n'


def test_several_files_come_back_as_one(capsys):
    Path("a.csv").write_bytes(b"name,n\r\nAnn,1")
    Path("b.csv").write_bytes(b"name,n\r\nAnn,1\r\nBob,2\r\n")
    assert main(["dedupe", "?.csv", "--keep-unique"]) == 0
    assert capsys.readouterr().out == "name,n\r\nAnn,1\r\nBob,2\r\n"


@pytest.mark.parametrize(
    "name",
    [
        "o.csv.gz",
        "o.tsv.bz2",
        "o.jsonl.xz",
        "o.json.zst",
        "o.zip",
        "o.xlsx",
        "o.parquet",
        "o.parquet.gz",
    ],
)
def test_each_output_is_what_its_name_says(name):
    data = unique("name,code\nZoë,007\n", "in.csv", output=name)
    assert not data.startswith(b"name")
    sheet = read_sheet(name)
    assert (sheet.header, sheet.rows) == (["name", "code"], [["Zoë", "007"]])
    assert name != "o.zip" or zipfile.ZipFile(name).namelist() == ["o.csv"]


def workbook(rows, change=lambda book: None):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book)
    book.save(out)
    return out.getvalue()


def test_a_workbook_keeps_its_types_styles_and_other_sheets():
    def decorate(book):
        book.active["B6"].number_format, book.active["A6"].hyperlink = "0.00%", "#Notes!A1"
        book.create_sheet("Notes")["A1"] = "kept"

    ann, day = ["Ann Lee", 1, True, "007"], datetime.datetime(2020, 1, 2, 3)
    rows = [["Shops"], [], ["name", "n", "ok", "code"], ann, ann, ["Bob", 0.5, day, "=B6*2"]]
    content = workbook(rows, decorate)
    book = openpyxl.load_workbook(io.BytesIO(unique(content, "in.xlsx")))
    assert list(book.active.values)[2:] == [tuple(rows[2]), tuple(ann), ("Bob", 0.5, day, "=B5*2")]
    assert (book.active["A1"].value, book["Notes"]["A1"].value) == ("Shops", "kept")
    assert (book.active["B5"].number_format, book.active["A5"].hyperlink.ref) == ("0.00%", "A5")
    grouped = openpyxl.load_workbook(io.BytesIO(deduped(content, "in.xlsx"))).active
    assert [cell.value for cell in grouped["E"]] == [None, None, "group", 1, 1, 2]
    assert json.loads(unique(content, "in.xlsx", output="o.json"))[0]["ok"] is True
    assert unique(content, "in.xlsx", "--sheet", "notes") == content


def test_a_formula_never_points_at_another_row_than_it_did(capsys):
    content = workbook([["name", "n"], ["Ann", 1], ["Ann", 1], ["Bob", 5], ["Cy", "=B4"]])
    Path("in.xlsx").write_bytes(content)
    assert main(["dedupe", "in.xlsx", "--keep-unique", "-o", "out.xlsx"]) == 2
    assert "Sheet!B5" in capsys.readouterr().err
    source, saved = zipfile.ZipFile("in.xlsx"), io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:  # as a spreadsheet saves it, with the value
        for part in source.namelist():
            archive.writestr(part, re.sub(rb"<v ?/>|<v></v>", b"<v>5</v>", source.read(part)))
    book = openpyxl.load_workbook(io.BytesIO(unique(saved.getvalue(), "in.xlsx")))
    assert list(book.active.values)[2:] == [("Bob", 5), ("Cy", 5)]
    assert "1 formula that referred" in capsys.readouterr().err


def test_text_stays_text_in_a_new_workbook():
    cell = openpyxl.load_workbook(io.BytesIO(unique("=1+1", "in.txt", output="o.xlsx"))).active[
        "A1"
    ]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_parquet_keeps_its_schema():
    table = pa.table(
        {
            "name": pa.array(["Ann Lee", "Bob Ray", "Ann Lee"]).dictionary_encode(),
            "n": pa.array([1, None, 1], pa.int8()),
            "at": pa.array([1, 2, 1], pa.timestamp("ns", "UTC")),
            "price": [Decimal("1.10"), Decimal("2.00"), Decimal("1.10")],
            "home": [{"town": "Ayr"}, None, {"town": "Ayr"}],
            "raw": [b"\xff", b"", b"\xff"],
        },
        metadata={"made": "here"},
    )
    pq.write_table(table, "in.parquet")
    content = Path("in.parquet").read_bytes()
    unique(content, "in.parquet", "--columns", "name,home.town")
    assert pq.read_table("out.parquet").equals(pq.read_table("in.parquet")[:2])
    assert pq.read_schema("out.parquet").metadata == {b"made": b"here"}
    deduped(content, "in.parquet")
    assert pq.read_table("out.parquet")["group"].to_pylist() == [1, 2, 1]
