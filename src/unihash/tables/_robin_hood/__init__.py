"""Robin Hood hashing: linear probing in which the key that has come further keeps the slot.

    slot       3    4    5    6    7                    3    4    5    6    7
    key        .    a    c    d    .    add b, home 4   .    a    b    c    d
    distance        0    0    1                  -->         0    1    1    2

Invariant. The slots form a ring, and each run of keys is in the order of their homes. A slot keeps
its key's distance from home, which is below MAX_PROBES. So a lookup stops at the first key that is
nearer to its own home than the sought key would be, which makes a miss about as short as a hit.

The mean of the probes of a hit is that of linear probing. Their variance is far smaller.

Insertion and deletion. A new key shifts the rest of its run one slot on. A removal shifts back the
keys that follow, up to one that is at home, so there are no tombstones.

Termination. An insert fails, before anything moves, if it would pass MAX_PROBES slots or push a key
that far. The table then rehashes (`tables/_growth.py`). Each shift back lowers a distance.

Files. `table.py` is RobinHoodTable and `boxed.pyx` its slots.

Sources. Celis, Larson and Munro, "Robin Hood Hashing" (1985).
"""
