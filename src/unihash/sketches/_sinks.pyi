from typing import final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

from unihash._text.shingle_hasher import Sink

LANES: int
MAX_WORDS: int

@final
class MinHashSink(Sink):
    def __new__(
        cls, multipliers: bytes, signatures: NDArray[np.uint32] | bytearray, size: int
    ) -> Self: ...

@final
class SimHashSink(Sink):
    def __new__(
        cls,
        fingerprints: NDArray[np.uint64],
        empty: NDArray[np.bool_],
        first_row: int,
    ) -> Self: ...
    @property
    def doubts(self) -> list[tuple[int, int, int]]: ...

def feature_word(hash: int, word: int) -> int: ...
