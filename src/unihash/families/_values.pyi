from typing import final

from unihash.families._tabulated import TabulatedFunction

@final
class ByValueFunction(TabulatedFunction): ...

@final
class AnyKeyFunction(TabulatedFunction): ...
