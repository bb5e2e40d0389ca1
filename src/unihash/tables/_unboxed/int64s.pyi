from typing import Any

from unihash._base.arrays import Ints
from unihash._inputs.unpacked import Mask

def storable_array(numbers: Any, name: str) -> Ints: ...
def plain_ints(cells: list[Any]) -> tuple[Ints, Mask | None] | None: ...
