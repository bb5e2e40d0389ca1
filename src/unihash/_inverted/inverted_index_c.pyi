from typing import Any, final

import numpy as np
from numpy.typing import NDArray

def write_lexicon(
    terms: list[bytes], postings_sizes: NDArray[Any], block_size: int
) -> tuple[NDArray[np.uint8], NDArray[np.uint8], NDArray[np.uint64]]: ...

@final
class Lexicon:
    def __new__(
        cls,
        text: NDArray[np.uint8],
        entries: NDArray[np.uint8],
        blocks: NDArray[np.uint64],
        block_size: int,
    ) -> Lexicon: ...
    def scan(self, prefix: bytes, whole: bool, terms: list[str] | None = None) -> list[int]: ...

def write_numbers(numbers: NDArray[np.uint64]) -> NDArray[np.uint8]: ...
def write_lists(
    members: NDArray[np.uint32], starts: NDArray[Any]
) -> tuple[NDArray[np.uint8], NDArray[np.int64]]: ...
def read_lists(code: NDArray[np.uint8], cuts: list[int], below: int) -> NDArray[np.uint32]: ...
