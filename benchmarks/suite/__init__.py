"""Every benchmark, as a case in the `registry`. Lower is better, and a time is for one operation.

Older commits run these files too, so a name of unihash is looked up where it is used.
"""
