"""check_table accepts every built-in table and a plain one, and names each kind of fault."""

import itertools

import pytest

import unihash
from unihash import Table, TableStats
from unihash.families import ByValue, Polynomial
from unihash.testing import check_table


class Chains(Table):
    def __init__(self, items=(), /, **options):
        self.chains, self.size = [], 0
        super().__init__(**options)
        self.rebuild(8)
        self.update(items)

    def rebuild(self, buckets):
        entries = list(itertools.chain(*self.chains))
        self.home = self.family.draw(buckets, self.seed)
        self.chains = [[] for _ in range(buckets)]
        for entry in entries:
            self.chains[self.home(entry[0])].append(entry)

    def entry(self, key):
        return next((entry for entry in self.chains[self.home(key)] if entry[0] == key), None)

    def __getitem__(self, key):
        if entry := self.entry(key):
            return entry[1]
        raise KeyError(key)

    def __setitem__(self, key, value):
        if entry := self.entry(key):
            entry[1] = value
            return
        self.chains[self.home(key)].append([key, value])
        self.size += 1
        if self.size > len(self.chains):
            self.rebuild(2 * self.size)

    def __delitem__(self, key):
        self.chains[self.home(key)].remove([key, self[key]])
        self.size -= 1

    def __iter__(self):
        return (key for chain in self.chains for key, _ in chain)

    def __len__(self):
        return self.size


class LosesAKeyInGrowing(Chains):
    def rebuild(self, buckets):
        if buckets > 200:
            max(self.chains, key=len).pop()
        super().rebuild(buckets)


class NeverOverwrites(Chains):
    def __setitem__(self, key, value):
        if key not in self:
            super().__setitem__(key, value)


class DeletesTheChain(Chains):
    def __delitem__(self, key):
        super().__delitem__(key)
        self.chains[self.home(key)].clear()


class DeletesAnythingQuietly(Chains):
    def __delitem__(self, key):
        if key in self:
            super().__delitem__(key)


class TakesNoneForAbsent(Chains):
    def __contains__(self, key):
        return self.get(key) is not None


class ComparesByIdentity(Chains):
    def entry(self, key):
        return next((entry for entry in self.chains[self.home(key)] if entry[0] is key), None)


class IteratesForEver(Chains):
    def __iter__(self):
        return itertools.cycle(super().__iter__())


class SharesItsCopy(Chains):
    def copy(self):
        return self


class Miscounts(Chains):
    def stats(self):
        return TableStats()


class ForgetsTheFamily(Chains):
    def __init__(self, items=(), /, family=None, **options):
        super().__init__(items, **options)


class GrowsWithoutEnd(Chains):
    def __setitem__(self, key, value):
        super().__setitem__(key, value)
        while len(self.chains[self.home(key)]) > 20:
            self.rebuild(64 * len(self.chains))


class DrawsWithoutEnd(Chains):
    def __setitem__(self, key, value):
        super().__setitem__(key, value)
        while len(self.chains[self.home(key)]) > 20:
            self.rebuild(len(self.chains))


class Unfinished(Table):
    pass


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("ChainingTable", {}),
        ("CuckooTable", {}),
        ("CuckooTable", {"split": True, "bucket_size": 1, "stash": 0}),
        ("FKSTable", {}),
        ("HopscotchTable", {}),
        ("LinearProbingTable", {}),
    ],
)
def test_built_in_tables_pass(name, options):
    check_table(getattr(unihash, name), ordered=True, **options)


@pytest.mark.parametrize("scheme", ["cuckoo", "hopscotch", "linear"])
def test_int_tables_pass(scheme):
    check_table(unihash.IntTable, scheme=scheme)


def test_a_plain_python_table_passes_with_any_keys():
    class Local(Chains):  # which pickle cannot name
        pass

    check_table(Chains)
    check_table(Local, keys=["a", "b", b"c"], family=Polynomial())


def test_order_is_checked_where_it_is_promised():
    with pytest.raises(AssertionError, match="insertion order"):
        check_table(Chains, ordered=True)


@pytest.mark.parametrize(
    ("table_class", "fault"),
    [
        (LosesAKeyInGrowing, "but a dict|iteration does not give"),
        (NeverOverwrites, "but a dict|lost its value"),
        (DeletesTheChain, "KeyError|but a dict|iteration does not give"),
        (DeletesAnythingQuietly, r"del t\[key\].*KeyError"),
        (TakesNoneForAbsent, "returns False, but a dict returns True|not found"),
        (ComparesByIdentity, "dict|lost its value"),
        (IteratesForEver, "iteration does not give"),
        (SharesItsCopy, r"t.copy\(\): a change to the copy"),
        (Miscounts, r"stats\(\).size is 0"),
        (ForgetsTheFamily, "instead of the one given"),
        (GrowsWithoutEnd, "always answers 0.*grows to"),
        (DrawsWithoutEnd, "always answers 0.*never stops"),
        (Unfinished, "abstract"),
    ],
)
def test_a_broken_table_fails(table_class, fault):
    with pytest.raises(AssertionError, match=f"{table_class.__name__}: .*({fault})"):
        check_table(table_class, family=ByValue())  # the same layout in every process


def test_bad_arguments():
    for not_a_table_class in (dict, Chains()):
        with pytest.raises(TypeError, match="subclass of Table"):
            check_table(not_a_table_class)
    with pytest.raises(ValueError, match="keys"):
        check_table(Chains, keys=[])
