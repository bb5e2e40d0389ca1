"""Column: a batch of keys as compiled loops read it, whatever container it came in."""

from datetime import date

import numpy as np

from unihash._base import limits
from unihash._inputs.cells import is_arrow_scalar, may_be_wrapped, unwrapped
from unihash._inputs.containers import as_list, unpack
from unihash._inputs.objects import to_objects
from unihash._inputs.strings import cut_at
from unihash._inputs.unpacked import Times, Unpacked, with_none

cimport cython
from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from unihash._base.address cimport address_of
from unihash._base.buffer cimport Buffer
from unihash._base.cpython cimport (
    Py_INCREF,
    PyList_GET_ITEM,
    PyList_New,
    PyList_SET_ITEM,
    PyObject,
)
from unihash._base.machine cimport prefetch_object
from unihash._base.utf8 cimport encode
from unihash._inputs.strings cimport Strings


cdef enum:
    AHEAD = 64  # objects between fetching one and reading it

cdef object NDARRAY = np.ndarray, INT64 = np.dtype(np.int64), UINT64 = np.dtype(np.uint64)


@cython.final
@cython.no_gc_clear
cdef class Column:
    """64-bit ints, strings in place, or a list of objects that is the column's own.

    Its rows read as those of a plain list would, and a null as None.
    """

    def __len__(self):
        return self.length

    def __getitem__(self, Py_ssize_t row):
        if not 0 <= row < <Py_ssize_t>self.length:
            raise IndexError(row)
        return self.cell(row)

    def __iter__(self):
        return iter(self.tolist())

    @property
    def ints(self):
        """An int64 or uint64 array, whose null rows hold anything; or None for other columns."""
        if not self.holds_ints or isinstance(self.owner, NDARRAY):
            return self.owner if self.holds_ints else None
        whole = (<Column>self.owner).ints
        start = self.words - <const uint64_t*>address_of(whole)
        return whole[start:start + self.length]

    @property
    def has_only_ints(self):
        if self.objects is None:
            return not self.length or (self.holds_ints and self.is_null == NULL)
        for key in self.objects:
            if type(key) is not int:
                return False
        return True

    def tolist(self):
        """The rows as objects. Do not change the list while the column is in use."""
        if self.objects is not None:
            return self.objects
        limits.check_list("values", self.length)
        if self.holds_ints and self.is_null == NULL:
            return self.ints.tolist()
        return [self.cell(row) for row in range(self.length)]

    cdef object cell(self, size_t row):
        if self.objects is not None:
            return self.objects[row]
        if self.is_null and self.is_null[row]:
            return None
        if self.holds_ints:
            return <object><int64_t>self.words[row] if self.is_signed else <object>self.words[row]
        return self.strings.cell(self.first_string + row)

    cdef Column part(self, size_t start, size_t stop):
        """Some rows, without a copy of their buffers."""
        if self.objects is not None:
            return of_objects(self.objects[start:stop], True)
        cdef Column part = Column.__new__(Column)
        part.length, part.owner, part.number_type = stop - start, self, self.number_type
        part.holds_ints, part.is_signed = self.holds_ints, self.is_signed
        if self.holds_ints:
            part.words = self.words + start
        else:
            part.strings, part.first_string = self.strings, self.first_string + start
        if self.is_null:
            part.nulls, part.is_null = self.nulls[start:stop], self.is_null + start
        return part


@cython.final
cdef class Stretches:
    """A batch of keys, a few at a time, so that each is read while it is in cache."""

    def __cinit__(self, container, str name, bint keeps_nulls=True):
        is_list = type(container) is list
        self.source = container if is_list else read_column(container, name, keeps_nulls)
        self.times = None if is_list else (<Column>self.source).times
        self.name, self.keeps_nulls, self.length = name, keeps_nulls, len(self.source)

    cdef Column take_column(self, size_t count):
        """The next `count` rows, or fewer at the end."""
        cdef size_t start = self.position
        cdef Column part
        self.position = min(start + count, self.length)
        if type(self.source) is list:
            part = of_list(self.source, start, self.position, self.keeps_nulls)
            if <size_t>len(self.source) != self.length or part.length != self.position - start:
                raise RuntimeError(f"the list of {self.name} changed size during the call")
        else:
            part = (<Column>self.source).part(start, self.position)
        part.first_row = start
        return part

    cdef list take(self, size_t count):
        """The same as objects, in a list of their own."""
        return self.take_column(count).tolist()


