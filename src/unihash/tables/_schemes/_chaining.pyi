from typing import final

from unihash.tables._schemes._scheme import Scheme

@final
class Chaining(Scheme): ...
