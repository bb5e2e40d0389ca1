"""Writing a file so that a failure leaves the old one whole."""

import contextlib
import os
import stat
from collections.abc import Iterator
from typing import IO, Any

PathLike = str | os.PathLike[str]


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
    if not os.path.basename(path) or (old_mode is not None and not stat.S_ISREG(old_mode)):
        with open(path, mode, **options) as file:
            yield file
        return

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
