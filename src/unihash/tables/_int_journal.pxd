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


cdef inline bint remember(Journal* journal, void* address, size_t nbytes) noexcept nogil:
    """Notes up to 16 bytes. False says that memory ran out, and then they must not be changed."""
    cdef Note* notes
    cdef size_t room
    if not journal.is_open:
        return True
    if journal.count == journal.room:
        room = 4 * journal.room if journal.room else <size_t>FEW_NOTES
        notes = <Note*>resize(journal.notes, room * sizeof(Note))
        if notes == NULL:
            return False
        journal.notes, journal.room = notes, room
    notes = journal.notes + journal.count
    notes.address, notes.nbytes = address, nbytes
    memcpy(notes.before, address, nbytes)
    journal.count += 1
    return True


cdef inline void undo(Journal* journal) noexcept nogil:
    cdef Note* note
    while journal.count:
        journal.count -= 1
        note = journal.notes + journal.count
        memcpy(note.address, note.before, note.nbytes)


cdef inline void close(Journal* journal) noexcept nogil:
    journal.count, journal.is_open = 0, False
    if journal.room > FEW_NOTES:
        release(journal.notes)
        journal.notes, journal.room = NULL, 0
