"""The engine of IntTable, whose slots hold the keys and values themselves.

slot_array.pxd   the contract of a scheme       core.pyx       one-key calls and transactions
slot_array.pyx   what the schemes share         batches.pyx    calls on many keys
passes.pyx       batch loops without the GIL    resizing.py    growth and rehashing
undo_log.pxd     rolling a failed change back   lock.pyx       the reader-writer lock
"""
