from typing import final

from unihash.tables._dict.scheme import Scheme

@final
class RobinHood(Scheme): ...
