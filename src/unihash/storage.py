"""The error of saved files. docs/file-format.md specifies their format."""

from unihash._storage.errors import FormatError

__all__ = ["FormatError"]
