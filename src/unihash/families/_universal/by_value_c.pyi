from typing import final

from unihash._hashing.tabulated import TabulatedFunction

@final
class ByValueFunction(TabulatedFunction): ...

@final
class AnyKeyFunction(TabulatedFunction): ...
