"""A log of overwritten memory, from which a failed change is undone without hashing a key."""

from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from unihash._base.machine cimport release, resize


cdef struct UndoRecord:
    void* address
    size_t nbytes
    uint8_t before[16]


cdef struct UndoLog:
    UndoRecord* records
    size_t count, room
    bint is_open


cdef enum:
    FEW_RECORDS = 16  # so many stay allocated, for the calls that change one key


cdef inline bint make_room(UndoLog* undo_log, size_t count) noexcept nogil:
    """For `count` more records. False says that memory ran out."""
    if undo_log.count + count <= undo_log.room:
        return True
    cdef size_t room = max(2 * (undo_log.count + count), <size_t>FEW_RECORDS)
    cdef UndoRecord* records = <UndoRecord*>resize(undo_log.records, room * sizeof(UndoRecord))
    if records:
        undo_log.records, undo_log.room = records, room
    return records != NULL


cdef inline void record(
    UndoLog* undo_log, void* address, const void* before, size_t nbytes
) noexcept nogil:
    """Keeps up to 16 bytes that were at `address`. There must be room."""
    cdef UndoRecord* last = undo_log.records + undo_log.count
    last.address, last.nbytes = address, nbytes
    memcpy(last.before, before, nbytes)
    undo_log.count += 1


cdef inline void undo(UndoLog* undo_log) noexcept nogil:
    cdef UndoRecord* last
    while undo_log.count:
        undo_log.count -= 1
        last = undo_log.records + undo_log.count
        memcpy(last.address, last.before, last.nbytes)


cdef inline void close(UndoLog* undo_log) noexcept nogil:
    undo_log.count, undo_log.is_open = 0, False
    if undo_log.room > FEW_RECORDS:
        release(undo_log.records)
        undo_log.records, undo_log.room = NULL, 0
