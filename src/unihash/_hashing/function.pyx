"""HashFunction, the compiled base class of the hash functions of every family."""

import copyreg
import operator

import numpy as np

from unihash._base.checks import check_int, show
from unihash._hashing.errors import BrokenFamilyError
from unihash._hashing.user_many import CheckedMany
from unihash._inputs.cells import holds_arrow_scalar
from unihash._inputs.errors import described, in_row

cimport cython
from libc.stdint cimport UINT64_MAX, int64_t, uint8_t, uint64_t
from libc.string cimport memchr, memcpy, memset

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport BYTES, TEXT
from unihash._base.bytes cimport text_at
from unihash._base.cpython cimport PyErr_CheckSignals, PyIndex_Check, PyList_GET_ITEM, PyTypeObject
from unihash._base.machine cimport prefetch_object
from unihash._base.unbox cimport READS_DIGITS, Span, ascii_of, bytes_of, int64_of
from unihash._inputs.column cimport Column, read_column
from unihash._inputs.strings cimport string_of


cdef enum:
    AHEAD = 32  # objects between fetching one and reading it
    LEAST_WITHOUT_GIL = 1024
    STRETCH = 1 << 20  # keys between checks for Ctrl-C
    LONGEST_RUN = 256  # strings that are located, or keys that are searched for a null, at a time

cdef object EMPTY = np.empty, UINT64 = np.dtype(np.uint64), MAX_BUCKETS = 2**64


HAS_FAST_INT_PATH = READS_DIGITS


cpdef object check_buckets(object buckets):
    if type(buckets) is int and 1 <= buckets <= MAX_BUCKETS:
        return buckets
    return check_int("buckets", buckets, 1, MAX_BUCKETS)


