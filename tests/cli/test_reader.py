"""Files as people save them give the clean file's rows, or a message that names the cause."""

import bz2
import codecs
import csv
import gzip
import io
import json
import lzma
import os
import zipfile

import pytest
import zstandard
from hypothesis import given
from hypothesis import strategies as st

from unihash.cli._reader import InputFormat, _limits, read_sheet

HEADER = ["name", "street", "zip"]
ROWS = [["Café Noé", "5 Market Sq, Burra", "5417"], ["Zoë", "", "0200"], ['The "Inn"', "Hwy", "1"]]
BODY = 'Café Noé,"5 Market Sq, Burra",5417\nZoë,,0200\n"The ""Inn""",Hwy,1\n'
CLEAN = "name,street,zip\n" + BODY


def table(separator=",", **dialect):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, **dialect).writerows([HEADER, *ROWS])
    return out.getvalue()


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text)
    return out.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, name="in.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_sheet(tmp_path / name, **options)

    return read


RECORDS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
SPELLINGS = {
    "clean": CLEAN,
    "utf-8 mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": table("\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "gzip in two members": gzip.compress(b"name,street,zip\n")
    + gzip.compress(BODY.encode(), mtime=0),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zstd in two frames": zstandard.compress(b"name,street,zip\n")
    + zstandard.compress(BODY.encode()),
    "zip": zipped({"shops.csv": CLEAN, "__MACOSX/._shops.csv": "x"}),
    "cp1252": CLEAN.encode("cp1252"),
    "comments": '# "Shops; all, of, them\n#\n' + CLEAN.replace("Zoë", "# more\nZoë"),
    "crlf": table(),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": table(";"),
    "bars": table("|"),
    "all quoted": table(quoting=csv.QUOTE_ALL),
    "spaces after commas": table(quoting=csv.QUOTE_ALL).replace('","', '", "'),
    "blank rows": "\n" + CLEAN.replace("\n", "\n \n,,\n"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "title": "Customers by street\n\n" + CLEAN,
    "padded title": "Customers,,\n,,\n" + CLEAN,
    "export details": "Exported,2026-01-02\nBy,the shop\n\n" + CLEAN,
    "sep line": "sep=;\n" + table(";"),
    "code fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("name", ["in.csv", "IN.CSV.GZ", "in.tsv", "in.txt"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_of_one_table(read, spelling, name):
    sheet = read(SPELLINGS[spelling], name)
    assert (sheet.header, sheet.rows, sheet.has_header) == (HEADER, ROWS, True)


@pytest.mark.parametrize("name", ["in.jsonl", "in.json", "in.txt"])
@pytest.mark.parametrize(
    "text",
    [
        "\n \n".join(map(json.dumps, RECORDS)),
        "// shops\n" + " # one\n".join(json.dumps(record, indent=1) for record in RECORDS),
        json.dumps(RECORDS),
        json.dumps(RECORDS, indent=2),
        json.dumps({"links": [{"a": 1}], "result": {"count": 3, "rows": RECORDS}}, indent=2),
    ],
    ids=["lines", "indented objects", "array", "indented array", "wrapped"],
)
def test_spellings_of_json(read, text, name):
    sheet = read(text, name)
    assert (sheet.header, sheet.rows) == (HEADER, ROWS)


def test_json_values_stay_as_written(read):
    sheet = read('{"a": 1.10, "b": null}\n{"c": [1, {"d": "é"}], "a": true}\n"bare"', "in.jsonl")
    assert sheet.header == ["a", "b", "c", "value"]
    assert sheet.rows == [
        ["1.10", "", "", ""],
        ["true", "", '[1, {"d": "é"}]', ""],
        ["", "", "", "bare"],
    ]


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SPELLINGS["gzip"])))
    sheet = read_sheet("-")
    assert sheet.rows == ROWS
    assert "standard input is read as a table" in sheet.notes[0]