cpdef Column read_column(object container, str name="keys", bint keeps_nulls=False):
    """All of a container. `name` is that of the argument, for errors.

    With `keeps_nulls`, `pd.NA` and its like stay themselves in a plain iterable, as dict has it.
    """
    if type(container) is Column:
        return <Column>container
    if type(container) is list:
        return of_list(container, 0, len(container), keeps_nulls)
    if type(container) is NDARRAY and (column := of_plain_array(container)) is not None:
        return column
    contents = unpack(container, name)
    if contents is None:
        return of_objects(as_list(container, name), keeps_nulls)
    cdef Column whole = of_contents(contents)
    if isinstance(container, NDARRAY) and (fields := container.dtype.fields):
        if any([field[0].kind in "mM" for field in fields.values()]):
            whole.times = whole.objects
    return whole


def read_cells(container, str name, bint keeps_nulls=False):
    """The rows of a column, as a new list of objects."""
    cdef Column column = read_column(container, name, keeps_nulls)
    if column.objects is None:
        return column.tolist()
    return column.objects[:] if column is container else column.objects


def of_contents(contents):
    """The column of what `unpack` has found."""
    if isinstance(contents, Unpacked):
        if isinstance(contents.data, Times):
            return of_times(contents)
        return of_values(contents.data, contents.nulls)
    rows = rows_of(contents)
    return of_objects([None if row is None else row.tolist() for row in rows])


def rows_of(list chunks):
    """A Column, or None, for each row of a list column."""
    cdef Column members
    cdef const int64_t* offsets
    cdef Py_ssize_t row
    rows = []
    for chunk in chunks:
        members, offsets = of_contents(chunk.members), <const int64_t*>address_of(chunk.offsets)
        parts = [
            members.part(offsets[row], offsets[row + 1]) for row in range(len(chunk.offsets) - 1)
        ]
        rows += with_none(parts, chunk.nulls)
    return rows


cdef inline bint is_plain(object cell) noexcept:
    """Whether it is one of the common types, which need no closer look."""
    return (
        type(cell) is str or type(cell) is int or type(cell) is tuple
        or type(cell) is list or type(cell) is float or type(cell) is bytes
    )


cdef Column of_list(list given, Py_ssize_t start, Py_ssize_t stop, bint keeps_nulls):
    """Copies and looks in one pass, as each object may be a cache miss."""
    cdef Column column = Column.__new__(Column)
    cdef Py_ssize_t row, count = stop - start
    cdef list objects = PyList_New(count)
    cdef PyObject* cell
    cdef bint all_plain = True
    if len(given) < stop:  # the allocation has run a collection, and that some code
        return of_objects(given[start:], keeps_nulls)
    for row in range(start, stop):
        if row + AHEAD < len(given):
            prefetch_object(PyList_GET_ITEM(given, row + AHEAD))
        cell = PyList_GET_ITEM(given, row)
        Py_INCREF(<object>cell)
        PyList_SET_ITEM(objects, row - start, <object>cell)
        all_plain &= is_plain(<object>cell)
    column.objects, column.length = objects, count
    return column if all_plain else of_objects(objects, keeps_nulls)


