"""A table stays whole whatever the code that it calls does, and leaks nothing."""

import contextlib
import gc
import itertools
import sys
import threading
import time
import weakref

import pytest

from tests.tables.support import Answers, FiveLines, SameHash, every_shape, every_table


class Boom(Exception):
    pass


def explode(table):
    raise Boom


def shrink(table):
    for key in list(table)[::2]:
        del table[key]
    table.shrink()


MISCHIEF = {
    "clear": lambda table: table.clear(),
    "grow": lambda table: table.update((i, i) for i in range(1000, 1300)),
    "shrink": shrink,
    "reinit": lambda table: table.__init__(seed=5),
    "raise": explode,
}
OPERATIONS = [
    lambda table, key: table.get(key),
    lambda table, key: table.pop(key, None),
    lambda table, key: table.setdefault(key),
    lambda table, key: table.__setitem__(key, 0),
    lambda table, key: table.update([(key, 0)]),
    lambda table, key: table.get_many([0, key, key], None),
    lambda table, key: table.contains_many([key, 0, key]),
    lambda table, key: table.set_many([key], [0]),
    lambda table, key: table.delete_many([key]),
    lambda table, key: table == table.copy() | {key: 0},
    lambda table, key: table.to_dict(),
    lambda table, key: table.stats(),
    lambda table, key: table.reserve(100),
    lambda table, key: table.copy(),
    lambda table, key: table.home(key),
]


class Trap:
    """Does its mischief once, at a chosen one of the calls of `spring`."""

    countdown = 0

    def arm(self, countdown, action):
        self.countdown, self.action = countdown, action

    def spring(self):
        self.countdown -= 1
        if self.countdown == 0:
            self.action()


@every_table
@pytest.mark.parametrize("mischief", MISCHIEF.values(), ids=MISCHIEF)
@pytest.mark.parametrize("where", ["hash", "eq", "family"])
@pytest.mark.parametrize(("size", "capacity"), [(16, 16), (16, 0), (32, 0)])
def test_code_that_meddles_during_an_operation(table_class, mischief, where, size, capacity):
    trap = Trap()

    class Key(SameHash):
        def __hash__(self):
            if where == "hash":
                trap.spring()
            return self.number % 4

        def __eq__(self, other):
            if where == "eq":
                trap.spring()
            return super().__eq__(other)

    class Meddler(FiveLines):
        def draw(self, buckets, seed=None):
            trap.spring()
            function = super().draw(buckets, seed)
            return lambda key: trap.spring() or function(key)

    sprung = 0
    for operation, number, delay in itertools.product(OPERATIONS, (5, 50), (1, 2, 4, 9, 21)):
        family = Meddler() if where == "family" else None
        items = ((Key(i), i) for i in range(size))
        table = table_class(items, family=family, seed=0, capacity=capacity)
        before = list(table.items())
        trap.arm(delay, lambda table=table: mischief(table))
        try:
            operation(table, Key(number))
        except Boom:
            assert list(table.items()) == before
        sprung += trap.countdown <= 0
        trap.countdown = 0
        table.check()
        assert len(set(table)) == len(table)
    assert sprung > 10


@every_shape
def test_a_family_that_raises_while_the_table_draws_again_changes_nothing(make):
    trap = Trap()
    table, failures = make(family=Answers(lambda *_: trap.spring() or 0)), 0
    for key in range(80):
        trap.arm(8, lambda: explode(table))
        try:
            table[key] = key
        except Boom:
            failures += 1
            assert list(table) == list(range(key))
            table.check()
            table[key] = key
        trap.countdown = 0
    assert failures and list(table) == list(range(80))


@every_table
@pytest.mark.parametrize("mischief", ["clear", "grow", "shrink"])
@pytest.mark.parametrize(
    "operation", [lambda t: t.update({3: 0}), lambda t: t.__delitem__(3), lambda t: t.clear()]
)
def test_a_value_that_meddles_as_it_dies(table_class, mischief, operation):
    class Value:
        def __del__(self):
            MISCHIEF[mischief](table)
            deaths.append(len(table))

    table, deaths = table_class.fromkeys(range(40)), []
    table[3] = Value()
    operation(table)
    table.check()
    assert deaths == [len(table)]


