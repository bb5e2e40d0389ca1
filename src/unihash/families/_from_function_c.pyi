from typing import Any, final

from typing_extensions import disjoint_base

from unihash._hashing.function import HashFunction

def open_capsule(capsule: Any) -> tuple[int, str]: ...

@disjoint_base
class ByteHashFunction(HashFunction): ...

@final
class ForeignFunction(ByteHashFunction):
    def __init__(
        self,
        name: str,
        buckets: int,
        function: Any,
        seed: int | None,
        address: int = 0,
        takes_words: bool = False,
        bits: int = 64,
        shortcut: int = 0,
    ) -> None: ...
