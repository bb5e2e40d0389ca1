"""A list of plain Python values as arrays, from which any one is read without the others.

Ints that all fit int64, or floats, are one array of `numbers`. Anything else is `data`, cut at
`ends`: a byte that tells the type, then the value. docs/file-format.md lists the types.
"""

import struct

import numpy as np

from unihash._inputs.errors import described
from unihash._storage.errors import FormatError, damaged
from unihash._storage.everyday import UnknownEnumError, from_parts, to_parts
from unihash._storage.saveable import Originals
from unihash._storage.state import State

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from unihash._base.address cimport address_of
from unihash._base.cpython cimport PyErr_CheckSignals, PyUnicode_DecodeUTF8
from unihash._base.machine cimport read32


cdef enum:
    MAX_NESTING = 100

cdef object FLOAT = struct.Struct("<d")
cdef object LENGTH = struct.Struct("<I")
cdef tuple NUMPY_SCALARS = (
    np.integer, np.float16, np.float32, np.float64, np.bool_, np.str_, np.bytes_
)


def pack_values(list values not None, bint is_extended=False):
    """The entry for `values` in a `_saved_state`; TypeError names one that is no plain value.

    Plain are None, bool, int, float, str, bytes, everyday keys such as UUIDs and dates, and tuples,
    lists and dicts of plain values. NumPy's scalars come back as Python's. Everyday keys need
    revision 2, and `is_extended` says that the values need it for another reason.
    """
    types = set(map(type, values))
    if types == {float}:
        return {"numbers": np.array(values, np.float64)}
    if types == {int} and -2**63 <= min(values) and max(values) < 2**63:
        return {"numbers": np.array(values, np.int64)}
    pieces = [encode(value, 0, &is_extended) for value in values]
    ends = np.fromiter(map(len, pieces), np.uint64, len(pieces)).cumsum()
    data = np.frombuffer(b"".join(pieces), np.uint8).copy()  # NumPy asks for huge pages
    entry = {"data": data, "ends": ends.astype(np.uint32) if len(data) < 2**32 else ends}
    return entry | {"originals": Originals(values)} if is_extended else entry


def packed(list values not None, bint is_extended=False):
    """`values` in their packed form, which takes far less memory than the objects do."""
    entry = pack_values(values, is_extended)
    originals = {"originals": values} if "originals" in entry else {}
    return PackedValues(State("a packed list", 1, False, entry, originals))


def packed_in_order(list values not None, order):
    """`packed([values[i] for i in order])` for a permutation, and values that are no everyday keys.

    It moves bytes and not objects, which would miss the cache in each of the passes over them.
    """
    entry = pack_values(values)
    if "numbers" in entry:
        entry["numbers"] = entry["numbers"][order]
    else:
        ends = entry["ends"].astype(np.int64)
        lengths = np.diff(ends, prepend=0)[order]
        entry["data"] = gathered(entry["data"], ends[order] - lengths, lengths)
        entry["ends"] = lengths.cumsum().astype(entry["ends"].dtype)
    return PackedValues(State("a packed list", 1, False, entry, {}))


cdef object gathered(object data, const int64_t[::1] starts, const int64_t[::1] lengths):
    out = np.empty_like(data)
    cdef const uint8_t* source = <const uint8_t*>address_of(data)
    cdef uint8_t* target = <uint8_t*>address_of(out)
    cdef Py_ssize_t i
    for i in range(starts.shape[0]):
        memcpy(target, source + starts[i], lengths[i])
        target += lengths[i]
    return out


