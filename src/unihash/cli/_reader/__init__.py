"""The one reader of users' files. What it guesses it says, and what it cannot tell it refuses."""

from unihash.cli._reader._inputs import expand, read_sheet
from unihash.cli._reader._keys import KeyColumn, KeyType, read_keys
from unihash.cli._reader._options import InputFormat
from unihash.cli._reader._sheet import Sheet

__all__ = ["InputFormat", "KeyColumn", "KeyType", "Sheet", "expand", "read_keys", "read_sheet"]
