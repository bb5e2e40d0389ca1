"""FeatureHasher: the hashing trick, as a scikit-learn transformer."""

import functools
import operator
from collections.abc import Iterable
from typing import Any

import numpy as np

from unihash._base.checks import check_flag, check_int, require, show
from unihash._base.exports import exported
from unihash._hashing.family import check_family_argument
from unihash._text.feature_reader import FeatureReader, Item, as_items, check_shingler, joined
from unihash._transformers.feature_hasher_c import ColumnSink
from unihash._transformers.transformer import Transformer
from unihash.families import ByValue, HashFamily
from unihash.text import Shingler

_MAX_FEATURES = 2**31 - 1
_WORDS = Shingler(1, "word")

# A draw takes longer than a short row. Only the default family is known never to change.
_default_reader = functools.lru_cache(maxsize=8)(FeatureReader)


@exported()
class FeatureHasher(Transformer):
    """Turns rows of features into a sparse matrix of `n_features` columns, with no vocabulary.

    A row is a text, an iterable of features, or a mapping of feature to weight. Texts are read as
    normalised words unless `shingler` says otherwise. Each feature adds its weight to one column,
    with a sign if `signed`. Where two features hash independently, the signs make their collisions
    cancel, so inner products are kept without bias. `n_features` is from 1 to 2**31 - 1.

    As in scikit-learn, the arguments are checked when they are first used.
    """

    def __init__(
        self,
        n_features: int = 2**20,
        *,
        signed: bool = True,
        shingler: Shingler | None = None,
        family: HashFamily | None = None,
        seed: int = 0,
    ) -> None:
        self.n_features = n_features
        self.signed = signed
        self.shingler = shingler
        self.family = family
        self.seed = seed

    def fit(self, X: object = None, y: object = None) -> "FeatureHasher":
        """Only checks the arguments: there is nothing to learn, and `X` is not read."""
        self._sink()
        self._reader()
        return self

    def transform(self, rows: Iterable[Item], *, threads: int | None = 1) -> Any:
        """A `scipy.sparse.csr_matrix` of float64, with sorted columns and no stored zeros.

        `threads=None` uses every core. Takes O(features), expected.
        """
        sparse = require("scipy.sparse", "sklearn")
        batch = as_items(rows, "rows")
        starts, columns, totals = joined(
            self._reader().read(batch, lambda part: self._sink(), threads)
        )
        if not np.isfinite(totals).all():
            raise OverflowError("the weights in one column add up to more than a float can hold")
        shape = len(batch), operator.index(self.n_features)
        matrix = sparse.csr_matrix((totals, columns, starts), shape=shape)
        matrix.has_canonical_format = True
        return matrix

    def locate(self, feature: object) -> tuple[int, int]:
        """The column of `feature`, and its sign, 1 or -1."""
        return self._sink().locate(self._reader().hash_feature(feature))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        tags.input_tags.two_d_array = False
        tags.input_tags.string = tags.input_tags.dict = True
        return tags

    def _sink(self) -> ColumnSink:
        columns = check_int("n_features", self.n_features, 1, _MAX_FEATURES)
        return ColumnSink(columns, check_flag("signed", self.signed))

    def _reader(self) -> FeatureReader:
        shingler = check_shingler(self.shingler, _WORDS)
        family = check_family_argument(self.family, ByValue())
        try:
            seed = operator.index(self.seed)
        except TypeError:  # None too: each clone would draw other columns
            raise TypeError(f"seed must be an int, not {show(self.seed)}") from None
        return (_default_reader if self.family is None else FeatureReader)(shingler, family, seed)
