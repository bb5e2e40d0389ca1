import errno
import os
import stat

import pytest

from unihash._storage.atomic import atomic_write


@pytest.fixture
def old(tmp_path):
    (tmp_path / "file").write_text("old")
    return tmp_path / "file"


def test_the_file_changes_only_at_the_end(old):
    with atomic_write(old, "w", encoding="utf-8") as file:
        file.write("né")
        file.flush()
        assert old.read_text() == "old"
    assert old.read_bytes() == "né".encode()
    assert os.listdir(old.parent) == ["file"]


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError, ValueError])
def test_a_failure_leaves_the_old_file_and_no_other(old, error):
    with pytest.raises(error), atomic_write(old) as file:
        file.write(b"new")
        raise error
    assert old.read_text() == "old"
    assert os.listdir(old.parent) == ["file"]


def test_a_full_disk_leaves_the_old_file(old, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space"), atomic_write(old) as file:
        file.write(b"new")
    assert old.read_text() == "old"
    assert os.listdir(old.parent) == ["file"]


def test_permissions_and_links_are_kept(old):
    old.chmod(0o640)
    link = old.with_name("link")
    link.symlink_to(old)
    with atomic_write(link) as file:
        file.write(b"new")
    assert link.is_symlink() and old.read_text() == "new"
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


def test_a_new_file_has_the_usual_permissions_and_may_have_the_longest_name(old):
    with atomic_write(old.with_name("n" * 255)):
        pass
    assert old.with_name("n" * 255).stat().st_mode == old.stat().st_mode


def test_errors_name_the_path_that_was_given(tmp_path):
    with pytest.raises(FileNotFoundError) as caught, atomic_write(tmp_path / "missing" / "file"):
        pass
    assert caught.value.filename == str(tmp_path / "missing" / "file")
    for folder in tmp_path, f"{tmp_path}/new/":
        with pytest.raises(IsADirectoryError), atomic_write(folder):
            pass
    assert not os.listdir(tmp_path)


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with atomic_write(tmp_path / "pipe") as file:
            file.write(b"new")
        assert reader.read() == b"new"
    assert (tmp_path / "pipe").is_fifo()


def test_an_open_descriptor_is_written_and_not_replaced(old):
    with old.open("r+b") as opened:
        with atomic_write(f"/dev/fd/{opened.fileno()}") as file:
            file.write(b"new")
        assert opened.read() == b"new"


def test_a_write_protected_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # chmod would not stop root
    with pytest.raises(PermissionError), atomic_write(old):
        pass
    assert old.read_text() == "old"
