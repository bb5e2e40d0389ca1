from typing import final

from unihash.tables._dict.scheme import Scheme

@final
class Cuckoo(Scheme):
    def __new__(cls, choices: int, bucket_size: int, stash: int, split: bool) -> Cuckoo: ...
