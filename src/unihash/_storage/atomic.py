"""Writing a file so that a failure leaves the old one whole."""

import contextlib
import errno
import io
import os
import stat
from collections.abc import Iterator
from typing import IO, Any

PathLike = str | os.PathLike[str]

# These may lead to a regular file, but whoever opened it would not see one that took its name.
_OPEN_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")


def is_file(target: object, method: str) -> bool:
    """Whether it is an open file and no path. One of text is an error."""
    if isinstance(target, io.TextIOBase):
        raise TypeError('the file must be binary: open it with "rb" or "wb"')
    return hasattr(target, method) and not isinstance(target, os.PathLike)


@contextlib.contextmanager
def binary_output(target: Any) -> Iterator[IO[bytes]]:
    """A path's `atomic_write`, or an open file, which stays open."""
    if not is_file(target, "write"):
        with atomic_write(target) as file:
            yield file
    elif isinstance(target, io.RawIOBase):  # whose `write` may take only some of the bytes
        buffered = io.BufferedWriter(target)
        try:
            yield buffered
        finally:
            buffered.detach()
    else:
        yield target


@contextlib.contextmanager
def atomic_write(path: PathLike, mode: str = "wb", **options: Any) -> Iterator[IO[Any]]:
    """`open(path, mode, **options)`, but `path` changes only once the block has succeeded.

    A symbolic link is followed, and an old file's permissions are kept. A pipe or a device, which
    cannot be replaced, is written directly.
    """
    path = os.fsdecode(path)
    try:
        old_mode = os.stat(path).st_mode
    except FileNotFoundError:
        old_mode = None
    is_special = old_mode is not None and not stat.S_ISREG(old_mode)
    if is_special or path.startswith(_OPEN_DESCRIPTORS) or not os.path.basename(path):
        with open(path, mode, **options) as file:
            yield file
        return
    if old_mode is not None and not os.access(path, os.W_OK):  # renaming would not mind
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)

    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".unihash-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, mode.replace("w", "x"), **options) as file:
            if old_mode is not None:
                os.chmod(temporary, stat.S_IMODE(old_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        if isinstance(error, OSError) and error.filename == temporary:
            raise OSError(error.errno, error.strerror, path) from None
        raise
