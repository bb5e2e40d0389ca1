from collections.abc import Callable
from enum import IntEnum
from typing import Any, final

from typing_extensions import Self

class Form(IntEnum):
    AS_INT = 0
    AS_TEXT = 1
    AS_BYTES = 2
    AS_ADDRESS = 3
    AS_OBJECT = 4

@final
class KeyView:
    def __new__(
        cls, form: Form, is_signed: bool, sample: bytes, decode: Callable[[bytes], Any]
    ) -> Self: ...
    @property
    def form(self) -> Form: ...
