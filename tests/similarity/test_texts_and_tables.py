"""What the two indexes of sketches have in common: texts, and the user's table and family."""

import pickle

import pytest

import unihash
from tests.similarity.oracles import KINDS, PlainFamily, PlainTable
from tests.tables.support import Answers
from unihash import MinHashIndex, SimHashIndex, families

TABLES = [
    f"{name}Table" for name in ("Int", "Chaining", "Cuckoo", "FKS", "Hopscotch", "LinearProbing")
]
NEAR_COPIES = {
    "English": "The committee met on Tuesday to review the budget, and agreed to fund the library",
    "Chinese": "委员会于星期二开会审查了明年的预算并同意为新的图书馆和两所学校提供资金",
    "Thai": "คณะกรรมการประชุมกันเมื่อวันอังคารเพื่อพิจารณางบประมาณและตกลงที่จะให้ทุนแก่ห้องสมุดแห่งใหม่",
}


@pytest.fixture(params=["SimHashIndex", "MinHashIndex"])
def kind(request):
    return KINDS[request.param]


@pytest.fixture(params=[lambda: SimHashIndex(12), lambda: MinHashIndex(0.7)])
def index(request):
    return request.param()


def answers(index, items):
    index.add_many(range(200), items[:200])
    for id in range(200, 230):
        index.add(id, items[id])
        index.remove(id - 100)
    return index.query(items[0]), list(index.query_many(items)), list(index.pairs())


def test_near_copies_are_found_in_any_script(index):
    index.add_many(NEAR_COPIES, NEAR_COPIES.values())
    for language, text in NEAR_COPIES.items():
        assert [match.id for match in index.query(text[:-1])] == [language]


def test_accents_match_composed_or_not(index):
    index.add(0, "caf\u00e9 cr\u00e8me")
    assert index.query("cafe\u0301 cre\u0300me") == [(0, 0)]


@pytest.mark.parametrize("copies", [1, 200])
def test_a_short_text_matches_its_copy_and_an_empty_one_nothing(index, copies):
    index.add_many(range(3 * copies), ["", "?!", []] * copies)
    index.add_many(["ab", "cd"], ["ab", "cd"])
    for each in index, pickle.loads(pickle.dumps(index)):
        assert each.query_many(["ab", "", "a", []]) == [[("ab", 0)], [], [], []]
        assert (len(each), 0 in each, each.pairs()) == (3 * copies + 2, True, [])


def test_one_text_is_no_batch(index):
    with pytest.raises(TypeError, match="not one str"):
        index.add_many(range(3), "abc")
    with pytest.raises(TypeError, match="not one str"):
        index.query_many("abc")


@pytest.mark.parametrize("name", TABLES)
def test_every_table_gives_the_same_answers_and_is_saved(kind, name, tmp_path):
    make, items = kind[0], kind[1](260)
    index = make(table=getattr(unihash, name), family=families.MultiplyShift())
    expected = answers(make(), items)
    assert answers(index, items) == expected
    index.save(tmp_path / "index")
    loaded = unihash.load(tmp_path / "index")
    assert loaded.query_many(items) == expected[1]
    choice = loaded._engine.choice
    assert (choice.table.__name__, choice.family) == (name, families.MultiplyShift())


@pytest.mark.parametrize("table", [None, *(getattr(unihash, name) for name in TABLES)])
@pytest.mark.parametrize(
    "family", [families.Identity(), families.Scaled(), families.Scaled(2**48), families.CRC32()]
)
def test_a_weak_family_gives_the_same_answers(kind, table, family):
    make, items = kind[0], kind[1](1500)
    ours, default = make(table=table, family=family), make()
    for index in ours, default:
        index.add_many(range(len(items)), items)
    assert ours.stats().buckets == default.stats().buckets
    assert (ours.query_many(items), ours.pairs()) == (default.query_many(items), default.pairs())


