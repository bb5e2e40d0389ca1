import csv
import gzip
import io
import json
import os
import signal
import subprocess
import sys

import pytest

from unihash.cli import main
from unihash.experiments import key_set

QUICK = ["--trials", "3", "--tables", "cuckoo"]
PLUGINS = "tests.experiments.plugins"


@pytest.fixture
def run(capfd):
    def run(*arguments):
        status = main(["compare", *map(str, arguments)])
        return status, *capfd.readouterr()

    return run


@pytest.fixture
def write(tmp_path):
    def write(keys, name="keys.txt"):
        (tmp_path / name).write_text("".join(f"{key}\n" for key in keys))
        return tmp_path / name

    return write


def test_json_has_the_fixed_shape_with_class_names(run, write):
    path = write([*key_set("subnets", 2000), *key_set("subnets", 5)])
    names = "--families", "iptuple, LASTBYTE", "--families", "Tabulation"
    status, out, err = run(path, *names, *QUICK, "--buckets", 2003, "--format", "json")
    document = json.loads(out)
    assert (status, document["keys"], document["repeated"]) == (0, 2000, 5)
    assert "read as IP addresses; 5 repeats" in err
    good, bad, as_ints = document["families"]
    assert (good["family"], good["buckets"], good["bound"]) == ("IPTuple", 2003, 1 / 2003)
    assert (bad["family"], bad["bound"]) == ("LastByte", None)
    assert bad["collision_rate"] > 3 * good["collision_rate"]
    assert as_ints["keys_as"] == "int"
    pairs = [(row["family"], row["table"]) for row in document["tables"]]
    assert pairs == [(name, "CuckooTable") for name in ("IPTuple", "LastByte", "Tabulation")]


def test_addresses_that_are_asked_for_as_text_stay_text(run, write):
    path = write(key_set("subnets", 9))
    _, out, _ = run(path, "--key-type", "text", "--families", "Tabulation", "--format", "json")
    assert json.loads(out)["key_type"] == "text"
    assert json.loads(out)["families"][0]["verdict"] == "refuses"


def test_a_seed_gives_the_same_counts_under_any_hash_seed(run, write, monkeypatch):
    path = write(key_set("identifiers", 2000))

    def counts(seed, hash_seed):
        monkeypatch.setenv("PYTHONHASHSEED", hash_seed)
        _, out, _ = run(path, "--families=AnyKey,Builtin", *QUICK, "--format=csv", f"--seed={seed}")
        rows = csv.DictReader(io.StringIO(out))
        return [{name: row[name] for name in row if not name.startswith("ns_")} for row in rows]

    assert counts(-7, "1") == counts(-7, "random") != counts(8, "1")


def test_without_a_file_it_runs_on_built_in_key_sets(run, tmp_path):
    status, out, _ = run("--html", tmp_path / "demo.html", "--trials", 3)
    assert status == 0
    assert out.count("\nUse ") == out.count("Built-in key set") == 3
    assert max(map(len, out.splitlines())) <= 100
    assert (tmp_path / "demo.html").read_text().count("<img") == 6


def test_the_built_in_key_sets_keep_the_shape_of_json_and_csv(run):
    quick = "--families", "ByValue", "--tables", "None", "--trials", 1
    document = json.loads(run(*quick, "--format", "json")[1])
    assert (document["keys"], document["tables"]) == (30_000, [])
    rows = list(csv.DictReader(io.StringIO(run(*quick, "--format", "csv")[1])))
    names = ["strided", "subnets", "identifiers"]
    assert [row["key_set"] for row in rows] == names == list(document["key_sets"])
    assert [float(row["collision_rate"]) for row in rows] == [
        row["collision_rate"] for row in document["families"]
    ]


def test_a_users_family_may_print_and_fail_without_harm_to_the_result(run, write):
    names = f"{PLUGINS}:Noisy,{PLUGINS}:Salted"
    status, out, err = run(write(range(50)), "--families", names, *QUICK, "--format", "csv")
    noisy, salted = csv.DictReader(io.StringIO(out))
    assert (status, salted["verdict"], salted["size"]) == (0, "even", "50")
    assert noisy["reason"].startswith("'=1+1") and "\x1b" not in out
    assert "drawing" in err


def test_it_reads_a_pipe_and_finds_a_family_in_the_working_folder(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from unihash import HashFamily\n"
        "print('imported')\n"
        "class Mine(HashFamily):\n"
        "    def draw(self, buckets, seed=None):\n"
        "        return lambda key: key % buckets\n"
    )
    script = "import sys; del sys.path[0]; from unihash.cli import main; sys.exit(main())"
    options = "-", "--column", "id", "--families", "mine:Mine", "--buckets", "2", "--format", "json"
    done = subprocess.run(
        [sys.executable, "-c", script, "compare", *options],
        input=gzip.compress(b"name,id\na,1\nb,2\nc,3\n"),
        capture_output=True,
        cwd=tmp_path,
        check=True,
    )
    assert json.loads(done.stdout)["families"][0]["collision_rate"] == 1 / 3


def test_ctrl_c_ends_both_processes_in_silence_and_leaves_no_page(write, tmp_path):
    names, page = f"{PLUGINS}:Noisy,{PLUGINS}:Salted", tmp_path / "page.html"
    options = write(range(5000)), "--families", names, "--trials", "100000", "--html", page
    with subprocess.Popen(
        [sys.executable, "-m", "unihash", "compare", *options],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        assert "drawing\n" in iter(command.stderr.readline, "")
        os.killpg(command.pid, signal.SIGINT)
        assert "Traceback" not in command.stderr.read()
    assert command.returncode == 130
    assert os.listdir(tmp_path) == ["keys.txt"]


def test_a_family_that_ends_the_process_gives_one_error(run, write):
    status, out, err = run(write(range(9)), "--families", f"{PLUGINS}:Fatal")
    assert (status, out) == (2, "")
    assert err.endswith("error: the measuring process ended early, status 3\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["keys.txt", "--families", "murmur"], "unknown family 'murmur'"),
        (["keys.txt", "--families", ","], "families must not be empty"),
        (["keys.txt", "--families", "absent:Mine"], "No module named 'absent'"),
        (["keys.txt", "--tables", "dict"], "unknown table 'dict'"),
        (["keys.txt", "--buckets", "0"], "--buckets must be from 1"),
        (["keys.txt", "--trials", "0"], "--trials must be from 1"),
        (["keys.txt", "--format", "xml"], "--format"),
        (["keys.txt", "--html", "absent/page.html"], "absent does not exist"),
        (["keys.txt", "--html", "./keys.txt"], "is the input"),
        ([".", "--html", "page.html"], "input folder"),
        (["one.txt"], "one distinct key"),
        (["absent.txt"], "absent.txt: No such file"),
        (["--column", "id"], "need a FILE"),
    ],
)
def test_errors_are_one_line(run, write, tmp_path, monkeypatch, arguments, message):
    write([1, 2])
    write([7, 7], "one.txt")
    monkeypatch.chdir(tmp_path)
    status, out, err = run(*arguments)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err
