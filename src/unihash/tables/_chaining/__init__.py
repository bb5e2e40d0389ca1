"""Separate chaining: each bucket heads a linked list of the keys whose home it is.

    bucket 0:  entry 5 --> entry 2 --> end         following[5] is entry 2
    bucket 1:  end
    bucket 2:  entry 3 --> end

The lists need no allocated nodes: a bucket holds its newest entry, and one array, `following`,
holds the successor of each entry.

Invariant. Every entry is in the chain of its home, and no chain is longer than MAX_PROBES.

Termination. An entry is linked in once, at the head, so a chain has no cycle. An insert into a full
chain fails, and the table rehashes (`tables/_growth.py`).

Files. `table.py` is ChainingTable and `boxed.pyx` its chains. Chains without the limit are also the
overflow area of every object table.

Source. Carter and Wegman, "Universal Classes of Hash Functions" (1979), show that a universal
family keeps the expected length of a key's chain at 1 + load.
"""
