"""`trace` shows what the real tables do."""

import pickle
from functools import partial

import pytest

from tests.support import STORED
from tests.tables.support import Answers, Plain
from unihash import CuckooTable, IntTable, LinearProbingTable
from unihash._catalog import OBJECT_TABLES
from unihash.cli import main
from unihash.experiments import trace
from unihash.families import ByValue, Division

HOSTILE = ["<script>alert(1)</script>", "\x1b[2J", '"><img src=x>', "\ud800", "a\u202eb", None]


def contents(found, step=-1):
    return [
        [found.keys[key] for key in bucket if key is not None]
        for bucket in found.steps[step].buckets
    ]


def all_events(table, **options):
    traces = (trace(range(12), table, seed=seed, **options) for seed in range(20))
    return " ".join(event for found in traces for step in found.steps for event in step.events)


def test_tables_that_one_can_work_out_by_hand():
    keys = [10, 20, 1, 30, 19, 29]
    chained = trace(keys, "chaining", Division(), buckets=10)
    assert contents(chained) == [[30, 20, 10], [1], *[[]] * 7, [29, 19]]
    probed = trace(keys, "linear", Division(), buckets=10)
    assert contents(probed) == [[10], [20], [1], [30], [29], *[[]] * 4, [19]]
    ranked = trace(keys, "robinhood", Division(), buckets=10)
    assert contents(ranked) == [[29], [10], [20], [30], [1], *[[]] * 4, [19]]
    assert ranked.steps[3].events == ("It goes to bucket 2.", "1 shifts from bucket 2 to bucket 3.")
    assert "Step 4 of 6: insert 30, whose home is 0." in str(ranked)
    assert "  2 | *30 (0)\n  3 | ~1 (1)\n" in str(ranked)


@pytest.mark.parametrize("name", OBJECT_TABLES)
@pytest.mark.parametrize("buckets", [None, 1, 6])
@pytest.mark.parametrize("family", [None, Answers()])
def test_each_step_holds_each_key_so_far_once(name, buckets, family):
    found = trace([*range(20), 3], name, family, buckets=buckets)
    assert found.keys == tuple(range(20)) and found.steps[-1].events == ("It is already stored.",)
    assert buckets in (None, len(found.steps[0].buckets))
    for count, step in enumerate(found.steps[:20], 1):
        placed = [key for bucket in step.buckets for key in bucket if key is not None]
        assert sorted([*placed, *step.stash, *step.overflow]) == list(range(count))


def test_it_is_the_layout_of_a_real_table():
    table = LinearProbingTable(family=ByValue(), seed=4, capacity=8)
    table.update(dict.fromkeys("abcdefgh"))
    found = trace("a b c d e f g h".split(), "linear", buckets=16, seed=4)  # noqa: SIM905
    assert found.steps[-1].buckets == table._layout().buckets
    assert [homes[0] for homes in found.steps[-1].homes] == list(map(table.home, "abcdefgh"))


def test_cuckoo_evictions_form_a_chain_between_homes():
    for seed in range(30):
        found = trace(range(10), partial(CuckooTable, split=True, bucket_size=1), seed=seed)
        for step in found.steps:
            for bucket, (key,) in enumerate(step.buckets):
                assert key is None or bucket in step.homes[key]
            if step.events[0].startswith("It goes to bucket"):
                targets = [event.split()[-1].rstrip(".") for event in step.events]
                assert [event.split()[-4] for event in step.events[1:]] == targets[:-1]


def test_each_scheme_shows_what_is_its_own():
    assert all(word in all_events("cuckoo") for word in ("is evicted", "rehashes"))
    assert "hops from" in all_events("hopscotch")
    assert "second level of 5 slots" in all_events("fks")
    assert "grows from 4 to" in all_events("linear", buckets=4)
    assert "to the stash" in all_events(partial(CuckooTable, bucket_size=1), buckets=12)


def test_keys_stay_text():
    found = trace(HOSTILE)
    assert "".join(str(found).splitlines()).isprintable()
    for page in found.to_html(), found._repr_html_():
        assert "&lt;script&gt;" in page and "<script" not in page
        assert "<img" not in page and "http" not in page and page.encode()
    assert pickle.loads(pickle.dumps(found)) == found


def test_bad_arguments():
    for arguments, options, words in [
        (([],), {}, "from 1 to 200 keys"),
        ((iter(int, 1),), {}, "from 1 to 200 keys"),
        (("word",), {}, "not one str"),
        (([1],), {"buckets": 1025}, "buckets must be"),
        (([1], partial(CuckooTable, split=True)), {"buckets": 5}, "multiple of the 2"),
        ((range(200), partial(LinearProbingTable, max_load=0.01)), {}, "grew past"),
        (([1], IntTable), {}, "not IntTable"),
        (([1], Plain), {}, "not Plain"),
        ((["a"], "cuckoo", "Division"), {}, "takes ints"),
    ]:
        with pytest.raises((TypeError, ValueError), match=words):
            trace(*arguments, **options)


def test_the_command(tmp_path, capsys):
    page = tmp_path / "trace.html"
    options = ["--table", "linear", "--family", "division", "--buckets", "10", "--html", str(page)]
    assert main(["trace", *options, "--", "10", "-10"]) == 0
    expected = trace([10, -10], "linear", Division(), buckets=10)
    assert capsys.readouterr().out == f"{expected}\n"
    assert page.read_text(encoding="utf-8") == expected.to_html()
    assert main(["trace", "007", "7", "--family", "zlib:crc32"]) == 0
    assert "insert '007'" in capsys.readouterr().out
    assert main(["trace"]) == 2


def test_the_stored_trace_opens():
    found = pickle.loads((STORED / "trace.pickle").read_bytes())
    assert contents(found) == [[10], [20], [1], [], []] and "Step 3 of 3" in found.to_html()
