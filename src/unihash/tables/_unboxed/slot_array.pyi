from typing import Any, ClassVar

from numpy.typing import NDArray
from typing_extensions import Self, disjoint_base

from unihash.families import HashFamily
from unihash.tables._growth import RehashPolicy
from unihash.tables._unboxed.keys.kind import KeyKind

@disjoint_base
class SlotArray:
    scheme: ClassVar[str]
    max_load: ClassVar[float]
    bucket_size: ClassVar[int]
    functions: ClassVar[int]
    clusters: ClassVar[bool]
    size: int
    version: int
    rehash_policy: RehashPolicy
    def __new__(
        cls,
        keys: KeyKind,
        family: HashFamily,
        seed: int,
        draw: int,
        buckets: int,
        arrays: dict[str, NDArray[Any]] | None = None,
        overflow: dict[int, int] | None = None,
    ) -> Self: ...
    def __init__(self, *args: Any) -> None: ...
    @classmethod
    def shapes(cls, buckets: int) -> dict[str, tuple[Any, tuple[int, ...]]]: ...
    @property
    def keys(self) -> KeyKind: ...
    @property
    def family(self) -> HashFamily: ...
    @property
    def seed(self) -> int: ...
    @property
    def draw(self) -> int: ...
    @property
    def buckets(self) -> int: ...
    @property
    def slot_count(self) -> int: ...
    @property
    def start(self) -> int: ...
    @property
    def capacity(self) -> int: ...
    @property
    def misplaced(self) -> int: ...
    @property
    def fingerprint(self) -> int: ...
    @property
    def arrays(self) -> dict[str, NDArray[Any]]: ...
    @property
    def overflow(self) -> dict[int, int]: ...
    @property
    def nbytes(self) -> int: ...
    def sibling(
        self,
        draw: int,
        buckets: int,
        arrays: dict[str, NDArray[Any]] | None = None,
        overflow: dict[int, int] | None = None,
    ) -> Self: ...
    def trimmed(self) -> SlotArray: ...
    def check(self) -> None: ...
