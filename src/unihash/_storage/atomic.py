"""Writing a file so that a failure leaves the old one whole."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterator
from typing import IO, Any

PathLike = str | os.PathLike[str]

# These may lead to a regular file, but whoever opened it would not see one that took its name.
_OPEN_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")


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
