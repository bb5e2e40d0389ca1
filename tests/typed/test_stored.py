"""The first revision of the files and pickles of ArraySet and ArrayTable."""

import pickle

import pytest

import unihash
from tests.support import STORED
from tests.typed.support import KINDS, every_kind

FOLDER = STORED / "typed"


def keys_of(key_of):
    return list(map(key_of, (5, 2, 9)))


@every_kind
@pytest.mark.parametrize("mmap", [False, True])
def test_a_stored_set_of_each_dtype_finds_its_keys(dtype, key_of, mmap):
    [name] = [name for name, kind in KINDS.items() if kind[1] is key_of]
    members = unihash.load(FOLDER / f"set_{name}.unihash", mmap=mmap)
    assert list(members) == keys_of(key_of) and members.dtype == unihash.ArraySet(dtype=dtype).dtype
    assert members.index_many(keys_of(key_of)).tolist() == [0, 1, 2]


def test_a_stored_table_and_the_pickles():
    keys = keys_of(KINDS["mixed"][1])
    table, members, column = pickle.loads((FOLDER / "containers.pickle").read_bytes())
    for each in table, unihash.load(FOLDER / "table.unihash"):
        assert list(each.items()) == [(key, (i, i / 2)) for i, key in enumerate(keys)]
        assert (each.scheme, each.seed, each[keys[2]]) == ("hopscotch", 1, (2, 1.0))
    assert list(members) == keys == column.tolist()
