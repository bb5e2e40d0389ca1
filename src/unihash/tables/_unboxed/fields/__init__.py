"""The codec of typed keys and values: from any container to canonical bytes, and back.

Only this package knows dtypes. Equal keys get equal bytes, and nothing is cut down to fit.

    container --sources.py--> source --field--> parts --engine--> records

A field is the type of one column, or of several. A part holds one plain column: a uint8 array with
a row for each key, or `Strings`.

field.py      the contract of a field         numbers.py, times.py, strings.py, identifiers.py
composite.py  several columns, and vectors    dtypes.py   from a dtype, or from data, to a field
schema.py     a field with its records        arrow.py    the way out to Arrow
column.py     parts as a column for users
"""
