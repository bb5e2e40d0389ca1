"""Where output may go, and the compression that its name asks for."""

import bz2
import gzip
import lzma
import os
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from unihash._base.checks import require
from unihash._storage.atomic import atomic_write


def check_output(output: str, inputs: Sequence[str], option: str = "--output") -> None:
    """Refuses, before any work, an output that would replace an input or cannot be written."""
    target = Path(os.path.realpath(output))
    if target.is_dir() or not os.path.basename(output):
        raise ValueError(f"{option} {output} is a folder: name a file")
    if not target.parent.is_dir() and not os.path.exists(output):
        raise ValueError(f"{option} {output}: the folder {target.parent} does not exist")
    for source in inputs:
        identity = os.stat(0 if source == "-" else source)
        for path in filter(Path.exists, [target, *target.parents]):
            if os.path.samestat(identity, path.stat()) and (path.is_file() or path.is_dir()):
                relation = "is the input" if path == target else "is in the input folder"
                raise ValueError(f"{option} {output} {relation}, which is never overwritten")
        # A link in the folder may lead out of it.
        if target.is_file() and os.path.isdir(source):
            links = (path for path in Path(source).rglob("*") if path.is_symlink())
            if any(os.path.realpath(link) == str(target) for link in links):
                raise ValueError(f"{option} {output} is an input, which is never overwritten")


@contextmanager
def packed_output(path: str, inner_suffix: str) -> Iterator[IO[bytes]]:
    """A file that is written whole or not at all, and compressed as its name says."""
    stem, suffix = os.path.splitext(os.path.basename(path))
    with atomic_write(path) as file, ExitStack() as stack:
        packer: Any = None
        match suffix.lower():
            case ".gz":
                packer = gzip.GzipFile("", "wb", 6, file, mtime=0)
            case ".bz2":
                packer = bz2.BZ2File(file, "wb")
            case ".xz":
                packer = lzma.LZMAFile(file, "wb")  # noqa: SIM115
            case ".zst":
                compressor = require("zstandard", "zstd").ZstdCompressor()
                packer = compressor.stream_writer(file, closefd=False)
            case ".zip":
                member = stem if os.path.splitext(stem)[1] else stem + inner_suffix
                archive = stack.enter_context(zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED))
                packer = archive.open(member, "w", force_zip64=True)
        yield stack.enter_context(packer) if packer else file