@pytest.mark.parametrize(
    "lines",
    [
        ["name", "apple", "it's", '"quoted', "a\x0cb\u2028c", "  indented "],
        ["Burra Hotel, 5 Market Sq, Burra, 5417", "One Stop, 1304 High St, Wantirna, 3152"],
        ["Hotel, Market Square, Burra"] * 3,
        ["Smith, John", "Doe, Jane", "Roe, Ann"],
        ["10.0.0.1", "2001:db8::1"],
        ["[1] a citation", "{a note}"],
    ],
)
def test_a_list_is_lines_whatever_its_commas(read, lines):
    assert read("\n".join(lines), "in.txt").rows == [[line] for line in lines]


def test_the_format_can_be_named(read):
    assert read(CLEAN, input_format=InputFormat.LINES).rows[0] == ["name,street,zip"]
    assert read(CLEAN, input_format=InputFormat.LINES, header=True).header == ["name,street,zip"]
    assert read("a,b\nc,d", "in.txt", input_format=InputFormat.CSV).rows == [["c", "d"]]
    assert read("a,b\nc,d", "in.txt", columns=["B"]).rows == [["c", "d"]]


def test_a_doubtful_header_is_reported_and_can_be_overruled(read):
    assert "line 1 is read as the header ('apple')" in read("apple\npear\n").notes[0]
    assert read("apple\npear\n", header=False).rows == [["apple"], ["pear"]]
    headless = read(BODY)
    assert (headless.rows, headless.has_header) == (ROWS, False)
    assert "line 1 is read as data" in headless.notes[0]
    assert read("2024,2025\n1,2\n", header=True).header == ["2024", "2025"]
    assert read(",word\n0,a\n1,b\n").header == ["", "word"]
    assert read(CLEAN).notes == []
    assert "skipped 1 row above the header" in read(SPELLINGS["title"]).notes[0]


def test_cells_are_unchanged_and_short_rows_are_filled(read):
    sheet = read('id,text,more\r\n1, padded ,x\r\n2,"two\r\nlines",y\r\n3\r\n')
    assert sheet.rows == [["1", " padded ", "x"], ["2", "two\r\nlines", "y"], ["3", "", ""]]
    assert list(sheet.lines) == [2, 3, 5]


def test_decimal_commas_and_bare_quotes(read):
    assert read("name;price\na;1,5\nb;2,5\n").rows == [["a", "1,5"], ["b", "2,5"]]
    assert read('id\ttext\n1\t"Hi" he said\n', "in.tsv").rows == [["1", '"Hi" he said']]


@given(st.lists(st.lists(st.text('ab,;\t"\n\r é1'), min_size=2, max_size=2), max_size=8))
def test_what_the_csv_module_writes_is_read_back(tmp_path_factory, rows):
    rows = [[str(i), *row, "z"] for i, row in enumerate(rows)]
    path = tmp_path_factory.getbasetemp() / "written.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["id", "a", "b", "c"], *rows])
    assert read_sheet(path).rows == rows


@pytest.mark.parametrize("name", ["in.csv", "in.txt", "in.jsonl"])
@pytest.mark.parametrize("content", [b"", b" \n\n", codecs.BOM_UTF8, gzip.compress(b"", mtime=0)])
def test_empty_input_has_no_rows(read, content, name):
    assert read(content, name).rows == []


@pytest.mark.parametrize(
    ("text", "code_page"),
    [
        ("Café Noé", "cp1252"),
        ("Søren Müller, São João, “5 €”", "cp1252"),
        ("Łukasz Wójcik z Gdańska", "cp1250"),
        ("Antonín Dvořák", "cp1250"),
        ("Ayşe Yılmaz, Muğla", "cp1254"),
        ("Иванов Иван Петрович, Москва, улица Ленина. Петрова Анна, Невский проспект", "cp1251"),
    ],
)
def test_a_code_page_is_read_where_it_is_clear(read, text, code_page):
    sheet = read(text.encode(code_page), "in.txt")
    assert sheet.rows == [[text]]
    assert f"read as {code_page}" in sheet.notes[0]


