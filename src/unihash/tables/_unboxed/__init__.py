"""The engine of the tables that hold no Python objects. A slot is an int64 word and its value.

    key --codec--> canonical key --key kind--> word and homes --scheme--> slot --values--> value

A table is a preset of those four. The codec alone knows what users pass, and the key kind alone
knows what a word stands for. A scheme places words, so it serves every key kind.

codecs.pyx       the codecs of the presets      fields/          the codec of any dtype
keys/            the key kinds                  values.pyx       inline values
value_rows.pyx   typed values, by position      slot_array.pxd   the contract of a scheme
slot_array.pyx   what the schemes share         resizing.py      growth and rehashing
core.pyx         one-key calls, transactions    entries.pyx      the same with positions
passes.pyx       batch loops without the GIL    undo_log.pxd     rolling a failed change back
lock.pyx         the reader-writer lock         order.pyx        where iteration starts
dense_ints.pyx   ints from a narrow range       container.py     sizes, checks and files
columnar.py      what the three tables share    table.py, batch_calls.pyx   IntTable and StrTable
                                                typed.py, typed_calls.py    ArraySet and ArrayTable
"""
