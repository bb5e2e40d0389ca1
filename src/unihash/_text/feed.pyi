from typing import Any

from unihash._text.shingle_hasher import ShingleHasher, Sink

def feed(
    hasher: ShingleHasher, items: list[Any], sink: Sink, takes_weights: bool, start: int
) -> None: ...
def feed_one(hasher: ShingleHasher, item: object, sink: Sink, takes_weights: bool) -> None: ...
