import numpy as np
from numpy.typing import NDArray

from unihash._inputs.string_array import StringArray
from unihash.tables._unboxed.batches import UnboxedBatches

class StrKeyed(UnboxedBatches):
    def to_arrays(self) -> tuple[StringArray, NDArray[np.int64]]: ...
