"""The engine of IntTable and StrTable, whose slots hold an int64 word and its value.

An IntTable's word is the key itself. A StrTable's is a handle, which points to the key's bytes in
an arena. Everything that moves words, or undoes a change, is the same for both.

slot_array.pxd   the contract of a scheme       table.py       the mapping, its files and checks
slot_array.pyx   what the schemes share         core.pyx       one-key calls and transactions
passes.pyx       batch loops without the GIL    batches.pyx    calls on many keys
key_batch.pxd    what a pass asks of its keys   resizing.py    growth and rehashing
int_keys.pyx     ints as keys                   undo_log.pxd   rolling a failed change back
str_keys.pyx     strings as keys                lock.pyx       the reader-writer lock
arena.pyx        the bytes of those strings     dense_ints.pyx ints from a narrow range
"""
