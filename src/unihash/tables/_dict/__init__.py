"""The engine of the tables that hold Python objects. It has dict's surface once, for all schemes.

As in CPython's dict, keys and values lie in a dense array in insertion order, and a separate index
finds them. A collision scheme is that index, and sees no Python object.

    key --KeyHasher--> hashes --Scheme--> entry number --Entries--> (key, value)
                         |                     ^
                         +--- overflow area ---+      for the keys that the scheme refuses

    mapping.pyx       dict's methods            lookup.pyx       from a key to its entry
    batches.pyx       calls on many keys        changes.pxd      storing and removing an entry
    whole.pyx         copy and ==               iteration.pyx    iterators
    key_hasher.pyx    from a key to its hashes  scheme.pxd       the contract of a scheme
    entry_index.pyx   a scheme with overflow    scan.pyx         the scheme of a tiny table
    entries.pyx       the keys and values       core.pyx         a table's state, and rebuilding
    config.py         what tables can share     sizing.pyx       when to grow and to shrink
    value_index.pyx   floods in the overflow    digests.py       their hash by value
    inspection.pyx    stats and check           dict_table.py    the Table around all this
    frozen_ints.pyx   a scheme on int64 arrays, for the indexes

An operation first runs all foreign code (the family, `__hash__`, `__eq__`), and then changes the
table in C without a call that could run more. That is why a table survives threads, and keys that
modify it.
"""
