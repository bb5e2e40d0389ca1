"""Cuckoo hashing: each key has a few candidate buckets, and a lookup reads only those.

            h1(x)                       h2(x)
              v                           v
    ... [ a  b  c  d ] ...  ...  ... [ e  f  g  k ] ... [ m  n  .  . ] ...     stash [ . . . . ]
                                          |                     ^
                                          +-- f moves to h1(f) -+     and x takes its slot

Invariant. Every key lies in one of its `choices` buckets of `bucket_size` slots, or in the stash.
With `split`, each choice has its own share of the buckets, as in the textbook's two tables.

Insertion. If all of a key's buckets are full, a breadth-first search looks for a chain of keys that
can each move to another of their buckets and that ends at a free slot. Keys move only once the
whole chain is known, last first, so a failed search changes nothing.

Termination. The search visits at most MAX_SEARCH buckets, and a shortest chain visits none twice.
A key without a chain goes to the stash, and after that the table rehashes (`tables/_growth.py`).

Files. `table.py` is CuckooTable and `boxed.pyx` its slots; `unboxed.pyx` has the unboxed tables',
with two choices of four slots and no stash. Both evict through `moves.pxd`.

Sources. Pagh and Rodler, "Cuckoo Hashing" (2004). Buckets of several slots are from Dietzfelbinger
and Weidling (2007), and the stash from Kirsch, Mitzenmacher and Wieder (2009).
"""
