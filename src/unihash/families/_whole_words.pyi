from unihash.families._family import HashFamily
from unihash.families._function import HashFunction

MAX_DRAWS: int

def draw_words(family: HashFamily, seed: int, draws: int) -> HashFunction: ...
