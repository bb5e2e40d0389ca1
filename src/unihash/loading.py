"""`unihash.load`: from the kind in a file's header to its class."""

import io
import os
import stat
from typing import IO, Any

import unihash
from unihash._base.checks import show
from unihash._base.exports import exported
from unihash._base.limits import check_memory
from unihash._storage import file_format
from unihash._storage.atomic import PathLike, is_file
from unihash._storage.errors import FormatError, newer
from unihash._storage.saveable import restore

__all__ = ["load"]

_CHUNK = 2**24
_KINDS = (
    "ArraySet",
    "ArrayTable",
    "BloomFilter",
    "CosineIndex",
    "EuclideanIndex",
    "IntTable",
    "InvertedIndex",
    "MinHashIndex",
    "MinimalPerfectHash",
    "PerfectMap",
    "SimHashIndex",
    "StrTable",
)


@exported()
def load(path: PathLike | IO[bytes], *, mmap: bool = False) -> Any:
    """Loads the object that `save` wrote to `path`. Loading runs no code from the file.

    Args:
        path: The file to read, or an open binary file, which is read from its position to its end.
        mmap: Whether to memory-map the arrays instead of reading them, so that processes share
            their pages. The object is then read-only. The arrays' checksum is not verified, so a
            damaged file can give wrong answers.

    Raises:
        FormatError: The file is cut short, damaged, from a newer release or not a unihash file.
    """
    if mmap not in (False, True, None, "r", "readonly"):  # NumPy's names for what True does
        raise ValueError(
            f"mmap must be True or False, not {show(mmap)}: a mapped file is read-only, so to "
            "change the object, load it without mmap and save it again"
        )
    source, contents = _read_file(path, mmap) if is_file(path, "read") else _read_path(path, mmap)
    if contents.kind not in _KINDS:
        raise newer(source, f"it holds the unknown kind {show(contents.kind)}")
    kind = getattr(unihash, contents.kind)
    loaded = kind.__new__(kind)
    restore(loaded, contents, source, mapped=bool(mmap), pickled={})
    return loaded


def _read_path(path: Any, mmap: bool) -> tuple[str, file_format.Contents]:
    source = os.fsdecode(path)
    mode = os.stat(source).st_mode
    if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)):  # opening a pipe could wait for ever
        raise FormatError(f"{source} is not a regular file")
    with open(source, "rb") as file:
        return source, file_format.read(file, source, mapped=mmap)


def _read_file(file: Any, mmap: bool) -> tuple[str, file_format.Contents]:
    source = name if isinstance(name := getattr(file, "name", None), str) else "the file"
    # A GzipFile has a descriptor too, but of other bytes than it reads.
    is_on_disk = isinstance(getattr(file, "raw", file), io.FileIO) and file.seekable()
    if (is_on_disk or (type(file) is io.BytesIO and not mmap)) and file.tell() == 0:
        return source, file_format.read(file, source, mapped=mmap)
    if mmap:
        raise ValueError("mmap=True needs a path, or a plain file on disk that is at its start")
    copy = io.BytesIO()
    while chunk := file.read(_CHUNK if copy.tell() else len(file_format.MAGIC)):
        check_memory(f"loading {source}", 2 * (copy.tell() + len(chunk)))
        if copy.write(chunk) == copy.tell() and not file_format.MAGIC.startswith(chunk):
            break  # a stream of something else may never end
    return source, file_format.read(copy, source, mapped=False)
