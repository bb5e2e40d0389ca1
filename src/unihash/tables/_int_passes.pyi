import numpy as np
from numpy.typing import NDArray

from unihash.tables._int_layout import Layout

def pour(source: Layout, target: Layout) -> None: ...
def arrays_of(layout: Layout) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
def survey(layout: Layout) -> tuple[list[int], int, int]: ...

__pyx_capi__: dict[str, object]
