"""Linear probing: a key takes the first free slot at or after its home.

    slot     3    4    5    6    7               3    4    5    6    7
    key      .    a    b    c    .    del a -->  .    c    b    .    .
    home          4    5    4                         4    5

Invariant. The slots form a ring. No free slot lies between a key and its home, and the two are less
than MAX_PROBES apart. So a lookup may stop at the first free slot.

Deletion. Later keys of the run shift back into the gap, unless that would put them before their
homes. There are no tombstones, so a table does not degrade as keys come and go.

Termination. Lookups and inserts stop after MAX_PROBES slots; an insert then fails, and the table
rehashes (`tables/_growth.py`). Each shift brings a key nearer to its home, so deletion ends.

Files. `table.py` is LinearProbingTable and `boxed.pyx` its slots; `unboxed.pyx` has the unboxed
tables'. Both delete through `moves.pxd`.

Sources. Knuth, The Art of Computer Programming, volume 3, section 6.4, algorithms L and R. That
tabulation is random enough is from Pătraşcu and Thorup, "The Power of Simple Tabulation Hashing"
(2012).
"""
