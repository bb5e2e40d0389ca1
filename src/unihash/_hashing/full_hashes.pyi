from unihash._hashing.family import HashFamily
from unihash._hashing.function import HashFunction

MAX_DRAWS: int

def draw_full_hash(family: HashFamily, seed: int, draws: int) -> HashFunction: ...
def draw_later_choice(family: HashFamily, buckets: int, choice: int) -> HashFunction: ...
