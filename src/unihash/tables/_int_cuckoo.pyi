from typing import final

from unihash.tables._int_layout import Layout

@final
class CuckooLayout(Layout): ...

def use_vectors(wanted: bool) -> None: ...
