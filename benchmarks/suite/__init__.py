"""What asv tracks. Lower is better in every benchmark, and every time is for one operation.

Older commits run these files too, so a name of unihash is looked up where it is used.
"""
