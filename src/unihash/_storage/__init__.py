"""The one file format of everything that is saved. docs/file-format.md specifies it.

A class that is saved derives from `Saveable`.
"""
