"""The engine of the tables that hold no Python objects. A slot is an int64 word and its value.

    key --codec--> canonical key --key kind--> word and homes --scheme--> slot --values--> value

A table is a preset of those four. The codec alone knows what users pass, and the key kind alone
knows what a word stands for. A scheme places words, so it serves every key kind.

codecs.pyx       from users' keys to a batch    table.py         the Table, its files and checks
keys/            the key kinds                  core.pyx         one-key calls and transactions
values.pyx       what a batch does to values    batch_calls.pyx  calls on many keys
slot_array.pxd   the contract of a scheme       passes.pyx       their loops, without the GIL
slot_array.pyx   what the schemes share         order.pyx        iteration, and where it starts
resizing.py      growth and rehashing           undo_log.pxd     rolling a failed change back
lock.pyx         the reader-writer lock         dense_ints.pyx   ints from a narrow range
"""
