from typing import final

from typing_extensions import disjoint_base

from unihash.tables._unboxed.keys.kind import KeyKind

@disjoint_base
class Codec:
    @property
    def key_kind(self) -> KeyKind: ...

@final
class Int64Codec(Codec): ...

@final
class StringCodec(Codec): ...
