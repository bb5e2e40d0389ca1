"""A record of overwritten memory, from which a failed change is undone without hashing a key."""

from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from unihash._machine cimport release, resize


cdef struct Note:
    void* address
    size_t nbytes
    uint8_t before[16]


cdef struct Journal:
    Note* notes
    size_t count, room
    bint is_open


cdef enum:
    FEW_NOTES = 16  # so many stay allocated, for the calls that change one key


cdef inline bint make_room(Journal* journal, size_t count) noexcept nogil:
    """For `count` more notes. False says that memory ran out."""
    if journal.count + count <= journal.room:
        return True
    cdef size_t room = max(2 * (journal.count + count), <size_t>FEW_NOTES)
    cdef Note* notes = <Note*>resize(journal.notes, room * sizeof(Note))
    if notes:
        journal.notes, journal.room = notes, room
    return notes != NULL


cdef inline void note(
    Journal* journal, void* address, const void* before, size_t nbytes
) noexcept nogil:
    """Keeps up to 16 bytes that were at `address`. There must be room."""
    cdef Note* last = journal.notes + journal.count
    last.address, last.nbytes = address, nbytes
    memcpy(last.before, before, nbytes)
    journal.count += 1


cdef inline void undo(Journal* journal) noexcept nogil:
    cdef Note* last
    while journal.count:
        journal.count -= 1
        last = journal.notes + journal.count
        memcpy(last.address, last.before, last.nbytes)


cdef inline void close(Journal* journal) noexcept nogil:
    journal.count, journal.is_open = 0, False
    if journal.room > FEW_NOTES:
        release(journal.notes)
        journal.notes, journal.room = NULL, 0
