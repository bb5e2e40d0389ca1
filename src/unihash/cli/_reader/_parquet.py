"""A Parquet file, through pyarrow."""

import io
from collections.abc import Iterator
from typing import Any

from unihash._base.checks import require
from unihash._inputs.arrow import read_arrow
from unihash._inputs.column import of_contents
from unihash.cli._reader import _limits
from unihash.cli._reader._options import ReadOptions
from unihash.cli._reader._sheet import Sheet, cell_text
from unihash.cli._reader._sources import ParquetSource

_ROWS_A_BATCH = 2**12


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1\x15")


def read_parquet(data: bytes, name: str, options: ReadOptions) -> Sheet:
    arrow, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        count = file.metadata.num_rows
        _limits.check_shape(name, count, file.metadata.num_columns)
        rows: list[list[str]] = []
        batches, size = [], 0
        for batch in file.iter_batches(_ROWS_A_BATCH):
            options.report(f"reading {name}", len(rows), count)
            _limits.check_size(name, nbytes=(size := size + batch.nbytes), rows=count)
            batches.append(batch)
            rows += [list(map(cell_text, row)) for row in _rows(batch, arrow)]
        table = arrow.Table.from_batches(batches, file.schema_arrow)
    except (arrow.ArrowException, OSError) as error:
        raise ValueError(f"{name} is a truncated or damaged Parquet file: {error}") from None
    kinds = table.schema.types
    return Sheet(
        name,
        table.column_names,
        rows,
        range(1, len(rows) + 1),
        has_header=True,
        sources=[ParquetSource(table)],
        values=lambda: _rows(table, arrow),
        nested=frozenset(i for i, kind in enumerate(kinds) if arrow.types.is_struct(kind)),
    )


def _rows(batch: Any, arrow: Any) -> Iterator[tuple[Any, ...]]:
    return zip(*(_values(column, arrow) for column in batch.columns), strict=True)


def _values(column: Any, arrow: Any) -> list[Any]:
    try:
        values = of_contents(read_arrow(column, maps_as_pairs=True)).tolist()
    except (ValueError, OverflowError):  # a time that Python cannot hold
        if not arrow.types.is_temporal(column.type):
            raise
        if len(column) == 1:
            return list(column.cast(arrow.string()).to_pylist())
        # In halves, so that the other rows are read as they would be without it.
        middle = len(column) // 2
        return _values(column[:middle], arrow) + _values(column[middle:], arrow)
    if arrow.types.is_floating(column.type):  # pandas writes a gap as NaN
        return [None if value != value else value for value in values]
    return values
