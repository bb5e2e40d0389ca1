from typing import Any, final

from numpy.typing import NDArray

CACHE_LINE: int

@final
class Buffer: ...

def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> NDArray[Any]: ...