def test_code_pages_that_both_fit_are_named(read):
    with pytest.raises(ValueError, match=r"line 2: .*cp1252 gives 'Hélène'.*cp1250 gives 'Hélčne'"):
        read("name\nHélène\n".encode("cp1252"))
    assert read("name\nHélène\n".encode("cp1252"), encoding="cp1252").rows == [["Hélène"]]
    assert read("name\nHélène\n", encoding="cp1252").rows == [["Hélène"]]


@pytest.mark.parametrize(
    ("content", "header", "count"),
    [
        ("tags\nred;green\nblue;black\n", ["tags"], 2),
        ("Kunde,Notiz,,,\nAnn,call,Perth,WA,AU\n", ["Kunde", "Notiz", "", "", ""], 1),
        ("Ann Lee\nBob Ray\nAnn Lee\n", ["column 1"], 3),
        ("Name,2023,2024\nAnn,1,2\n", ["Name", "2023", "2024"], 1),
        ("#,name\n#1,Ann\n#2,Bob\n", ["#", "name"], 2),
    ],
)
def test_no_row_is_lost_to_the_header(read, content, header, count):
    sheet = read(content)
    assert (sheet.header, len(sheet.rows)) == (header, count)


@pytest.mark.parametrize(
    "cells", [['"An opening quote', "plain", 'screen of 15"'], ['"Stay hungry"', 'he said "no"']]
)
def test_quotes_in_tsv_that_was_not_quoted(read, cells):
    text = "id\ttext\n" + "".join(f"{i}\t{cell}\n" for i, cell in enumerate(cells))
    assert [row[1] for row in read(text, "in.tsv").rows] == cells


def test_fields_within_fields(read):
    sheet = read('{"id": 1, "user": {"name": "Ann", "at": {"town": "Ayr"}}}\n{"id": 2}', "in.jsonl")
    assert sheet.columns(["User.At.town", "id"]) == [
        ("user.at.town", ["Ayr", ""]),
        ("id", ["1", "2"]),
    ]
    leaves = sheet.leaves(sheet.columns())
    assert [name for name, _ in leaves] == ["id", "user.name", "user.at.town"]


def test_several_files_are_one_input(tmp_path):
    for name, text in {"a": "name,n\nAnn,1\n", "b": "Bob,2\n", "c": "town;name\nAyr;Cy\n"}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    sheet = read_sheet([str(tmp_path / "*.csv"), str(tmp_path / "a.csv")])
    assert sheet.header == ["name", "n", "town"]
    assert sheet.rows == [["Ann", "1", ""], ["Bob", "2", ""], ["Cy", "", "Ayr"]]
    assert sheet.place(2) == f"{tmp_path / 'c.csv'}:2"
    assert read_sheet(tmp_path, input_format=InputFormat.CSV).rows == sheet.rows
    with pytest.raises(ValueError, match="no file matches"):
        read_sheet(tmp_path / "*.tsv")


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("a" * 2**22, "in.txt"),
        ("a\r" * 2**17, "in.txt"),
        ("id" + ",b" * 999 + "\n" + "1\n" * 1000, "in.csv"),
        ("".join(f'{{"{i}":0}}\n' for i in range(1000)), "in.jsonl"),
    ],
    ids=range(4),
)
def test_the_size_limit_follows_the_memory(read, monkeypatch, content, name):
    assert read(content, name, header=name == "in.csv").rows
    monkeypatch.setattr(_limits, "memory_limit", lambda: 2**24)
    with pytest.raises(MemoryError, match="Dask"):
        read(content, name, header=name == "in.csv")


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ('id,text\n1,"open\n2,b\n', "in.csv", "line 2: a quote opens and never closes"),
        ('id,text\n1,"a"b\n', "in.csv", "line 2: text follows a closing quote"),
        ("id,text\n1,a\n2,b,c\n", "in.csv", "line 3: 3 cells, but the header on line 1 has 2"),
        ("address\n5 High St, Burra, SA\n6 Low St, Burra, SA\n", "in.csv", "line 2: 3 cells"),
        ("é\n".encode() + b"\xe9", "in.txt", "line 2: .*mix encodings"),
        ("ab".encode("utf-16")[:-1], "in.txt", "is not utf-16"),
        (b"one\ntwo\0\n", "in.txt", "line 2 holds a NUL"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "in.txt", "is not text"),
        (b"PK\x03\x04", "in.xlsx", "truncated or damaged zip"),
        (zipped({"a.csv": "", "b.csv": ""}), "in.zip", "of 'a.csv', 'b.csv': unpack it"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "in.xlsx", "Excel workbook"),
        (b"PAR1\x15\0", "in.parquet", "truncated or damaged Parquet"),
        (SPELLINGS["zstd in two frames"][:-5], "in.zst", "truncated or damaged zstd"),
        (SPELLINGS["xz"][:-9], "in.xz", "truncated or damaged xz"),
        (SPELLINGS["gzip"][:-9], "in.gz", "truncated or damaged gzip"),
        ('{"a": 1}\n{"a": }\n', "in.jsonl", "line 2: invalid JSON"),
        ('{"a": 1},\n', "in.jsonl", "line 1: unexpected text"),
        ('[\n{"a": 1}\n{"a": 2}]', "in.json", "line 2: .*expected a comma"),
        pytest.param('{"a":' * 10**5, "in.jsonl", "nested too deeply", id="deep"),
    ],
)
def test_faults_are_named(read, content, name, message):
    with pytest.raises(ValueError, match=message):
        read(content, name)


