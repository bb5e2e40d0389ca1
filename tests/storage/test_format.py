import mmap
import os

import numpy as np
import pytest

import unihash
from tests.storage import reference
from unihash import BloomFilter, FormatError, MinimalPerfectHash

either_way = pytest.mark.parametrize("mapped", [False, True])


@pytest.fixture
def path(tmp_path):
    MinimalPerfectHash(range(100)).save(tmp_path / "saved")
    return tmp_path / "saved"


def refusal(path, data, mapped):
    path.unlink()  # some file systems flush a file that is overwritten, which is slow
    path.write_bytes(data)
    with pytest.raises(FormatError) as caught:
        unihash.load(path, mmap=mapped)
    assert str(caught.value).startswith(str(path))
    return str(caught.value).removeprefix(str(path))


def test_a_file_is_what_the_manual_says(path):
    data = path.read_bytes()
    header, arrays = reference.parse(data)
    assert (header["kind"], header["revision"]) == ("MinimalPerfectHash", 1)
    assert reference.assemble(header, arrays) == data


def test_format_error_is_a_value_error():
    assert issubclass(FormatError, ValueError)


@either_way
def test_a_file_cut_anywhere_is_called_cut(path, mapped):
    data = path.read_bytes()
    for size in range(len(data)):
        assert "is cut short" in refusal(path, data[:size], mapped)


@either_way
def test_every_changed_byte_is_found_but_in_mapped_arrays(path, mapped):
    data = path.read_bytes()
    header_end = 24 + int.from_bytes(data[12:16], "little")
    for at in range(header_end if mapped else len(data)):
        changed = data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :]
        assert ("newer" if 8 <= at < 12 else "damaged") in refusal(path, changed, mapped)


@either_way
def test_bytes_after_the_end_are_damage(path, mapped):
    assert "damaged: it has 2 bytes after" in refusal(path, path.read_bytes() + b"\r\n", mapped)


def test_other_files_are_called_foreign(path):
    assert "not a unihash file" in refusal(path, b"id,name\n", False)


def test_what_a_later_release_may_write_is_called_newer(path):
    header, arrays = reference.parse(path.read_bytes())
    other_family = {**header["fields"], "family.name": "Future"}
    for data in (
        reference.assemble(header, arrays, version=2),
        reference.assemble({**header, "revision": 2}, arrays),
        reference.assemble({**header, "kind": "load"}, arrays),
        reference.assemble({**header, "fields": other_family}, arrays),
    ):
        assert "newer release" in refusal(path, data, False)


@either_way
@pytest.mark.parametrize(
    "text", [b"", b"[]", b"{}", b"\xff", b"[" * 100_000, b'{"kind":' + b"9" * 5000 + b"}"], ids=len
)
def test_a_header_that_makes_no_sense_is_damage(path, text, mapped):
    assert "damaged" in refusal(path, reference.frame(text), mapped)


@either_way
@pytest.mark.parametrize(
    "listed",
    [
        [["a", "O", [1]]],
        [["a", ["u1"], [1]]],
        [["a", "u1", []]],
        [["a", "u1", [-1]]],
        [["a", "u1", [1.0]]],
        [["a", "u1", [0, 2**56, 2**56]]],
        [["a", "u1", [0]], ["a", "u1", [0]]],
    ],
)
def test_an_impossible_array_is_damage(path, listed, mapped):
    header, _ = reference.parse(path.read_bytes())
    assert "damaged" in refusal(path, reference.assemble({**header, "arrays": listed}, {}), mapped)


def test_a_vast_array_is_not_allocated(path):
    header, _ = reference.parse(path.read_bytes())
    data = reference.assemble({**header, "arrays": [["a", "u8", [2**50]]]}, {})
    assert "is cut short" in refusal(path, data, False)


@either_way
def test_each_field_and_array_is_needed_and_typed(path, mapped):
    header, arrays = reference.parse(path.read_bytes())
    fields = header["fields"]
    for name in fields:
        without = {other: value for other, value in fields.items() if other != name}
        for changed in without, {**fields, name: 0.5}:
            data = reference.assemble({**header, "fields": changed}, arrays)
            assert name in refusal(path, data, mapped)
    for name, array in arrays.items():
        data = reference.assemble(header, {**arrays, name: array.astype(np.int16)})
        assert name in refusal(path, data, mapped)


def test_arrays_are_aligned_and_mapped_ones_are_not_copied(tmp_path):
    BloomFilter(1000).save(os.fsencode(tmp_path / "saved"))
    read, mapped = (unihash.load(tmp_path / "saved", mmap=way)._words for way in (False, True))
    assert read.ctypes.data % 64 == mapped.ctypes.data % 64 == 0
    assert read.flags.writeable and not mapped.flags.writeable
    assert isinstance(mapped.base.base.obj, mmap.mmap)


def test_a_mapped_object_outlives_a_save_over_its_file(path):
    mapped = unihash.load(path, mmap=True)
    before = mapped.many(range(100))
    mapped.save(path)
    BloomFilter(1).save(path)
    path.unlink()
    assert np.array_equal(mapped.many(range(100)), before)


def test_paths_that_are_no_files(tmp_path):
    with pytest.raises(FileNotFoundError):
        unihash.load(tmp_path / "missing")
    with pytest.raises(IsADirectoryError):
        unihash.load(tmp_path)
    with pytest.raises(TypeError):
        unihash.load(0)
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(FormatError, match="not a regular file"):
        unihash.load(tmp_path / "pipe")
