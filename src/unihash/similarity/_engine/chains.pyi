from typing import final

@final
class Chains:
    @property
    def nbytes(self) -> int: ...
