from typing import final

from unihash._base.arrays import Floats, Ints
from unihash.dedupe._fields.vectors import FieldVectors

LEVELS: int

@final
class MergeTree:
    def __new__(
        cls, vectors: FieldVectors, first: Ints, second: Ints, scores: Floats
    ) -> MergeTree: ...
    @property
    def parents(self) -> Ints: ...
    @property
    def heights(self) -> Floats: ...
    def merge_level(self, level: int) -> None: ...
    def meeting_heights(self, first: Ints, second: Ints) -> Floats: ...