@every_table
def test_a_family_that_never_stops_meddling_gets_an_error(table_class):
    def answer(key, buckets):
        table.__init__(family=family)
        return 0

    family = Answers(answer)
    table = table_class(family=family)
    with pytest.raises(RuntimeError, match="keeps changing"):
        table[1] = 1
    assert not table


@every_table
def test_cycles_are_collected(table_class):
    by_value, by_key, by_family = table_class(), table_class(), table_class(family=Answers())
    by_value[0] = by_value
    by_key[SameHash((by_key, iter(by_key), by_key.items()))] = 0
    by_family.family.table = by_family
    watchers = [weakref.ref(table) for table in (by_value, by_key, by_family)]
    del by_value, by_key, by_family
    gc.collect()
    assert [watcher() for watcher in watchers] == [None] * 3
    assert not any(
        type(item) is table_class and 0 in item and item[0] is item for item in gc.get_objects()
    )


@every_table
def test_deep_nesting_is_freed_without_a_crash(table_class):
    table = innermost = table_class()
    watcher = weakref.ref(innermost)
    for _ in range(20_000):
        table, inner = table.copy(), table
        table[0] = inner
    del table, inner, innermost
    assert watcher() is None


@every_table
@pytest.mark.parametrize("family", [None, FiveLines()])
def test_reference_counts_return(table_class, family):
    key, twin, absent, value, unhashable = SameHash(1), SameHash(1), SameHash(2), object(), []
    table = table_class(family=family)
    watched = key, twin, absent, value, unhashable, table
    before = list(map(sys.getrefcount, watched))
    for _ in range(1000):
        table[key] = table[twin] = value
        table.update(table, name=value)
        assert table.setdefault(twin) is table.get(key) is table[twin] is table.pop("name")
        assert table == table.copy() | {} and (twin, value) in table.items()
        assert list(table) + list(reversed(table.values())) == [key, value]
        for failing in table.__getitem__, table.__delitem__, table.pop, table.update:
            for argument in absent, unhashable:
                with contextlib.suppress(KeyError, TypeError):
                    failing(argument)
        table.reserve(50), table.shrink(), table.stats(), table.home(key), table.check()
        table.set_many([twin, key], [value, value])
        assert table.get_many([twin, absent], value) == [value] * 2 and table.to_dict() == table
        assert table.delete_many([absent]) == sum(table.contains_many([absent])) == 0
        for failing in table.get_many, table.delete_many, lambda keys: table.set_many(keys, 0):
            with pytest.raises(TypeError):
                failing([key, unhashable])
        table[key] = table.pop(twin)
        table.update([table.popitem()])
        del table[twin]
        table.setdefault(key, value)
        table.clear()
    del failing, argument
    gc.collect()
    assert list(map(sys.getrefcount, watched)) == before


class Yielding(FiveLines):
    def draw(self, buckets, seed=None):
        function = super().draw(buckets, seed)
        return lambda key: (key % 16 == 0 and time.sleep(0)) or function(key)


@every_table
@pytest.mark.parametrize("family", [None, Yielding()])
def test_threads_share_a_table(table_class, family):
    table, errors = table_class(family=family), []

    def work(start):
        try:
            for key in range(start, 4000, 4):
                table[key] = key
                assert table[key] == key
                if key % 3 == 0:
                    del table[key]
                if key % 200 == 0:
                    assert all(k == v for k, v in table.copy().items())
                    assert key % 3 == 0 or key in list(table.values())
        except Exception as error:
            errors.append(error)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    threads = [threading.Thread(target=work, args=(start,)) for start in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    sys.setswitchinterval(interval)
    assert not errors
    table.check()
    assert sorted(table) == [key for key in range(4000) if key % 3]
