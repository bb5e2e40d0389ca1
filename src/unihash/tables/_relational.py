"""`factorize`, `isin` and `join`: one call each on a table that is built and thrown away."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash._base.checks import show
from unihash._base.exports import exported
from unihash._inputs.column import of_contents
from unihash._inputs.strings import Strings
from unihash._inputs.unpacked import Unpacked
from unihash.tables._int_table import IntTable
from unihash.tables._relational_c import pair_rows
from unihash.tables._str_table import StrTable
from unihash.tables._unboxed.fields.column import TypedColumn
from unihash.tables._unboxed.fields.dtypes import field_of
from unihash.tables._unboxed.fields.field import Field, Purpose, bytes_of
from unihash.tables._unboxed.fields.sources import Source, length_of, read_source, without_names
from unihash.tables._unboxed.keys.string import into_strings
from unihash.tables._unboxed.typed import TypedEntries, fitting, spread

_FIRST_CAPACITY = 4096  # a few keys then nearly all lie in their first bucket
_HOWS = "inner", "left", "outer"


@exported()
def factorize(keys: Any) -> tuple[Ints, Any]:
    """Numbers the distinct keys of one or several columns from 0, in order of first appearance.

    It returns `(codes, uniques)`, where `uniques[codes[i]]` equals row `i`. A row with a null has
    the code -1. `uniques` is what `ArraySet.to_array` gives, but narrow ints and bools are int64.
    """
    source = read_source(keys, "keys")
    if _holds_strings(source):  # which may be str and bytes together
        strings = StrTable(capacity=min(length_of(source), _FIRST_CAPACITY))
        return strings.factorize(of_contents(source)), into_strings(strings._slot_array())  # type: ignore
    numbering = _numbered(source, "the keys")
    uniques = numbering.uniques()
    is_ints = isinstance(uniques, np.ndarray) and uniques.ndim == 1 and uniques.dtype.kind in "biu"
    if is_ints and uniques.itemsize < 8:
        uniques = uniques.astype(np.int64)
    return numbering.codes, uniques


@exported()
def isin(keys: Any, among: Any) -> NDArray[np.bool_]:
    """Returns a bool array that tells whether each row of `keys` is a row of `among`.

    Both are one column or several, of any dtypes. A row with a null is in nothing.
    """
    source = read_source(keys, "keys")
    return _numbered(read_source(among, "among"), "among").contains(source, "the keys")


@exported()
def join(left: Any, right: Any, how: str = "inner") -> tuple[Ints, Ints]:
    """Returns the pairs of rows with equal keys, as an array of left rows and one of right rows.

    The pairs are ordered by left row and then by right row. Columns are matched by position, and a
    row with a null has no partner.

    Args:
        left: The keys of one side, as one column or several.
        right: Those of the other.
        how: With "left", a left row without a partner comes once, with the right row -1. With
            "outer", the right rows without a partner then follow, with the left row -1.

    Raises:
        MemoryError: The result would not fit in memory. It is raised before that is allocated.
    """
    if not isinstance(how, str) or how not in _HOWS:
        raise ValueError(f"how must be one of {', '.join(map(repr, _HOWS))}, not {show(how)}")
    ours, theirs = (
        without_names(read_source(left, "left")),
        without_names(read_source(right, "right")),
    )
    if length_of(theirs) <= 2 * length_of(ours):
        numbering = _numbered(theirs, "the right keys")
        left_codes, right_codes = numbering.find(ours, "the left keys"), numbering.codes
    else:
        numbering = _numbered(ours, "the left keys")
        left_codes, right_codes = numbering.codes, numbering.find(theirs, "the right keys")
    return pair_rows(left_codes, right_codes, len(numbering), how != "inner", how == "outer")


def _holds_strings(source: Source) -> bool:
    if not isinstance(source, Unpacked):
        return False
    if isinstance(source.data, list):
        return isinstance(next((key for key in source.data if key is not None), None), str | bytes)
    return isinstance(source.data, Strings)


def _numbered(keys: Source, label: str) -> "_WordNumbering | _RecordNumbering":
    field, capacity = field_of(keys, Purpose(label)), min(length_of(keys), _FIRST_CAPACITY)
    if field is not None and [leaf.width for leaf in field.leaves] in ([1], [2], [4], [8]):
        return _WordNumbering(field, keys, label, capacity)
    return _RecordNumbering(field, keys, label, capacity)


class _RecordNumbering:
    """The `codes` of some keys."""

    def __init__(self, field: Field | None, keys: Source, label: str, capacity: int) -> None:
        self._entries = TypedEntries("table", (field,), None, capacity=capacity)
        parts, chosen = self._entries.to_store(keys, skips_nulls=True, label=label)
        self.codes: Ints = spread(self._entries.core.put(parts)[1], chosen, -1)

    def __len__(self) -> int:
        return len(self._entries.core)

    def find(self, keys: Source, label: str) -> Ints:
        return self._entries.positions(keys, Purpose(label))

    def contains(self, keys: Source, label: str) -> NDArray[np.bool_]:
        return self.find(keys, label) >= 0

    def uniques(self) -> Any:
        return self._entries.columns()[0]._for_users()


class _WordNumbering:
    """The same for keys of up to 8 bytes, which are faster as their own words."""

    def __init__(self, field: Field, keys: Source, label: str, capacity: int) -> None:
        self._field, self._table = field, IntTable(capacity=capacity)
        words, chosen = self._words(keys, Purpose(label, stores=True, skips_nulls=True))
        self.codes: Ints = spread(self._table.factorize(words), chosen, -1)

    def _words(self, keys: Source, purpose: Purpose) -> tuple[NDArray[Any], Any]:
        [part], chosen = fitting(self._field.encode(keys, purpose))
        return part.view(f"i{part.shape[1]}")[:, 0], chosen

    def __len__(self) -> int:
        return len(self._table)

    def find(self, keys: Source, label: str) -> Ints:
        words, chosen = self._words(keys, Purpose(label))
        return spread(self._table.get_many(words, -1), chosen, -1)

    def contains(self, keys: Source, label: str) -> NDArray[np.bool_]:
        words, chosen = self._words(keys, Purpose(label))
        return spread(self._table.contains_many(words), chosen, False)

    def uniques(self) -> Any:
        words, codes = self._table.to_arrays()
        ordered = np.empty(len(words), f"i{self._field.leaves[0].width}")
        ordered[codes] = words
        return TypedColumn(self._field, [bytes_of(ordered)], is_key=True)._for_users()
