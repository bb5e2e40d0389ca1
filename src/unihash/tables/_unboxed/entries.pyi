from collections.abc import Iterator
from typing import Any, final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

from unihash._base.arrays import Ints
from unihash.tables._unboxed.codecs import Codec
from unihash.tables._unboxed.core import UnboxedCore
from unihash.tables._unboxed.keys.view import KeyView

@final
class RecordCodec(Codec):
    def __new__(cls, view: KeyView, key_width: int, value_width: int) -> Self: ...

@final
class OrderedCore(UnboxedCore):
    def find(self, keys: Any, default: bytes | None = None) -> tuple[Ints, Any]: ...
    def row_of(self, record: bytes | None) -> bytes | None: ...
    def put(
        self, keys: Any, values: Any = None, steps: tuple[Any, ...] = (), reads_back: bool = False
    ) -> tuple[int, Ints, Any]: ...
    def discard(self, keys: Any) -> tuple[int, Any]: ...
    def iterate(self, backwards: bool) -> Iterator[tuple[bytes, bytes]]: ...
    def contents(self) -> tuple[NDArray[np.uint8], Ints | None, NDArray[np.uint8]]: ...
