"""TypedEntries: the ordered engine behind its codec, and the base class of its two containers."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash._base.checks import check_count, show
from unihash._base.limits import MAX_TABLE_KEYS
from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument
from unihash._inputs.errors import InputError
from unihash._inputs.unpacked import Mask
from unihash._storage.families import restore_family
from unihash._storage.state import State
from unihash.families import ByValue, HashFamily, IPTuple
from unihash.tables._unboxed.container import (
    SlotContainer,
    restored_slots,
    saved_slots,
    scheme_named,
)
from unihash.tables._unboxed.entries import OrderedCore, RecordCodec
from unihash.tables._unboxed.fields.column import TypedColumn
from unihash.tables._unboxed.fields.dtypes import field_described, field_for, field_of
from unihash.tables._unboxed.fields.field import Encoded, Field, Purpose, rows_in
from unihash.tables._unboxed.fields.schema import Schema
from unihash.tables._unboxed.fields.sources import Source, length_of, read_source
from unihash.tables._unboxed.keys.view import Form
from unihash.tables._unboxed.resizing import empty_slots

T = TypeVar("T")

KEYS = Purpose("the keys")
VALUES = Purpose("the values", is_key=False, stores=True)
_STAND_IN = field_for(np.int64, "dtype")  # for a dtype that is not yet known


class TypedEntries:
    """Keys with positions, and for a table their values. A field of None is not yet known."""

    def __init__(
        self,
        noun: str,
        fields: tuple[Field | None, ...],
        family: HashFamily | None,
        scheme: str = "cuckoo",
        seed: int | None = None,
        capacity: int = 0,
        state: State | None = None,
    ) -> None:
        self.fields, self.is_typed = fields, None not in fields
        self.keys = Schema(fields[0] or _STAND_IN, is_key=True)
        self.values = Schema(fields[-1] or _STAND_IN, is_key=False) if len(fields) == 2 else _NONE
        self.given_family = None if family is None else check_family_argument(family, ByValue())
        self.successor: dict[None, TypedEntries] = {}
        is_ip = self.keys.field.description == "ip"
        family = (IPTuple() if is_ip else ByValue()) if family is None else family
        self.view = self.keys.view_for(family)
        codec = RecordCodec(
            self.view, self.keys.width, self.values.width if len(fields) == 2 else 0
        )
        if state is None:
            capacity = check_count("capacity", capacity, MAX_TABLE_KEYS)
            kind, seed = codec.key_kind, resolve_seed(seed)
            array = empty_slots(scheme_named(scheme), kind, family, seed, capacity)
        else:
            array = restored_slots(state, scheme, codec.key_kind)
        self.core = OrderedCore()
        self.core._start(codec, array, state is not None and state.mapped, noun)

    def record_of(self, key: object) -> bytes | None:
        """None for a key that cannot be here."""
        try:
            return self.keys.record_of(key)
        except TypeError:
            return None

    def to_find(self, keys: Source, purpose: Purpose = KEYS) -> tuple[Any, Mask | None]:
        """The parts of the rows that could be here, and which those are if not all."""
        if self.fields[0] is None:
            return [np.empty((0, self.keys.width), np.uint8)], np.zeros(length_of(keys), np.bool_)
        return fitting(self.keys.field.encode(keys, purpose))

    def to_store(
        self, keys: Source, *, skips_nulls: bool, label: str = KEYS.label
    ) -> tuple[Any, Mask | None]:
        purpose = Purpose(label, stores=True, skips_nulls=skips_nulls)
        parts, chosen = self.to_find(keys, purpose)
        try:
            if self.fields[0] is not None:
                self.keys.check(parts)
        except UnicodeDecodeError as error:
            raise ValueError(f"{label} hold {show(error.object)}, which is not UTF-8") from None
        return parts, chosen

    def positions(self, keys: Source, purpose: Purpose = KEYS) -> Ints:
        parts, chosen = self.to_find(keys, purpose)
        return spread(self.core.find(parts)[0], chosen, -1)

    def delete(self, keys: Source) -> int:
        return self.core.discard(self.to_find(keys)[0])[0]

    def columns(self) -> tuple[TypedColumn, ...]:
        data, offsets, values = self.core.contents()
        keys = self.keys.column_of(data, offsets)
        return (keys, self.values.column_of(values)) if len(self.fields) == 2 else (keys,)


_NONE = Schema(_STAND_IN, is_key=False)


def fitting(encoded: Encoded) -> tuple[Any, Mask | None]:
    """The parts of the rows that fit, and which those are if not all."""
    parts, unfit = encoded
    if unfit is None:
        return parts, None
    rows = np.flatnonzero(~unfit)
    return [part[rows] for part in parts], ~unfit


def spread(answers: NDArray[Any], chosen: Mask | None, filler: Any) -> NDArray[Any]:
    """An answer for every row, from those for the `chosen` ones."""
    if chosen is None:
        return answers
    every = np.empty((len(chosen), *answers.shape[1:]), answers.dtype)
    every[...] = filler
    every[chosen] = answers
    return every


class TypedContainer(SlotContainer):
    _dtype_names: tuple[str, ...]
    _entries: TypedEntries
    _engine_attributes = frozenset({"_entries"})

    def _configure(
        self,
        family: HashFamily | None = None,
        scheme: str = "cuckoo",
        seed: int | None = None,
        capacity: int = 0,
        **dtypes: Any,
    ) -> None:
        given = [(name, dtypes[name]) for name in self._dtype_names]
        fields = tuple(None if dtype is None else field_for(dtype, name) for name, dtype in given)
        self._entries = TypedEntries(type(self).__name__, fields, family, scheme, seed, capacity)

    @property
    def _core(self) -> OrderedCore:
        return self._entries.core

    @property
    def scheme(self) -> str:
        """The name of the collision scheme."""
        return self._core._slot_array().scheme

    def _dtype(self, which: int) -> Any:
        field = self._entries.fields[which]
        return field and field.dtype

    def _options(self) -> dict[str, Any]:
        dtypes = {name: self._dtype(i) for i, name in enumerate(self._dtype_names)}
        family = self._entries.given_family
        return {"family": family, "seed": self.seed, "scheme": self.scheme, **dtypes}

    def _change(
        self, change: Callable[[TypedEntries], T], *data: Source, to_sum: bool = False
    ) -> T:
        """Runs a change that stores `data`, whose dtypes become ours if we have none yet."""
        entries = self._entries
        if entries.is_typed:
            return change(entries)
        entries.core._replace(lambda array: array)  # which refuses a mapped one
        fields = tuple(
            field or field_of(source, purpose, to_sum=to_sum and purpose is VALUES)
            for field, source, purpose in zip(entries.fields, data, (KEYS, VALUES), strict=False)
        )
        array = entries.core._slot_array()
        typed = TypedEntries(
            type(self).__name__,
            tuple(field or _blank_like(source) for field, source in zip(fields, data, strict=True)),
            entries.given_family,
            array.scheme,
            array.seed,
            array.capacity,
        )
        result = change(typed)
        if not len(typed.core):  # so the data said too little
            return result
        self._entries = entries.successor.setdefault(None, typed)  # another thread may come first
        return result if self._entries is typed else change(self._entries)

    def _change_one(
        self, change: Callable[[TypedEntries], T], *item: Any, to_sum: bool = False
    ) -> T:
        if (entries := self._entries).is_typed:
            return change(entries)
        return self._change(change, *(read_source([each], "items") for each in item), to_sum=to_sum)

    def __len__(self) -> int:
        return len(self._entries.core)

    def __contains__(self, key: object) -> bool:
        entries = self._entries
        return entries.record_of(key) in entries.core

    def home(self, key: Any) -> int:
        """Returns the home bucket of `key`, which a lookup reads first. The key may be absent."""
        entries = self._entries
        if entries.fields[0] is None:
            raise InputError("the type of the keys is not yet known: give a dtype, or store a key")
        return entries.core.home(entries.keys.storable(key))

    def _listed_keys(self, keys: Any) -> list[Any]:
        return rows_in(read_source(keys, "keys"))

    def _as_source(self) -> Source:
        return self._entries.columns()[0]._as_source()

    def _saved_state(self) -> Mapping[str, Any]:
        entries = self._entries
        return {
            "dtypes": [field and field.description for field in entries.fields],
            "scheme": self.scheme,
            "has_own_family": entries.given_family is not None,
            **saved_slots(entries.core._slot_array(), int_keys=entries.view.form == Form.AS_INT),
        }

    def _restore(self, state: State) -> None:
        described = state.field("dtypes", list)
        state.require(len(described) == len(self._dtype_names), "it has too many or too few dtypes")
        fields = tuple(None if each is None else field_described(each) for each in described)
        family, scheme = restore_family(state), state.field("scheme", str)
        entries = TypedEntries(self._kind, fields, family, scheme, state=state)
        state.require(entries.is_typed or not len(entries.core), "its keys have no dtype")
        if not state.field("has_own_family", bool) and fields[0] is None:
            entries.given_family = None
        self._entries = entries


def _blank_like(source: Source) -> Field:
    """Any field of the shape of data that has a column of nothing but nulls."""
    columns = getattr(source, "columns", None)
    if columns is None:
        return field_of(source, KEYS) or _STAND_IN
    names = getattr(source, "names", None) or [f"f{i}" for i in range(len(columns))]
    dtypes = {name: _blank_like(each).dtype for name, each in zip(names, columns, strict=True)}
    return field_for(dtypes, "dtype")
