from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from unihash._hashing.family import HashFamily

HAS_FAST_INT_PATH: bool

class BrokenFamilyError(TypeError, ValueError): ...

@disjoint_base
class HashFunction:
    _recipe: tuple[Any, ...]
    def __init__(self, name: str, buckets: int) -> None: ...
    @property
    def buckets(self) -> int: ...
    def __call__(self, key: Any) -> int: ...
    def many(self, keys: Iterable[Any]) -> NDArray[np.uint64]: ...

def check_buckets(buckets: int) -> int: ...
def draw_compiled(family: HashFamily, buckets: int, seed: int) -> HashFunction: ...