cdef bytes encode(object value, int depth, bint* is_extended):
    PyErr_CheckSignals()
    kind = type(value)
    if kind is str:
        return b"s" + value.encode("utf-8", "surrogatepass")
    if kind is bytes:
        return b"b" + value
    if kind is int:
        return b"i" + value.to_bytes(value.bit_length() // 8 + 1, "little", signed=True)
    if kind is float:
        return b"f" + FLOAT.pack(value)
    if kind is bool:
        return b"1" if value else b"0"
    if value is None:
        return b"n"
    if kind is tuple:
        return encode_members(b"t", value, depth, is_extended)
    if kind is list:
        return encode_members(b"l", value, depth, is_extended)
    if kind is dict:
        members = [part for item in value.items() for part in item]
        return encode_members(b"d", members, depth, is_extended)
    if isinstance(value, NUMPY_SCALARS) and not isinstance(value, np.timedelta64):
        return encode(value.item(), depth, is_extended)
    if (parts := to_parts(value)) is not None:
        is_extended[0] = True
        return encode_members(b"e", parts, depth, is_extended)
    raise TypeError(f"a file cannot store the {described(value)}")


cdef bytes encode_members(bytes tag, object members, int depth, bint* is_extended):
    if depth == MAX_NESTING:
        raise TypeError(f"a file cannot store values nested more than {MAX_NESTING} deep")
    pieces = [tag]
    for member in members:
        piece = encode(member, depth + 1, is_extended)
        if len(piece) >= 2**32:
            raise TypeError("a file cannot store a tuple, list or dict element of 4 GiB or more")
        pieces += LENGTH.pack(len(piece)), piece
    return b"".join(pieces)


cdef object decode(const uint8_t* piece, size_t size, int depth):
    """Raises TypeError, ValueError or OverflowError for any bytes that spell no value."""
    if size == 0:
        raise ValueError("it is empty")
    cdef uint8_t tag = piece[0]
    piece += 1
    size -= 1
    if tag == b"s":
        return PyUnicode_DecodeUTF8(<const char*>piece, size, "surrogatepass")
    if tag == b"b":
        return piece[:size]
    if tag == b"i":
        return int.from_bytes(piece[:size], "little", signed=True)
    if tag == b"f" and size == 8:
        return FLOAT.unpack(piece[:size])[0]
    if tag in b"01n" and size == 0:
        return None if tag == b"n" else tag == b"1"
    if tag not in b"tlde" or depth == MAX_NESTING:
        raise ValueError("its type is unknown")
    members = decode_members(piece, size, depth + 1)
    if tag == b"e":
        return from_parts(members)
    if tag == b"d":
        return dict(zip(members[::2], members[1::2], strict=True))
    return tuple(members) if tag == b"t" else members


cdef list decode_members(const uint8_t* pieces, size_t size, int depth):
    cdef size_t length
    members = []
    while size:
        if size < 4 or read32(pieces) > size - 4:
            raise ValueError("an element runs past the end of its container")
        length = read32(pieces)
        members.append(decode(pieces + 4, length, depth))
        pieces += 4 + length
        size -= 4 + length
    return members


@cython.final
cdef class PackedValues:
    """What `pack_values` packed, decoded on demand. A damaged value raises FormatError."""

    def __cinit__(self, state):
        self.source = state.source
        if "numbers" in state:
            if state.field("numbers", np.ndarray).dtype == np.float64:
                each = state.array("numbers", np.float64)
                self.floats = <const double*>address_of(each)
            else:
                each = state.array("numbers", np.int64)
                self.ints = <const int64_t*>address_of(each)
            self.arrays = {"numbers": each}
        else:
            data = state.array("data", np.uint8)
            self.data, self.data_size = <const uint8_t*>address_of(data), len(data)
            if len(data) < 2**32:
                each = state.array("ends", np.uint32)
                self.narrow_ends = <const uint32_t*>address_of(each)
            else:
                each = state.array("ends", np.uint64)
                self.wide_ends = <const uint64_t*>address_of(each)
            self.arrays = {"data": data, "ends": each}
        self.count = len(each)
        self.originals = state.pickled("originals")
        self.is_extended = self.originals is not None or state.revision >= Originals.REVISION

    def __len__(self):
        return self.count

    def __getitem__(self, Py_ssize_t index):
        if not 0 <= index < self.count:
            raise IndexError(index)
        return self.at(index)

    cdef object at(self, Py_ssize_t index):
        cdef uint64_t start, stop
        if self.originals is not None:
            with cython.boundscheck(True):
                return self.originals[index]
        if self.ints:
            return self.ints[index]
        if self.floats:
            return self.floats[index]
        start, stop = start_of(self, index), start_of(self, index + 1)
        try:
            if not start < stop <= self.data_size:
                raise ValueError("it lies outside the data")
            return decode(self.data + start, stop - start, 0)
        except UnknownEnumError as error:
            raise FormatError(f"{self.source} holds {error}") from None
        except (TypeError, ValueError, OverflowError) as error:
            raise damaged(self.source, f"value {index} cannot be read ({error})") from None

    def __iter__(self):
        return map(self.__getitem__, range(self.count))

    @property
    def nbytes(self):
        return sum([array.nbytes for array in self.arrays.values()])

    def entry(self):
        """What `pack_values` gave."""
        if self.is_extended and "data" in self.arrays:
            return self.arrays | {"originals": Originals(self.tolist())}
        return self.arrays

    def tolist(self):
        return self.arrays["numbers"].tolist() if "numbers" in self.arrays else list(self)
