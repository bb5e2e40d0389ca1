"""The key kinds: what the word in a slot stands for.

kind.pxd     the contract of a key kind        batch.pxd    the contract of its batches
word.pyx     the word is the key itself
string.pyx   the word is a handle: a tag from the key's hash, and the place of its bytes in an arena
ordered.pyx  the same for typed keys, as records with positions; view.pyx shows them to the family
"""
