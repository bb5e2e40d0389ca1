"""FKS hashing: two levels, of which the second has no collisions, so a lookup takes two probes.

    h(key) --> bucket 0:  one key, held in the bucket itself
               bucket 1:  3 keys, function 2 --> [ . a . . c . . . b . . ]     11 >= 3 * 3 cells
               bucket 2:  empty

A second function of the family gives each key a number x. A bucket with several keys owns a region
of m cells, where m is the least prime of at least k * k for the most keys k that it has held. It
puts x into cell ((a * x + b) mod p) mod m.

Invariant. No two keys of a bucket share a cell. Freed regions are reused, and the cells are capped
at CELLS_PER_ENTRY for each entry, so the space is linear.

Insertion. A key that collides rebuilds only its own bucket. Plain x mod m is tried first, and then
drawn pairs (a, b), each of which separates k different x with a probability of at least 1/2.

Termination. There are FUNCTIONS pairs to try. If all fail, or the bucket has MAX_BUCKET keys, or
two keys have the same x, the insert fails and the table rehashes (`tables/_growth.py`).

Files. `table.py` is FKSTable and `boxed.pyx` its two levels.

Sources. Fredman, Komlós and Szemerédi, "Storing a Sparse Table with O(1) Worst Case Access Time"
(1984). Updates follow Dietzfelbinger and others, "Dynamic Perfect Hashing" (1994).
"""
