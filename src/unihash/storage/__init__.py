"""The one file format of everything that is saved. Only `FormatError` is public.

docs/file-format.md gives the layout. A class that is saved derives from `Saveable`.
"""

from unihash.storage._errors import FormatError

__all__ = ["FormatError"]
