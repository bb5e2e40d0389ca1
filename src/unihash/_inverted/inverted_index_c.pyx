"""The compressed arrays of the inverted index.

Numbers are varints: seven bits a byte, low bits first. A posting list is the gaps between its ids.

The lexicon is the sorted terms, front-coded in blocks. `text` holds what each term does not share
with the one before. `entries` holds three varints a term: the bytes shared, the bytes in `text`,
and the bytes of its postings. A block's first term shares nothing, so a binary search can read it,
and a row of `blocks` says where the block begins in `text`, in `entries` and in the postings.
"""

import numpy as np

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp


cdef inline uint64_t read_number(const uint8_t* data, size_t* at, size_t stop) except? 0:
    """The number that `write_numbers` wrote at `at`, which moves past it but never past `stop`."""
    cdef uint64_t number = 0
    cdef unsigned shift = 0
    cdef uint8_t byte
    while at[0] < stop and shift < 63:
        byte = data[at[0]]
        at[0] += 1
        number |= <uint64_t>(byte & 0x7F) << shift
        if byte < 0x80:
            return number
        shift += 7
    raise ValueError("a varint is not terminated")


def write_numbers(const uint64_t[::1] numbers not None):
    """The code of all `numbers`. A byte's high bit says that its number goes on."""
    cdef Py_ssize_t i, size = numbers.shape[0]
    cdef uint64_t number
    for i in range(numbers.shape[0]):
        number = numbers[i]
        while number >= 0x80:
            number >>= 7
            size += 1
    code = np.empty(size, np.uint8)
    cdef uint8_t[::1] out = code
    size = 0
    for i in range(numbers.shape[0]):
        number = numbers[i]
        while number >= 0x80:
            out[size] = <uint8_t>number | 0x80
            number >>= 7
            size += 1
        out[size] = <uint8_t>number
        size += 1
    return code


def write_lists(members, starts):
    """The gaps of the rising lists that begin at `starts` in `members`, and each list's bytes."""
    gaps = members.astype(np.uint64)
    gaps[1:] -= members[:len(members) - 1]
    gaps[starts] = members[starts]
    code = write_numbers(gaps)
    stops = np.flatnonzero(code < 0x80)[np.append(starts, len(members))[1:] - 1] + 1
    return code, np.diff(stops, prepend=0)


def read_lists(const uint8_t[::1] code not None, list cuts not None, uint32_t below):
    """The members of the lists between `cuts`. Raises ValueError where the code is damaged."""
    if len(cuts) < 2:
        return np.empty(0, np.uint32)
    if not 0 <= cuts[0] <= max(cuts) <= code.shape[0]:
        raise ValueError("a posting list lies outside the postings array")
    cdef size_t stop, count = 0, at = cuts[0]
    cdef uint64_t member
    members = np.empty(max(cuts) - at, np.uint32)
    cdef uint32_t[::1] out = members
    for stop in cuts:
        member = 0
        while at < stop:
            member += read_number(&code[0], &at, stop)
            if member >= below:
                raise ValueError("a posting refers to a document that does not exist")
            out[count] = <uint32_t>member
            count += 1
    return members[:count]


def write_lexicon(list terms not None, postings_sizes, size_t block_size):
    """The `text`, `entries` and `blocks` of sorted bytes."""
    cdef bytes term, previous = b""
    cdef size_t i, shared, most
    numbers = np.empty((len(terms), 3), np.uint64)
    numbers[:, 2] = postings_sizes
    cdef uint64_t[:, ::1] entry = numbers
    cdef bytearray text = bytearray()
    for i in range(<size_t>len(terms)):
        term = terms[i]
        shared, most = 0, min(len(term), len(previous)) if i % block_size else 0
        while shared < most and (<const char*>term)[shared] == (<const char*>previous)[shared]:
            shared += 1
        entry[i, 0], entry[i, 1] = shared, len(term) - shared
        text += term[shared:]
        previous = term
    entries = write_numbers(numbers.ravel())
    entry_sizes = np.diff(np.flatnonzero(entries < 0x80)[2::3], prepend=-1).astype(np.uint64)
    sizes = np.column_stack([numbers[:, 1], entry_sizes, numbers[:, 2]])
    starts = sizes.cumsum(axis=0) - sizes
    return np.frombuffer(bytes(text), np.uint8), entries, starts[::block_size].copy()


cdef inline int compare(const char* term, size_t size, bytes other) noexcept:
    cdef size_t other_size = len(other)
    cdef int order = memcmp(term, <const char*>other, min(size, other_size))
    return order or (size > other_size) - (size < other_size)


@cython.final
cdef class Lexicon:
    """Reads what `write_lexicon` wrote. Any damage gives ValueError or a wrong answer."""

    cdef const uint8_t[::1] text, entries
    cdef const uint64_t[:, ::1] blocks
    cdef size_t block_size

    def __cinit__(self, text not None, entries not None, blocks not None, size_t block_size):
        self.text, self.entries, self.blocks, self.block_size = text, entries, blocks, block_size

    def scan(self, bytes prefix not None, bint whole, list terms=None):
        """The cuts around the postings of the terms that begin with `prefix`, or are it `whole`.

        Those terms are appended to `terms`, if it is given.
        """
        cuts = []
        if not self.blocks.shape[0]:
            return cuts
        cdef size_t block = self.block_of(prefix), stop = self.entries.shape[0]
        cdef size_t in_text = self.blocks[block, 0], at = self.blocks[block, 1]
        cdef size_t shared, added, postings, cut = self.blocks[block, 2], read = 0
        cdef size_t wanted = len(prefix)
        cdef bytearray term = bytearray()
        while at < stop:
            shared = read_number(&self.entries[0], &at, stop)
            added = read_number(&self.entries[0], &at, stop)
            postings = read_number(&self.entries[0], &at, stop)
            if shared > (<size_t>len(term) if read % self.block_size else 0):
                raise ValueError("a term's shared prefix is longer than the previous term")
            term[shared:] = self.text_at(in_text, added)[:added]
            order = compare(term, shared + added if whole else min(shared + added, wanted), prefix)
            if order > 0:
                break
            if order == 0:
                if not cuts:
                    cuts.append(cut)
                cuts.append(cut + postings)
                if terms is not None:
                    terms.append(term.decode("utf-8", "surrogatepass"))
            in_text, cut, read = in_text + added, cut + postings, read + 1
        return cuts

    cdef size_t block_of(self, bytes term) except? 0:
        """The last block whose first term is not after `term`, or else the first."""
        cdef size_t middle, at, size, low = 0, high = self.blocks.shape[0]
        while high - low > 1:
            middle = (low + high) // 2
            at = self.blocks[middle, 1]
            read_number(&self.entries[0], &at, self.entries.shape[0])
            size = read_number(&self.entries[0], &at, self.entries.shape[0])
            if compare(self.text_at(self.blocks[middle, 0], size), size, term) <= 0:
                low = middle
            else:
                high = middle
        return low

    cdef const char* text_at(self, size_t start, size_t size) except NULL:
        cdef size_t length = self.text.shape[0]
        if start > length or size > length - start:
            raise ValueError("a term lies outside the text")
        return <const char*>&self.text[start] if size else <const char*>b""
