from typing import final

from typing_extensions import disjoint_base

@final
class CachedHashes: ...

@disjoint_base
class Scheme: ...
