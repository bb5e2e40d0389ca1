from typing import final

from unihash.tables._dict.scheme import Scheme

@final
class Hopscotch(Scheme):
    def __new__(cls, neighborhood: int) -> Hopscotch: ...
