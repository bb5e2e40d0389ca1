"""Reads what users pass to a batch call. docs/conventions.md states the rules that it keeps.

    a container --containers.py--> Unpacked --column.pyx--> Column
                  (arrow.py)       buffers    (objects.py)  what compiled loops read

    rows.py       rows of features, for the sketches      frames.py    data frames as columns
    matrices.py   rows of numbers, for vectors            records.py   records with named fields
    pairs.py      keys with their values                  cells.py     single values, and nulls
    streams.py    long iterators in blocks                errors.py    naming the type and the row
    strings.pyx   strings, read in place                  string_array.py   strings that we return
    times.pyx     times as objects, and compared by value

A library's types are looked for only if the program has imported that library.
"""
