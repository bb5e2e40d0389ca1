from typing import final

@final
class Layout:
    @property
    def capacity(self) -> int: ...
    @property
    def misplaced(self) -> int: ...
    @property
    def fingerprint(self) -> int: ...
