"""`unihash dedupe`."""

import csv
import gzip
import io
import json
import os

import pytest

from benchmarks.suite import records
from unihash.cli import main
from unihash.cli._writer import OutputRows

SHOPS = (
    "id,name,address\n"
    '007,One Stop Bakery,"1304 High St Rd, Wantirna"\n'
    "008,Burra Hotel,\n"
    '009,One Stop Bakery,"1304 High Street Rd,\nWantirna"\n'
    "010,,\n"
    "011,Café Zoë,5 Market Sq\n"
)
ROWS = list(csv.reader(io.StringIO(SHOPS)))
COLUMNS = "--columns", "name,address"


@pytest.fixture(autouse=True)
def shops(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shops.csv").write_text(SHOPS, encoding="utf-8")
    return tmp_path / "shops.csv"


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert main(["dedupe", *arguments]) == status
        return capsys.readouterr()

    return run


def cells(text, **dialect):
    return list(csv.reader(io.StringIO(text, newline=""), **dialect))


def test_table_and_summary(run):
    out, err = run("shops.csv", *COLUMNS)
    assert [line.split()[:5] for line in out.splitlines()[1:]] == [
        ["1", "2", "keep", "One", "Stop"],
        ["4", "drop", "One", "Stop", "Bakery"],
    ]
    assert "5 records, compared by 'name', 'address'" in err
    assert "method fields, threshold 0.5" in err
    assert "1 pair in 1 group; of 5 records, 4 to keep" in err


def test_json(run):
    result = json.loads(run("shops.csv", *COLUMNS, "--format", "json", "--threshold", "0.6").out)
    assert result.pop("pairs") == [[0, 2, pytest.approx(0.85, abs=0.1)]]
    assert result == {
        "method": "fields",
        "threshold": 0.6,
        "exhaustive": True,
        "records": 5,
        "pair_count": 1,
        "groups": [[0, 2]],
        "keep": [0, 1, 3, 4],
    }


def test_rows_come_back_unchanged_with_their_group(run, tmp_path):
    expected = [[*row, g] for row, g in zip(ROWS, ["group", *"12134"], strict=True)]
    assert cells(run("shops.csv", *COLUMNS, "--format", "csv").out) == expected
    for name in "out.csv", "out.tsv.gz", "out.json", "out.jsonl":
        assert run("shops.csv", *COLUMNS, "--output", name).out == ""
    assert cells((tmp_path / "out.csv").read_text("utf-8")) == expected
    unpacked = gzip.decompress((tmp_path / "out.tsv.gz").read_bytes()).decode()
    assert cells(unpacked, delimiter="\t") == expected
    objects = [dict(zip(expected[0], row, strict=True)) for row in expected[1:]]
    assert json.loads((tmp_path / "out.json").read_text()) == objects
    assert list(map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines())) == objects
    assert run("out.csv", *COLUMNS, "--format", "csv").out.startswith(
        "id,name,address,group,group_2\n"
    )


def test_keep_unique(run, tmp_path):
    assert cells(run("shops.csv", *COLUMNS, "--keep-unique").out) == ROWS[:3] + ROWS[4:]
    (tmp_path / "lines.txt").write_text('Say "hi", Bob\nanother\nsay hi bob\n')
    assert run("lines.txt", "--keep-unique").out == 'Say "hi", Bob\nanother\n'


@pytest.mark.parametrize(("encoding", "delimiter"), [("utf-8-sig", ";"), ("utf-16", "\t")])
def test_files_as_spreadsheets_save_them(run, shops, encoding, delimiter):
    with shops.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(ROWS)
    out = run("shops.csv", *COLUMNS, "--keep-unique").out
    assert cells(out, delimiter=delimiter) == ROWS[:3] + ROWS[4:]


def test_against(run, tmp_path):
    (tmp_path / "known.csv").write_text("title,rank\nZenith,1\nBURRA HOTEL,2\n")
    arguments = "shops.csv", *COLUMNS, "--against", "known.csv", "--against-columns", "title"
    rows = cells(run(*arguments, "--format", "csv").out)
    assert [row[3:] for row in rows[:3]] == [
        ["group", "match", "similarity"],
        ["2", "", ""],
        ["1", "3", "1.0000"],
    ]
    assert "BURRA HOTEL" in run(*arguments).out
    assert cells(run(*arguments, "--keep-unique").out) == ROWS[:2] + ROWS[3:]


