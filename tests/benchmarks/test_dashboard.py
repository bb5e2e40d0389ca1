"""The dashboard: a user's own entries, older commits, and the overview."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.dashboard import _own
from benchmarks.suite import collisions, table_grid
from tests.support import ROOT
from unihash._catalog import OBJECT_TABLES
from unihash._storage.families import BUILTIN_FAMILIES


def test_the_suite_lists_every_family_and_table():
    bounded = {name for name, kind in BUILTIN_FAMILIES.items() if kind().collision_bound(2)}
    assert set(collisions.UNIVERSAL) == bounded
    assert set(collisions.BASELINES) == set(BUILTIN_FAMILIES) - bounded
    assert set(table_grid.OUR_TABLES) == set(OBJECT_TABLES)


def test_own_entries_get_safe_labels_that_follow_their_keys(tmp_path):
    path, labels = tmp_path / "<b>a,b.csv", []
    for last in "10.0.0.2", "10.0.0.3":
        path.write_text(f"host,address\na,10.0.0.1\nb,{last}\nc,{last}\n")
        tracked = _own.read(str(path), "address", "zlib:crc32, xxh3", "int")
        ((label, keys),) = tracked["keys"].items()
        assert keys == ["10.0.0.1", last] and label.startswith("_b_a_b.csv ")
        labels.append(label)
    assert labels[0] != labels[1]
    assert tracked["families"] == {"zlib:crc32": "zlib:crc32", "XXH3": "xxh3"}
    assert tracked["tables"] == {"IntTable": "int"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("absent.txt", "", "", ""), "absent.txt"),
        (("one.txt", "", "", ""), "one distinct key"),
        (("", "id", "", ""), "needs a file"),
        (("", "", "nowhere:Mine", ""), "cannot load the family"),
        (("", "", "math:sqrt", ""), "takes none of the key sets"),
        (("", "", "", "collections:Counter"), "not a Table"),
        (("", "", "", "unihash:Table"), "raises TypeError"),
    ],
)
def test_what_cannot_be_measured_is_refused_at_once(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "one.txt").write_text("7\n7\n")
    with pytest.raises((OSError, TypeError, ValueError), match=words):
        _own.read(*arguments)


def test_a_table_that_gives_wrong_answers_has_no_figures(monkeypatch):
    class Forgetful(table_grid.unihash.CuckooTable):
        def __contains__(self, key):
            return True

    monkeypatch.setitem(table_grid.own.TABLES, "mine", Forgetful)
    rest = "AnyKey", table_grid.Keys.of(range(10))
    counts, times = table_grid._entrant_or_reason("mine", *rest)
    assert list(counts) == ["hit"] and "wrong answers" in counts["hit"] and not times
    assert table_grid._entrant_or_reason("CuckooTable", *rest)[0]["probes"] >= 1


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="asv needs a git clone")
def test_a_worse_figure_is_flagged_on_an_overview_that_needs_no_network(tmp_path):
    # With git alone on the PATH, nothing is fetched.
    (tmp_path / "git").symlink_to(shutil.which("git"))
    environment = os.environ | {"HOME": str(tmp_path), "PATH": str(tmp_path)}
    command = [sys.executable, "-m", "benchmarks.dashboard", "--folder", tmp_path / "asv"]
    name = "projection.Projection.track_worst_change_of_length"

    def overview():
        options = {"cwd": ROOT, "env": environment, "capture_output": True, "text": True}
        done = subprocess.run([*command, "--bench", name], **options)
        assert done.returncode == 0 and "make dashboard" in done.stdout, done.stdout + done.stderr
        return Path(tmp_path, "asv", "html", "index.html").read_text(encoding="utf-8")

    page = overview()
    assert f"graphs/index.html#{name}?x-axis=entries" in page and "Only one commit" in page
    assert "http" not in page

    parent = subprocess.run(["git", "rev-parse", "HEAD~"], cwd=ROOT, capture_output=True, text=True)
    if parent.returncode:
        pytest.skip("this clone has one commit")
    (path,) = (tmp_path / "asv" / "results").glob("*/*existing*.json")
    earlier = json.loads(path.read_bytes()) | {"commit_hash": parent.stdout.strip()}
    earlier["results"][name][0][0] /= 1.1
    path.with_name(parent.stdout[:8] + path.name[8:]).write_text(json.dumps(earlier))
    page = overview()
    assert "a list of all 1<" in page and "<small>gaussian</small>" in page
