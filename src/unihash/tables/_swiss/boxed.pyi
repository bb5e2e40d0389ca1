from typing import final

from unihash.tables._dict.scheme import Scheme

@final
class Swiss(Scheme): ...
