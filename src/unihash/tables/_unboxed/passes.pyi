import numpy as np
from numpy.typing import NDArray

from unihash.tables._unboxed.slot_array import SlotArray

PROBE_LIMIT: int

def reinsert(source: SlotArray, target: SlotArray) -> None: ...
def arrays_of(array: SlotArray) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
def survey(array: SlotArray) -> tuple[list[int], int, int]: ...
