"""The contract of a collision scheme on the unboxed engine.

A subclass sets the class attributes `scheme` and `max_load`, and must define the four methods
marked "required": its constructor raises TypeError if one is missing. They never get the key
VACANT, and read at most MAX_PROBES slots for one key; `claim` refuses a key instead. Every write to
the arrays goes through `write` or `may_write`, so that a failed batch can be undone.
"""

from libc.stdint cimport int64_t, uint16_t, uint64_t

from unihash._hashing.function cimport HashFunction
from unihash.tables._open_addressing cimport NO_SLOT
from unihash.tables._unboxed.keys.kind cimport KeyKind
from unihash.tables._unboxed.slot cimport AHEAD, BLOCK, VACANT, Homes, Slot
from unihash.tables._unboxed.undo_log cimport UndoLog


cdef struct Block:
    uint64_t first[BLOCK + AHEAD]
    uint64_t second[BLOCK]


cdef struct KeyValues:
    const int64_t* keys
    const int64_t* values
    size_t step  # between two values: 0 where one is for all keys
    bint adding  # to the stored value, in place of replacing it


cdef class SlotArray:
    cdef Slot* slots
    cdef readonly KeyKind keys
    cdef HashFunction first, second  # of words
    cdef readonly size_t buckets, slot_count, capacity
    cdef public size_t size
    cdef readonly object family, seed, draw
    cdef readonly dict arrays, overflow
    cdef public object rehash_policy
    cdef public size_t version  # changes when a key comes or goes
    cdef readonly size_t misplaced  # keys in the overflow area
    cdef size_t overflow_count
    cdef bint is_compiled  # its functions need no GIL
    cdef readonly size_t start  # the slot at which iteration begins; see order.pyx
    cdef size_t end_slot  # of the key that an iterator has last begun with
    cdef bint end_is_last

    cdef UndoLog undo_log
    cdef bint began_empty
    cdef list overflow_undo_log
    cdef size_t size_before, version_before
    cdef bint has_failed
    cdef object error

    # Required. The key's slot, or NULL. It ends, and stays in bounds, whatever the arrays hold,
    # since they may be a damaged file.
    cdef Slot* find(self, int64_t key, Homes homes) noexcept nogil
    # Required. The same for the next slot whose handle has this tag. `cursor` starts at 0.
    cdef Slot* next_match(self, int64_t tag, Homes homes, size_t* cursor) noexcept nogil
    # Required. A free slot for a new key, for which others may move, or NULL.
    cdef Slot* claim(self, Homes homes) noexcept nogil
    # Required. The probes that `find` takes to reach `slot`, or for NULL to give up.
    cdef size_t probes(self, const Slot* slot, Homes homes) noexcept nogil

    # The defaults of these are correct for a scheme that keeps nothing but slots. The last two
    # take up to BLOCK keys with their first homes, which have room for AHEAD more and may be
    # overwritten. Without `seconds`, they hash the keys that need a second home.
    cdef void free(self, Slot* slot, Homes homes) noexcept nogil
    cdef void fetch(self, Homes homes) noexcept nogil
    # Gives the values of the keys in slots, lists the others, and returns their count.
    # With `found`, keys match by their tags alone, and it gets the words that they have matched.
    cdef Py_ssize_t read_hashed(
        self, const int64_t* keys, size_t count, uint64_t* firsts, const uint64_t* seconds,
        int64_t* values, int64_t* found, uint16_t* missing,
    ) except -1 nogil
    cdef int store_hashed(
        self, KeyValues pairs, size_t count, uint64_t* firsts, const uint64_t* seconds
    ) except -1 nogil

    # Stores up to BLOCK pairs of a sibling, whose keys this array lacks. It may change the words.
    cdef int take_over(self, int64_t* words, const int64_t* values, size_t count) except -1 nogil
    cdef dict copied_arrays(self)
    cdef int hash_block(self, const int64_t* keys, size_t count, Block* block) except -1 nogil
    cdef int hash_one(self, int64_t key, Homes* homes) except -1
    cdef size_t home_in_move(self, size_t slot, size_t choice) noexcept nogil
    cdef bint may_write(self, void* address, size_t nbytes) noexcept nogil
    cdef void write(self, Slot* slot, int64_t key, int64_t value) noexcept nogil
    cdef int store(self, int64_t key, int64_t value, bint adding, Homes homes) except -1 nogil
    cdef int remove(self, int64_t key, Homes homes) except -1 nogil
    cdef int raise_failure(self) except -1 nogil
    cdef object overflow_value(self, int64_t key)
    cdef int set_overflow(self, object key, object value) except -1

    cdef SlotArray begin(self, size_t count)
    cdef void commit(self) noexcept
    cdef int roll_back(self) except -1
    cdef void clear(self) noexcept nogil


cdef inline int hash_keys(
    HashFunction function, const int64_t* keys, size_t count, uint64_t* out
) except -1 nogil:
    return function.hash_words(<const uint64_t*>keys, count, True, out)


cdef int refuse_sum(SlotArray array, int64_t key) except -1 nogil


cdef inline Homes fetched_homes(
    SlotArray array, const uint64_t* firsts, const uint64_t* seconds, size_t i, size_t count
) noexcept nogil:
    """The homes of key `i` in a loop over `count`. It fetches the slots of the keys to come."""
    cdef size_t later
    for later in range(i + AHEAD if i else 0, min(i + AHEAD + 1, count) if count > 1 else 0):
        array.fetch(Homes(firsts[later], seconds[later] if seconds else 0))
    return Homes(firsts[i], seconds[i] if seconds else 0)


cdef inline size_t ring_vacancy(void* array, size_t slot) noexcept nogil:
    """`SlotAccess.vacancy` for the schemes whose buckets have one slot."""
    return slot if (<SlotArray>array).slots[slot].key == VACANT else NO_SLOT


cdef inline size_t home_of_slot(void* array, size_t slot, size_t choice) noexcept nogil:
    return (<SlotArray>array).home_in_move(slot, choice)


cdef inline void move_slot(void* array, size_t source, size_t target, size_t home) noexcept nogil:
    cdef Slot* slots = (<SlotArray>array).slots
    (<SlotArray>array).write(slots + target, slots[source].key, slots[source].value)
    (<SlotArray>array).write(slots + source, VACANT, 0)
