from typing import Any

from unihash.text._hasher import Hasher, Sink

def feed(hasher: Hasher, items: list[Any], sink: Sink, takes_weights: bool = True) -> None: ...
