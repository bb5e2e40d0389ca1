"""The one registry of cases, and its two runners."""

import math
import operator
import subprocess
import sys

import pytest
from asv_runner.discovery import disc_benchmarks

import unihash
from benchmarks.race import _data, _harness
from benchmarks.suite import measuring, plug_ins, registry
from benchmarks.suite.registry import Chart, Timed, Value
from tests.support import ROOT


@pytest.fixture
def case(monkeypatch):
    """The decorator, with a registry that forgets what a test declares."""
    monkeypatch.setattr(registry, "_CASES", registry.cases())
    return registry.case


def raced(declared):
    return [result for grid in declared.race.values() for result in _harness.race(declared, grid)]


def test_one_declaration_reaches_both_runners(case):
    calls = []

    @case(race={"toy": {"size": 100}}, dashboard={"size": [1, 2]}, time=Chart("sum", "A sum", "ns"))
    def sums(size):
        def peers():
            calls.append("peers")
            return {"formula": lambda: size * (size - 1) // 2}

        calls.append(size)
        yield Timed("sum", size, lambda: sum(range(size)), peers, operator.eq)
        yield Value("size", "bytes", size, raced=False)

    benchmarks = globals().pop("Sums")()
    assert benchmarks.track_time(benchmarks.setup_cache(), 2) > 0 and calls == [1, 2]
    (result,) = raced(sums)
    assert result.job == "sum" and result.ratio("formula") > 0 and calls[2:] == [100, "peers"]
    assert "toy" in _harness.topics()


def test_asv_finds_the_charts_of_the_registry_and_nothing_else(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    found = list(disc_benchmarks(str(ROOT / "benchmarks" / "suite")))
    charted = [case for case in registry.cases() if case.charts]
    titles = [chart.title for case in charted for chart in case.charts.values()]
    assert sorted(each.pretty_name for each in found) == sorted(titles)
    assert len({each.setup_cache_key for each in found}) == len(charted)


def test_every_saved_topic_is_in_the_registry():
    assert set(_data.load()[1]) <= set(_harness.topics())


def test_the_registry_loads_no_peer():
    script = "from benchmarks.suite.registry import cases; cases(); import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "benchmarks.suite.hamming" in loaded
    assert not {"faiss", "rensa", "numba", "bbhash", "abloom", "arraykit"} & set(loaded)


def test_the_race_stops_at_a_different_answer(case):
    @case(race={"toy": {}})
    def wrong():
        yield Timed("job", 1, lambda: 1, {"right": lambda: 1, "wrong": lambda: 2}, operator.eq)

    with pytest.raises(AssertionError, match="job: unihash and wrong disagree"):
        raced(wrong)


def test_times_in_one_list_take_turns_and_share_their_peer(case):
    turns = []

    @case(race={"toy": {}})
    def variants():
        peers = {"peer": lambda: turns.append("p")}
        yield [
            Timed("job", 1, lambda: turns.append("a"), peers, rounds=2, targets={"peer": 2}),
            Timed("job", 1, lambda: turns.append("b"), peers, targets={"peer": None}),
        ]

    first, second = raced(variants)
    assert "".join(turns) == "apbapb" and first.peers == second.peers
    assert (first.targets, second.targets) == ({"peer": 2}, {})


def test_what_fails_is_not_available_only_in_an_older_commit(case, monkeypatch):
    @case(dashboard={"name": ["Absent", "IntTable"]}, time=Chart(["new", "old"], "Two calls", "ns"))
    def calls(name):
        table = getattr(unihash, name)()
        yield Timed("new", 1, lambda: table.absent())
        yield Timed("old", 1, table.clear)

    benchmarks = globals().pop("Calls")()
    with pytest.raises(AttributeError):
        benchmarks.setup_cache()
    with pytest.raises(KeyError):
        benchmarks.track_time({}, "old", "IntTable")
    monkeypatch.setenv(measuring.OLDER_COMMIT, "1")
    figures = benchmarks.setup_cache()
    assert benchmarks.track_time(figures, "old", "IntTable") > 0
    assert math.isnan(benchmarks.track_time(figures, "new", "IntTable"))
    assert math.isnan(benchmarks.track_time(figures, "old", "Absent"))


def test_the_plug_ins_are_all_that_take_ints():
    names = set(plug_ins.plug_ins_for_ints())
    assert {"table=IntTable", "table=FKSTable", "family=Scaled", *plug_ins.TRACKED} <= names
    assert not {"table=StrTable", "family=Polynomial", "family=IPTuple"} & names
