"""Writes Parquet, with the input's own schema if it was Parquet too."""

from typing import IO, Any

from unihash._base.checks import require
from unihash.cli._reader._sheet import cell_text, distinct_names
from unihash.cli._reader._sources import ParquetSource
from unihash.cli._writer._rows import OutputRows


def write_parquet(rows: OutputRows, file: IO[bytes]) -> None:
    arrow, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
    sources = rows.sheet.sources
    tables = [source.table for source in sources if isinstance(source, ParquetSource)]
    if tables and len(tables) == len(sources) and all(t.schema == tables[0].schema for t in tables):
        table = arrow.concat_tables(tables).take(arrow.array(rows.kept, arrow.int64()))
        added = list(map(rows.added, rows.positions()))
        for i, name in enumerate(rows.new_names):
            table = table.append_column(name, _array(arrow, [cells[i] for cells in added]))
    else:
        values = list(rows.values(rows.added))
        columns = [_array(arrow, [row[i] for row in values]) for i in range(len(rows.header))]
        table = arrow.table(columns, distinct_names(rows.header))
    buffer = arrow.BufferOutputStream()
    parquet.write_table(table, buffer)
    file.write(buffer.getvalue())


def _array(arrow: Any, values: list[Any]) -> Any:
    """A column of one type, or of text where the values have none in common."""
    try:
        return arrow.array(values)
    except (arrow.ArrowException, OverflowError, TypeError):
        return arrow.array([None if value is None else cell_text(value) for value in values])