cdef class HashFunction:
    """One hash function of a family: `h(key)` returns an int in `range(h.buckets)`.

    Get one from a built-in family's `draw` method. It is immutable and can be pickled. To write
    your own, subclass this and define `__call__`, and `many` if you have a vectorised form.

    Args:
        name: The name of the family, for messages.
        buckets: The number of buckets, from 1 to 2**64.
    """

    def __init__(self, str name not None, buckets):
        self.name, self.bucket_count = name, check_buckets(buckets)
        self.last = self.bucket_count - 1

    @property
    def buckets(self):
        """The number of buckets that it was drawn for."""
        return self.bucket_count

    @buckets.setter
    def buckets(self, buckets):
        if not is_written_in_python(self):
            raise AttributeError("the buckets of a built-in family's function cannot be changed")
        HashFunction.__init__(self, self.name or type(self).__name__, buckets)

    def __call__(self, key):
        return self.hash_key(key)

    def many(self, keys):
        """Hashes a batch of keys, such as a list, array or column, and returns a uint64 array."""
        cdef Column column = read_column(keys)
        buckets = EMPTY(column.length, UINT64)
        self.hash_column(column, 0, column.length, <uint64_t*>address_of(buckets))
        return buckets

    def __repr__(self):
        return f"<{self.name or type(self).__name__} function onto {self.bucket_count} buckets>"

    def __reduce__(self):
        if self._recipe is not None:
            return self._recipe
        buckets = {} if self.bucket_count is None else {"buckets": self.bucket_count}
        return copyreg.__newobj__, (type(self),), (getattr(self, "__dict__", None), buckets)

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        if not is_written_in_python(self):
            raise TypeError("a HashFunction cannot be created directly: call a family's draw()")
        return checked_bucket(self, self(key), key)

    cdef int hash_by_each(self, object key, tuple functions, uint64_t* out) except -1:
        cdef Py_ssize_t i
        for i in range(len(functions)):
            out[i] = (<HashFunction>functions[i]).hash_key(key)
        return 0

    cdef void expect(self, size_t keys) noexcept nogil:
        pass

    cdef size_t try_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) noexcept nogil:
        return 0

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        return 0

    cdef int hash_words(
        self, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
    ) except -1 nogil:
        cdef size_t done = self.try_words(words, count, is_signed, out)
        if done < count:
            box_words(self, words + done, count - done, is_signed, out + done)
        return 0

    cdef int hash_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) except -1 nogil:
        cdef size_t done = self.try_strings(kind, text, starts, stops, count, out)
        if done < count:
            box_strings(self, kind, text, starts + done, stops + done, count - done, out + done)
        return 0

    cdef int hash_rows(
        self, Column column, size_t start, size_t count, uint64_t* out, uint8_t* in_domain
    ) except -1 nogil:
        cdef size_t done = try_rows(self, column, start, count, out)
        if in_domain:
            memset(in_domain, 1, count)
        if done < count:
            box_rows(self, column, start, done, count, out, in_domain)
        return 0

    cdef int hash_column(self, Column column, size_t start, size_t count, uint64_t* out) except -1:
        cdef size_t size
        if column.objects is not None or count < LEAST_WITHOUT_GIL:
            return self.hash_rows(column, start, count, out, NULL)
        while count:
            size = min(count, <size_t>STRETCH)
            with nogil:
                self.hash_rows(column, start, size, out, NULL)
            start, count, out = start + size, count - size, out + size
            PyErr_CheckSignals()
        return 0

    cdef uint64_t word_of(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef int64_t word
        if not isinstance(key, int):
            if not PyIndex_Check(key):
                self.refuse(TypeError, "ints", key)
            key = operator.index(key)
        if int64_of(key, &word):
            return <uint64_t>word
        if not 0 <= key <= UINT64_MAX:
            self.refuse(ValueError, "ints from -2**63 to 2**64 - 1", key)
        return key

    cdef int refuse(self, object error, str domain, object key) except -1:
        raise error(f"{self.name} takes {domain}, not {described(key)}")


# The public path, for pickles. Cython allows no decorator here, and no assignment to __module__.
(<PyTypeObject*>HashFunction).tp_name = "unihash.HashFunction"


cdef class IntFunction(HashFunction):
    """A function of 64-bit ints, whose formula stands once, in `try_words`."""

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef uint64_t word = self.word_of(key)
        self.try_words(&word, 1, False, &word)
        return word

    cdef int hash_by_each(self, object key, tuple functions, uint64_t* out) except -1:
        if not isinstance(key, int) and PyIndex_Check(key):
            key = operator.index(key)
        return HashFunction.hash_by_each(self, key, functions, out)


cdef class StringFunction(HashFunction):
    """A function of str and bytes, whose formula stands once, in `hash_string`."""

    cdef uint64_t hash_string(self, unsigned kind, const uint8_t* data, size_t size) noexcept nogil:
        return 0

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        cdef Span span
        cdef unsigned kind = kind_of(self, key)
        _owner = bytes_of(key, &span)
        return self.hash_string(kind, span.data, span.size)

    cdef int hash_by_each(self, object key, tuple functions, uint64_t* out) except -1:
        cdef Span span
        cdef Py_ssize_t i
        cdef unsigned kind = kind_of(self, key)
        _owner = bytes_of(key, &span)
        for i in range(len(functions)):
            out[i] = (<StringFunction>functions[i]).hash_string(kind, span.data, span.size)
        return 0

    cdef size_t try_strings(
        self, unsigned kind, const uint8_t* text, const size_t* starts, const size_t* stops,
        size_t count, uint64_t* out,
    ) noexcept nogil:
        cdef size_t i
        for i in range(count):
            out[i] = self.hash_string(kind, text_at(text, starts[i]), stops[i] - starts[i])
        return count


cdef inline int kind_of(HashFunction function, object key) except -1:
    if isinstance(key, str):
        return TEXT
    return BYTES if isinstance(key, bytes) else function.refuse(TypeError, "str and bytes", key)


cdef Py_ssize_t try_rows(
    HashFunction function, Column column, size_t start, size_t count, uint64_t* out
) except -1 nogil:
    """A shortcut, as `try_words` is, for the rows up to the first null."""
    cdef size_t row, run, hashed, done = 0
    cdef size_t starts[LONGEST_RUN]
    cdef size_t stops[LONGEST_RUN]
    cdef const uint8_t* null
    while done < count and column.objects is None:
        row, run = start + done, count - done
        if column.is_null or not column.holds_ints:
            run = min(run, <size_t>LONGEST_RUN)
        if column.is_null:
            null = <const uint8_t*>memchr(column.is_null + row, 1, run)
            run = null - (column.is_null + row) if null else run
        if column.holds_ints:
            hashed = function.try_words(column.words + row, run, column.is_signed, out + done)
        else:
            run = run if done else min(run, <size_t>1)  # the function may take no strings at all
            column.strings.read(column.first_string + row, run, starts, stops)
            hashed = function.try_strings(column.strings.kind, NULL, starts, stops, run, out + done)
        done += hashed
        if hashed < run or not run:
            break
    return done


cdef size_t try_texts(
    HashFunction function, list objects, size_t start, size_t count, uint64_t* out, bint* takes_text
) noexcept:
    """The same for a run of ASCII strs. It clears `takes_text` if the function leaves any."""
    cdef size_t starts[LONGEST_RUN]
    cdef size_t stops[LONGEST_RUN]
    cdef size_t size, run = 0
    while run < min(count, <size_t>LONGEST_RUN):
        if run + AHEAD < count:
            prefetch_object(PyList_GET_ITEM(objects, start + run + AHEAD))
        key = <object>PyList_GET_ITEM(objects, start + run)
        starts[run] = <size_t>ascii_of(key, &size) if type(key) is str else 0
        if not starts[run]:
            break
        stops[run] = starts[run] + size
        run += 1
    size = function.try_strings(TEXT, NULL, starts, stops, run, out)
    takes_text[0] = size == run
    return size


cdef int box_rows(
    HashFunction function, Column column, size_t start, size_t done, size_t count, uint64_t* out,
    uint8_t* in_domain,
) except -1 with gil:
    cdef list objects = column.objects
    cdef size_t boxed = 0
    cdef bint takes_text = objects is not None
    if function.user_many is not None and count - done > 1:
        rows = column.part(start + done, start + count)
        is_array = column.holds_ints and column.is_null == NULL
        if try_many(function, rows.ints if is_array else rows.tolist(), out + done):
            return 0
    try:
        while done < count:
            if takes_text and type(<object>PyList_GET_ITEM(objects, start + done)) is str:
                done += try_texts(
                    function, objects, start + done, count - done, out + done, &takes_text
                )
                if done == count:
                    break
            key = column.cell(start + done) if objects is None else objects[start + done]
            if in_domain:
                out[done] = 0
                in_domain[done] = try_hash(function, key, out + done)
            else:
                out[done] = function.hash_key(key)
            done += 1
            boxed += 1
            if objects is None:
                done += try_rows(function, column, start + done, count - done, out + done)
            if boxed & 0xFFF == 0:
                PyErr_CheckSignals()
    except (TypeError, ValueError) as error:
        in_row(error, column.first_row + start + done)
        raise
    return 0


cdef int box_words(
    HashFunction function, const uint64_t* words, size_t count, bint is_signed, uint64_t* out
) except -1 with gil:
    cdef size_t done = 0
    if function.user_many is not None and count > 1:
        keys = EMPTY(count, np.int64 if is_signed else UINT64)
        memcpy(address_of(keys), words, 8 * count)
        if try_many(function, keys, out):
            return 0
    while done < count:
        key = <object><int64_t>words[done] if is_signed else <object>words[done]
        out[done] = function.hash_key(key)
        done += 1
        done += function.try_words(words + done, count - done, is_signed, out + done)
    return 0


cdef int box_strings(
    HashFunction function, unsigned kind, const uint8_t* text, const size_t* starts,
    const size_t* stops, size_t count, uint64_t* out,
) except -1 with gil:
    cdef size_t i
    if function.user_many is not None and count > 1:
        keys = []
        for i in range(count):
            keys.append(string_of(kind, text_at(text, starts[i]), stops[i] - starts[i]))
        if try_many(function, keys, out):
            return 0
    for i in range(count):
        out[i] = function.hash_key(string_of(kind, text_at(text, starts[i]), stops[i] - starts[i]))
    return 0


cdef bint try_many(HashFunction function, object keys, uint64_t* out) except -1:
    buckets = function.user_many(keys)
    if buckets is not None:
        memcpy(out, address_of(buckets), 8 * len(buckets))
    return buckets is not None


cdef inline bint is_written_in_python(HashFunction function) except -1:
    return type(function).__call__ is not HashFunction.__call__


cdef uint64_t checked_bucket(
    HashFunction function, object answer, object key
) except? 0xFFFFFFFFFFFFFFFF:
    buckets = function.bucket_count or MAX_BUCKETS  # a subclass need not call `__init__`
    if PyIndex_Check(answer) and 0 <= (bucket := operator.index(answer)) < buckets:
        return bucket
    raise BrokenFamilyError(
        f"{function.name or type(function).__name__} returned {show(answer)} for the key "
        f"{show(key)}, which is not an int in range({buckets})"
    )


@cython.final
cdef class _CheckedFunction(HashFunction):
    """A user's callable, whose answers are checked before they index anything."""

    cdef object function

    cdef uint64_t hash_key(self, object key) except? 0xFFFFFFFFFFFFFFFF:
        try:
            answer = self.function(key)
        except (TypeError, ValueError) as error:
            if type(error) not in (TypeError, ValueError):
                raise
            raise type(error)(f"{self.name} cannot hash {show(key)}: {error}") from error
        return checked_bucket(self, answer, key)


cdef bint is_outside_domain(object error, object key) except -1:
    """Whether an error from hashing `key` only means that the family does not take it.

    An unhashable key is an error, as it is to a dict, and so is a broken family. An Arrow scalar
    is one too, since the value that it wraps may well be present.
    """
    if not isinstance(error, (TypeError, ValueError)) or isinstance(error, BrokenFamilyError):
        return False
    try:
        hash(key)
    except (TypeError, ValueError):
        return False
    return type(key) in (int, str) or not holds_arrow_scalar(key)


def draw_compiled(family, buckets, seed):
    """`family.draw(buckets, seed)` as a HashFunction that surely answers in range(buckets)."""
    cdef _CheckedFunction checked
    function = family.draw(buckets, seed)
    if isinstance(function, HashFunction) and not is_written_in_python(function):
        if (<HashFunction>function).bucket_count == buckets:
            return function
    name = type(family).__name__
    if not callable(function):
        raise BrokenFamilyError(f"{name}.draw returned {show(function)}, which is not callable")
    checked = checked_function(name, buckets, function)
    checked._recipe = draw_compiled, (family, buckets, seed)
    many = getattr(function, "many", None)
    if callable(many) and getattr(type(function), "many", None) is not HashFunction.many:
        one = checked_function(name, buckets, function)  # with `checked` there would be a cycle
        checked.user_many = CheckedMany(name, buckets, many, one)
    return checked


cdef _CheckedFunction checked_function(str name, object buckets, object function):
    cdef _CheckedFunction checked = _CheckedFunction(name, buckets)
    checked.function = function
    return checked
