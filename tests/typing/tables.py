"""A type checker sees a table as it sees a dict. `make lint` runs mypy on this file."""

from collections.abc import MutableMapping

from typing_extensions import assert_type

from unihash import CuckooTable

table = CuckooTable[str, int]()
mapping: MutableMapping[str, int] = table

assert_type(CuckooTable({"a": 1}), CuckooTable[str, int])
assert_type(table["a"], int)
assert_type(table.get("a"), int | None)
assert_type(table.pop("a", None), int | None)
assert_type(table.setdefault("a", 1), int)
assert_type(table.popitem(), tuple[str, int])
assert_type(list(table), list[str])
assert_type(list(table.values()), list[int])
assert_type(list(reversed(table.items())), list[tuple[str, int]])
assert_type(table.get_many(["a"]), list[int])
assert_type(table.to_dict(), dict[str, int])
assert_type(table.nbytes, int)
assert_type(table.copy() | {"b": 2}, CuckooTable[str, int])

# Strict mypy reports an ignore that is not needed, so these must stay errors.
table[1] = 1  # type: ignore[index]
table["a"] = "b"  # type: ignore[assignment]
CuckooTable(stash="four")  # type: ignore[arg-type]
