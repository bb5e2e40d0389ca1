from typing import Any

from unihash._inputs.strings import Strings
from unihash._inputs.unpacked import Mask

def as_strings(cells: list[Any]) -> tuple[Strings, Mask | None]: ...
