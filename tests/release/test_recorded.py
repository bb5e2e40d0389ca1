"""What `record` stored under each release opens with the contents that it had."""

import inspect
import json
import pickle

import pytest

import unihash
from tests.release.contents import contents, differences
from tests.release.surface import public_objects
from tests.storage import reference
from tests.support import STORED
from unihash.loading import _KINDS

RECORDS = {
    (path.parent.name, group, name): recorded
    for path in sorted(STORED.glob("*/contents.jsonl"))
    for group, name, recorded in map(json.loads, path.read_text().splitlines())
}


def unpickled(release, group):
    return pickle.loads((STORED / release / f"{group}.pickle").read_bytes())


@pytest.mark.parametrize("sample", RECORDS, ids="-".join)
def test_a_pickle_has_its_contents(sample):
    release, group, name = sample
    assert list(differences(RECORDS[sample], contents(unpickled(release, group)[name]))) == []


@pytest.mark.parametrize("mmap", [False, True])
@pytest.mark.parametrize("sample", [key for key in RECORDS if key[1] == "saveables"], ids="-".join)
def test_a_saved_file_has_its_contents(sample, mmap):
    release, _, name = sample
    loaded = unihash.load(STORED / release / f"{name}.unihash", mmap=mmap)
    assert list(differences(RECORDS[sample], contents(loaded))) == []


def test_unpickled_tables_keep_their_options_and_can_be_changed():
    tables = unpickled("bf592a3", "tables") | unpickled("bf592a3", "subclass_instances")
    assert {"choices": 3, "bucket_size": 1}.items() <= tables[
        "Cuckoo with options"
    ]._options().items()
    assert tables["Hopscotch with options"]._options()["neighborhood"] == 8
    for name, table in tables.items():
        if isinstance(table, unihash.Table):
            key, size = "new" if isinstance(table, unihash.StrTable) else 99, len(table)
            table[key] = 5
            table.check()
            assert (table[key], len(table)) == (5, size + 1), name


def test_every_kind_and_revision_that_can_be_written_has_a_stored_file():
    headers = [reference.parse(path.read_bytes())[0] for path in STORED.rglob("*.unihash")]
    writable = {
        (name, revision)
        for name in _KINDS
        for revision in range(1, getattr(unihash, name)._latest_revision() + 1)
    }
    assert writable == {(header["kind"], header["revision"]) for header in headers}


def test_every_class_of_a_release_has_a_sample():
    recorded = json.dumps(list(RECORDS.values()))
    released = "".join(path.read_text() for path in STORED.glob("surface_*.jsonl"))
    for path, kind in public_objects():
        is_base = inspect.isabstract(kind) or kind is unihash.HashFunction
        if inspect.isclass(kind) and not is_base and f'"{path}"' in released:
            assert f'"type": "{kind.__name__}"' in recorded, path


@pytest.mark.parametrize(
    ("now", "count"),
    [
        ({"a": [1, {"b": 2, "new": 3}], "new": 4}, 0),
        ({"a": [0, {"b": 0}]}, 2),
        ({"a": [1, {}]}, 1),
        ({"a": [1]}, 1),
        ({}, 1),
    ],
)
def test_what_counts_as_a_difference(now, count):
    assert len(list(differences({"a": [1, {"b": 2}]}, now))) == count
