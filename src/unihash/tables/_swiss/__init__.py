"""A Swiss table: slots in groups of 16, with a control byte each that one instruction compares.

    h(key) --> group 2:  control [ 9c 00 d1 9c 00 .. ]  slots [ a . b c . .. ]  passed 0
                                   ^^       ^^
                                   the key's own byte is 9c, so only a and c are compared

A control byte is 0 for a free slot, and otherwise a set top bit and seven bits of the key's tag.

Invariant. A key lies in the first group from its home on that had a free slot when it came. Each
group counts the stored keys that have passed it, so a lookup stops at a group whose count is 0.

Abseil's table, which has the name, probes quadratically and leaves tombstones. Here the groups may
be of any number, so they are probed in turn, and the counts take the place of tombstones, as in
Folly's F14. A removal then frees its slot at once.

Termination. A lookup reads at most MAX_PROBES slots' worth of groups. An insert that finds no free
slot among those fails, and the table rehashes (`tables/_growth.py`).

Files. `table.py` is SwissTable, `boxed.pyx` its groups, and `control.h` the comparison.

Sources. Abseil's `raw_hash_set.h`, and Folly's `F14.md`.
"""
