"""What the user has said about an input."""

import enum
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

import attrs

T = TypeVar("T")

_STEPS_BETWEEN_REPORTS = 2**13


class InputFormat(str, enum.Enum):
    AUTO = "auto"
    LINES = "lines"
    CSV = "csv"
    TSV = "tsv"
    JSONL = "jsonl"


@attrs.frozen(kw_only=True)
class ReadOptions:
    """`columns` will be selected. They are evidence of a table, and of which row is its header."""

    columns: Sequence[str] = ()
    input_format: InputFormat = InputFormat.AUTO
    encoding: str | None = None
    header: bool | None = None
    sheet: str | None = None
    report: Callable[[str, float, float], None] = lambda step, done, total: None

    def reported(self, name: str, steps: Iterable[T], total: int) -> Iterator[T]:
        for done, step in enumerate(steps):
            if done % _STEPS_BETWEEN_REPORTS == 0:
                self.report(f"reading {name}", done, total)
            yield step
