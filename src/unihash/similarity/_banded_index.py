"""What the three approximate indexes share: candidates are the entries that share a band."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._grouping.band_hashes import band_hashes
from unihash.similarity._banding import Banding
from unihash.similarity._engine.band_layout import BandLayout, whole_codes
from unihash.similarity._engine.directory import DirectoryOptions
from unihash.similarity._engine.metrics import Metric
from unihash.similarity._index import Item, NearIndex


class BandedIndex(NearIndex[Item]):
    """An index that hashes each item to `bands * rows` values, and looks up each band."""

    __slots__ = ("_banding",)

    def _open_banded(self, metric: Metric, banding: Banding, choice: DirectoryOptions) -> None:
        self._banding = banding
        self._open(metric, lambda size: whole_codes(banding.bands), choice)

    @property
    def bands(self) -> int:
        """The number of LSH bands. A query looks up one bucket per band."""
        return self._banding.bands

    @property
    def rows(self) -> int:
        """The number of hash values per band. A candidate matches the query in a whole band."""
        return self._banding.rows

    def _codes(self, values: NDArray[Any]) -> NDArray[np.uint32]:
        return band_hashes(values, self._banding.bands, self._banding.rows)

    def _bands_and_rows(self, largest: BandLayout | None) -> tuple[int, int]:
        return self.bands, self.rows