def test_a_users_table_is_really_used(kind):
    make, items = kind[0], kind[1](260)
    assert answers(make(table=PlainTable), items) == answers(make(), items)
    index = make(table=PlainTable)
    PlainTable.reads = PlainTable.writes = 0
    index.add(0, items[0])
    assert index.query(items[0]) == [(0, 0)]
    assert PlainTable.reads >= PlainTable.writes == index.stats().buckets > 0


def test_a_users_family_is_really_used_and_a_bad_one_only_slow(kind):
    make, items = kind[0], kind[1](260)
    PlainFamily.calls, expected = 0, answers(make(), items)
    assert answers(make(family=PlainFamily()), items) == expected
    assert PlainFamily.calls > 1000
    assert answers(make(family=Answers(lambda key, buckets: 0)), items) == expected


@pytest.mark.parametrize("options", [{"table": PlainTable}, {"family": PlainFamily()}])
def test_users_code_pickles_and_save_says_so(kind, options, tmp_path):
    index, items = kind[0](**options), kind[1](20)
    index.add_many(range(20), items)
    PlainTable.reads = PlainFamily.calls = 0
    found = pickle.loads(pickle.dumps(index)).query_many(items)
    assert PlainTable.reads + PlainFamily.calls > 20
    assert found == index.query_many(items)
    with pytest.raises(TypeError, match=r"Plain.*pickle"):
        index.save(tmp_path / "index")


def test_single_adds_build_no_table_for_each_query(kind):
    class Counted(unihash.IntTable):
        made = 0

        def __init__(self, **options):
            Counted.made += 1
            super().__init__(**options)

    index = kind[0](table=Counted)
    for id, item in enumerate(kind[1](2000)):
        index.add_if_new(id, item)
    assert len(index) > 300 and Counted.made < 100


def test_interleaved_calls_do_not_rebuild_each_time(kind):
    index, items = kind[0](table=PlainTable), kind[1](1000)
    PlainTable.writes = 0
    for id, item in enumerate(items):
        index.add(id, item)
        assert (id, 0) in index.query(item)
        if id % 3 == 2:
            index.remove(id - 1)
    assert PlainTable.writes < 15 * len(items) * index.stats().bands
    assert index.stats().segments <= 5


@pytest.mark.parametrize("error", [MemoryError, KeyboardInterrupt])
def test_a_table_that_fails_leaves_the_index_as_it_was(kind, error, monkeypatch):
    def fail(*arguments):
        raise error

    index, items = kind[0](table=PlainTable), kind[1](100)
    index.add_many(range(50), items[:50])
    before = list(index), index.query_many(items)
    with monkeypatch.context() as patch:
        patch.setattr(PlainTable, "__setitem__", fail)
        with pytest.raises(error):
            index.add_many(range(25, 75), items[50:])
    assert (list(index), index.query_many(items)) == before


@pytest.mark.parametrize("answer", [-1, 2**62, 2**30])
def test_a_table_that_answers_nonsense_cannot_crash_a_search(kind, answer):
    class Liar(PlainTable):
        lies = False

        def __getitem__(self, key):
            return answer if self.lies else super().__getitem__(key)

    index, items = kind[0](table=Liar), kind[1](10)
    index.add_many(range(10), items)
    Liar.lies = True
    with pytest.raises(RuntimeError, match="never stored"):
        index.query(items[0])
    with pytest.raises(RuntimeError, match="never stored"):
        index.pairs()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"table": dict}, "subclass of Table"),
        ({"table": PlainTable()}, "without parentheses"),
        ({"family": PlainFamily}, "instance"),
        ({"family": families.Polynomial()}, "Polynomial"),
    ],
)
def test_a_table_or_family_that_cannot_serve_is_refused_at_once(kind, options, message):
    with pytest.raises(TypeError, match=message):
        kind[0](**options)


def test_an_index_on_a_users_feature_family_merges_with_its_pickle():
    index = MinHashIndex(minhash=unihash.MinHash(family=PlainFamily()))
    other = pickle.loads(pickle.dumps(index))
    other.add("theirs", range(9))
    index.merge(other)
    assert index.query(range(9)) == [("theirs", 0)]
