from typing import final

from unihash._storage.ids import Ids
from unihash.similarity._engine.hits import Hits, Job
from unihash.similarity._engine.metrics import Metric
from unihash.similarity._engine.rows import Rows
from unihash.similarity._engine.search import Search
from unihash.similarity._engine.segment import Scan, Segment

@final
class Usage:
    queries: int
    candidates: int
    def note(self, search: Search, queries: int) -> None: ...

@final
class Snapshot:
    @property
    def metric(self) -> Metric: ...
    @property
    def ids(self) -> Ids: ...
    @property
    def rows(self) -> Rows: ...
    @property
    def used(self) -> int: ...
    @property
    def segments(self) -> list[Segment | Scan]: ...
    @property
    def usage(self) -> Usage: ...
    def query(self, job: Job, queries: Rows, limit: int | None) -> Hits: ...
    def query_newest(self, search: Search) -> None: ...