def test_a_folder(run, tmp_path):
    first, second = records.documents(2, seed=5)[0]
    (tmp_path / "texts" / "old").mkdir(parents=True)
    for name, text in {"a.txt": first, "b.txt": second, "old/a.txt": first + " more"}.items():
        (tmp_path / "texts" / name).write_text(text)
    out, err = run("texts", "--format", "csv")
    assert out == "file,group\na.txt,1\nb.txt,2\nold/a.txt,1\n"
    assert "method minhash" in err
    assert json.loads(run("texts", "--format", "json").out)["files"][2] == "old/a.txt"
    assert "input folder" in run("texts", "--output", "texts/old/a.txt", status=2).err
    (tmp_path / "texts" / "link.txt").symlink_to(tmp_path / "shops.csv")
    assert "never overwritten" in run("texts", "--output", "shops.csv", status=2).err


def test_users_text_stays_text(run, shops):
    shops.write_text('name,=note\n=1+1 [red]\x1b[2J,-5\n=1+1 [red]\x1b[2J,"-5\r"\n', newline="")
    out, err = run("shops.csv", "--header", "--format", "csv")
    assert cells(out)[:2] == [["name", "'=note", "group"], ["'=1+1 [red]\x1b[2J", "-5", "1"]]
    assert "before 3 cells" in err
    out = run("shops.csv", "--header", "--format", "csv", "--no-escape-formulas").out
    assert cells(out)[2] == ["=1+1 [red]\x1b[2J", "-5\r", "1"]
    assert "[red]\\x1b[2J" in run("shops.csv", "--header").out


@pytest.mark.parametrize("content", ["", "\n\n", "name,address\n"])
def test_empty_input(run, shops, tmp_path, content):
    shops.write_text(content)
    assert "0 pairs" in run("shops.csv", *COLUMNS).err
    assert (
        json.loads(run("shops.csv", *COLUMNS, "--format", "json", "-o", "o.json").out)["keep"] == []
    )
    assert json.loads((tmp_path / "o.json").read_text()) == []
    assert run("shops.csv", *COLUMNS, "--keep-unique").out.strip() == content.strip()


def test_ids_are_left_out_or_warned_of(run):
    assert "left out 'id'" in run("shops.csv").err
    assert "'id' seems to hold ids" in run("shops.csv", "--method", "cosine").err
    assert "ids" not in run("shops.csv", "--columns", "id,name").err


def test_the_page_names_lines(run, tmp_path):
    assert "wrote page.html" in run("shops.csv", "--html", "page.html").err
    assert '<td dir="auto">4</td>' in (tmp_path / "page.html").read_text()


def test_doubts_are_said(run, tmp_path):
    (tmp_path / "many.txt").write_text("\n".join(records.citations(300)[0]))
    assert "warning: many records would be dropped: 8" in run("many.txt").err
    assert "warning: the scores show no gap" in run("many.txt", "--threshold", "0.75").err


def test_many_copies(run, tmp_path):
    (tmp_path / "same.txt").write_text("One Stop Bakery\n" * 5_000)
    assert "and 4,994 more" in run("same.txt").out
    result = json.loads(run("same.txt", "--format", "json").out)
    assert (result["pairs"], result["pair_count"], result["keep"]) == (None, 12_497_500, [0])


def test_an_input_is_never_overwritten(run, shops, tmp_path):
    os.symlink(shops, "soft.csv")
    os.link(shops, "hard.csv")
    (tmp_path / "new.csv").write_text("name\nx\n")
    for name in "shops.csv", "./shops.csv", "soft.csv", "hard.csv":
        assert "never overwritten" in run("shops.csv", "-o", name, status=2).err
        assert (
            "never overwritten"
            in run("new.csv", "--against", "shops.csv", "-o", name, status=2).err
        )
    assert shops.read_text("utf-8") == SHOPS


def test_a_failed_write_leaves_the_old_output(run, tmp_path, monkeypatch):
    def fail_midway(rows):
        yield 0
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(OutputRows, "positions", fail_midway)
    assert "No space left" in run("shops.csv", "-o", "out.csv", status=2).err
    assert (tmp_path / "out.csv").read_text() == "old"
    assert sorted(os.listdir()) == ["out.csv", "shops.csv"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv"], "missing.csv"),
        (["shops.csv", "--columns", "town"], "no column 'town'"),
        (["shops.csv", "--threshold", "1.5"], "--threshold must be"),
        (["shops.csv", "--method", "fuzzy"], "--method"),
        (["shops.csv", "--against-columns", "name"], "needs --against"),
        (["-", "--against", "-"], "both"),
        (["shops.csv", "-o", "nowhere/out.csv"], "does not exist"),
        (["shops.csv", "-o", "."], "is a folder"),
        (["shops.csv", "-o", "out.ods"], "cannot write .ods"),
        (["shops.csv", "--html", "shops.csv"], "never overwritten"),
        (["shops.csv", "--html", "a", "-o", "a"], "the same file"),
    ],
)
def test_errors_are_one_line(run, arguments, message):
    out, err = run(*arguments, status=2)
    assert (out, len(err.splitlines())) == ("", 1)
    assert message in err
