"""`unihash.load`: from the kind in a file's header to its class."""

import os
import stat
from typing import Any

import unihash
from unihash._base.checks import show
from unihash._base.exports import exported
from unihash._storage import file_format
from unihash._storage.atomic import PathLike
from unihash._storage.errors import FormatError, newer
from unihash._storage.saveable import restore

__all__ = ["load"]

_KINDS = (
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
def load(path: PathLike, *, mmap: bool = False) -> Any:
    """Loads the object that `save` wrote to `path`. Loading runs no code from the file.

    Args:
        path: The file to read.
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
    source = os.fsdecode(path)
    mode = os.stat(source).st_mode
    if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)):  # opening a pipe could wait for ever
        raise FormatError(f"{source} is not a regular file")
    with open(source, "rb") as file:
        contents = file_format.read(file, source, mapped=mmap)
    if contents.kind not in _KINDS:
        raise newer(source, f"it holds the unknown kind {show(contents.kind)}")
    kind = getattr(unihash, contents.kind)
    loaded = kind.__new__(kind)
    restore(loaded, contents, source, mapped=bool(mmap), pickled={})
    return loaded
