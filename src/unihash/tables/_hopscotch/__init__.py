"""Hopscotch hashing: a key lies within a short neighbourhood of its home, which a bitmap describes.

    slot        4    5    6    7    8
    key         a    p    b    q    c        a, b and c have the home 4
    bitmap[4]   1    0    1    0    1

Invariant. The slots form a ring. Bit i of a bucket's bitmap is set exactly when the slot i places
ahead holds a key whose home is that bucket, and i is less than the neighbourhood. A lookup reads
one bitmap and the slots that it names.

Insertion. Linear probing finds the nearest free slot. While that is too far from the home, some
earlier key that stays within its own neighbourhood hops into it, and frees a nearer slot.

Termination. The probing stops after MAX_PROBES slots, and each hop brings the free slot nearer. If
no key can hop, the insert fails with every key still findable, and the table rehashes
(`tables/_growth.py`).

Files. `table.py` is HopscotchTable and `boxed.pyx` its slots; `unboxed.pyx` has the unboxed
tables', with a neighbourhood of 32. Both hop through `moves.pxd`.

Source. Herlihy, Shavit and Tzafrir, "Hopscotch Hashing" (2008).
"""
