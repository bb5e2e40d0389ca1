from typing import final

@final
class Hasher: ...