@pytest.mark.parametrize("encoding", ["klingon", "hex", "punycode", "undefined"])
def test_an_unknown_encoding_is_named(read, encoding):
    with pytest.raises(ValueError, match=f"--encoding '{encoding}'"):
        read(CLEAN, encoding=encoding)


@pytest.mark.parametrize(
    ("limit", "content", "name", "message"),
    [
        ("UNPACKED_ALLOWANCE", gzip.compress(bytes(10**6), mtime=0), "in.gz", "unpacked bytes"),
        ("MAX_LINE", "a\n" + "a" * 11, "in.txt", "line 2 is over the limit of 10 characters"),
        ("MAX_LINE", 'id\n"' + "a\n" * 6 + '"', "in.csv", "line 2: a cell is over the limit"),
        ("MAX_COLUMNS", "a," * 10 + "a", "in.csv", "10 columns"),
        ("MAX_COLUMNS", "," * 10 + "x\na\n", "in.csv", "10 columns"),
    ],
    ids=range(5),
)
def test_limits(read, monkeypatch, limit, content, name, message):
    monkeypatch.setattr(_limits, limit, 10)
    with pytest.raises(ValueError, match=message):
        read(content, name)


def test_columns_are_found_by_name_or_number(read):
    sheet = read("Unique ID ,name,Name,x,x\n1,a,b,c,d\n")
    assert sheet.select(["unique_id", "Name", "name", "5"]) == [0, 2, 1, 4]
    assert sheet.select() == [0, 1, 2, 3, 4]
    with pytest.raises(ValueError, match="several columns named 'x': use column 4 or 5"):
        sheet.select(["x"])
    for absent in ("city", "0", "6"):
        with pytest.raises(ValueError, match=f"no column '{absent}', only 'Unique ID', 'name'"):
            sheet.select([absent])


def test_a_folder_is_a_row_for_each_text_file(tmp_path):
    (tmp_path / "sub").mkdir()
    files = {
        "b.txt": b"two\r\nlines",
        "a.txt": "é".encode("utf-16"),
        "sub/c.gz": gzip.compress(b"c", mtime=0),
    }
    for name, content in {**files, ".hidden": b"x", "image.png": b"\x89PNG\0\0\0\0"}.items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    sheet = read_sheet(tmp_path)
    assert sheet.rows == [["a.txt", "é"], ["b.txt", "two\r\nlines"], ["sub/c.gz", "c"]]
    assert sheet.select() == [1]
    assert "skipped 1 file with no text: 'image.png'" in sheet.notes[0]