cdef Column of_objects(list objects, bint keeps_nulls=False, dict is_wrapped=None):
    """`is_wrapped` gets an entry for each type that is not plain."""
    cdef Py_ssize_t row
    for row in range(len(objects)):
        if is_plain(<object>PyList_GET_ITEM(objects, row)):
            continue
        kind = type(objects[row])
        if is_wrapped is None:
            is_wrapped = {}
        if kind not in is_wrapped:
            is_wrapped[kind] = is_arrow_scalar(kind) if keeps_nulls else may_be_wrapped(kind)
        if is_wrapped[kind]:
            objects[row] = unwrapped(objects[row])
    return of_unwrapped(objects)


cdef Column of_unwrapped(list objects):
    cdef Column column = Column.__new__(Column)
    column.objects, column.length = objects, len(objects)
    return column


cdef Column of_times(object contents):
    cdef Column column = of_unwrapped(to_objects(contents))
    column.times = contents.data
    return column


cdef Column of_plain_array(object array):
    """A shortcut for small batches: the column of a contiguous int64 array, or else None."""
    cdef Py_buffer view
    cdef Column column = None
    if array.dtype is INT64:
        PyObject_GetBuffer(array, &view, PyBUF_STRIDES)
        is_flat = view.ndim == 1 and view.strides[0] == 8 and <size_t>view.buf % 8 == 0
        PyBuffer_Release(&view)
        if is_flat:
            column = Column.__new__(Column)
            column.owner, column.length = array, view.len // 8
            column.words, column.holds_ints, column.is_signed = <uint64_t*>view.buf, True, True
    return column


cdef Column of_ints(object array, bint is_signed):
    cdef Column column = Column.__new__(Column)
    column.owner, column.length = array, len(array)
    column.words = <const uint64_t*>address_of(array)
    column.holds_ints, column.is_signed = True, is_signed
    return column


cdef Column of_strings(Strings strings):
    cdef Column column = Column.__new__(Column)
    column.strings, column.length = strings, strings.length
    return column


cdef Column of_values(object data, object nulls):
    cdef Column column
    if isinstance(data, list):
        column = of_objects(data, False, kinds := {})
        column.times = data if date in kinds else None  # pandas has no other form for dates
        return column
    if isinstance(data, Strings):
        column = of_strings(data)
    elif data.dtype.kind == "b":
        return of_unwrapped(with_none(data.tolist(), nulls))
    elif data.dtype.kind == "U":
        column = of_strings(encoded(data))
    elif data.dtype.kind == "f":
        column, nulls = of_objects(with_none(data.tolist(), nulls)), None
    elif data.dtype.kind == "u" and data.itemsize == 8:
        column = of_ints(contiguous(data, UINT64), False)
    else:
        column = of_ints(contiguous(data, INT64), True)
    if column.strings is None:
        column.number_type = data.dtype
    if nulls is not None:
        column.nulls = contiguous(nulls, np.bool_)
        column.is_null = <const uint8_t*>address_of(column.nulls)
    return column


cdef object contiguous(object array, object dtype):
    array = np.ascontiguousarray(array, dtype)
    return array if array.flags.aligned else array.copy()


cdef object encoded(object array):
    """The UTF-8 of NumPy's strings, which are code points padded with zeros."""
    array = contiguous(array, array.dtype.newbyteorder("="))
    offsets = np.zeros(len(array) + 1, INT64)
    cdef int64_t* ends = <int64_t*>address_of(offsets) + 1
    cdef const uint32_t* codes = <const uint32_t*><size_t>array.ctypes.data
    cdef size_t row, i, length, size = 0, width = array.itemsize // 4
    cdef Buffer buffer = Buffer()
    cdef uint8_t* text
    for row in range(<size_t>len(array)):
        length = width
        while length and not codes[length - 1]:
            length -= 1
        text = <uint8_t*>buffer.reserve(size + 4 * length)
        for i in range(length):
            if codes[i] > 0x10FFFF:
                raise ValueError(f"the string in row {row} holds an invalid Unicode code point")
            size += encode(codes[i], text + size)
        ends[row] = size
        codes += width
    utf8 = buffer.into_array(np.uint8, size + 1)
    return cut_at(utf8, offsets, True)
