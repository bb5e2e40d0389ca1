"""FeatureHasher: the hashing trick, as a scikit-learn transformer."""

import functools
import operator
from typing import Any

import numpy as np

from unihash._base.checks import check_flag, check_int, require, show
from unihash._base.exports import exported
from unihash._base.limits import check_memory
from unihash._grouping.ragged import concatenate_ragged
from unihash._hashing.family import check_family_argument
from unihash._inputs.frames import read_frame
from unihash._inputs.rows import read_items
from unihash._text.feature_reader import FeatureReader, check_shingler
from unihash._transformers.cell_features import frame_rows, record_row
from unihash._transformers.feature_hasher_c import ColumnSink
from unihash._transformers.feature_names import check_names, names_of
from unihash._transformers.transformer import Transformer
from unihash.families import ByValue, HashFamily
from unihash.text import Shingler

_MAX_FEATURES = 2**31 - 1
_MAX_DENSE_FEATURES = 2**14
_PLAIN_ROWS = {str, list, dict}
_WORDS = Shingler(1, "word")

# A draw takes longer than a short row. Only the default family is known never to change.
_default_reader = functools.lru_cache(maxsize=8)(FeatureReader)


@exported()
class FeatureHasher(Transformer):
    """A scikit-learn transformer that hashes features into the columns of a sparse matrix.

    This is the hashing trick, so there is no vocabulary to build or store. A row is a text, an
    iterable of features, or a mapping of feature to weight. Each feature adds its weight to one
    column. In a data frame, a numeric cell is the weight of a feature named after its column, and
    any other cell becomes the feature `(column name, cell)`.

    As in scikit-learn, the arguments are checked when they are used, not by the constructor.

    Args:
        n_features: The number of output columns, from 1 to 2**31 - 1.
        signed: Whether to multiply each weight by a sign taken from the feature's hash. If features
            hash independently, collisions then cancel on average, so inner products are unbiased.
        shingler: Splits a text into features. None means `Shingler(1, "word")`, for normalised
            words.
        family: The hash family that hashes the features. None means `ByValue()`.
        seed: Selects the hash function from the family. It cannot be None, because each clone would
            then use different columns.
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
        """Checks the arguments, records the column names of a data frame, and returns self.

        There is nothing to learn, so `transform` also works without it.
        """
        self._sink()
        self._reader()
        frame = read_frame(X, "X")
        self._remember_names(frame)
        vars(self).pop("n_features_in_", None)
        if frame is not None:
            self.n_features_in_ = len(frame.names)
        return self

    def transform(  # type: ignore[override]
        self, rows: Any = None, *, threads: int | None = 1, X: Any = None
    ) -> Any:
        """Returns the hashed rows as a float64 `scipy.sparse.csr_matrix`.

        The matrix has sorted indices and no stored zeros. If `set_output` has asked for a data
        frame, the result is dense, and `n_features` must be at most 16,384. `X` is scikit-learn's
        name for `rows`, and `threads=None` uses every core. Takes expected O(features).
        """
        if (rows is None) == (X is None):
            raise TypeError(
                "pass the rows to transform exactly once: by position, as rows= or as X="
            )
        rows = X if rows is None else rows
        sparse = require("scipy.sparse", "sklearn")
        output, width = self._chosen_output() or "default", self._width()
        if output != "default" and width > _MAX_DENSE_FEATURES:
            raise ValueError(
                f"{output.capitalize()} output does not support sparse data, and n_features="
                f"{width:,} is too many for a dense frame: use at most {_MAX_DENSE_FEATURES:,}, "
                'or call set_output(transform="default")'
            )
        batch = self._read(rows)
        sinks = self._reader().read(batch, lambda part: self._sink(), threads)
        starts, columns, totals = concatenate_ragged([sink.result() for sink in sinks])
        if not np.isfinite(totals).all():
            raise OverflowError("the weights in one column add up to more than a float can hold")
        matrix = sparse.csr_matrix((totals, columns, starts), shape=(len(batch), width))
        matrix.has_canonical_format = True
        if output == "default":
            return matrix
        check_memory(f"a dense frame of {len(batch):,} rows", 8 * len(batch) * width)
        return self._as_frame(matrix.toarray(), output, rows)

    def locate(self, feature: object) -> tuple[int, int]:
        """Returns the column of `feature` and its sign, which is 1 or -1.

        The feature is hashed as given, whereas `transform` first normalises a text and splits it
        into features: the text "Cat" has the feature "cat". To find the columns of a text, locate
        each element of `shingler(text)`. The default shingler is `Shingler(1, "word")`.
        """
        return self._sink().locate(self._reader().hash_feature(feature))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        tags.input_tags.two_d_array = False
        tags.input_tags.string = tags.input_tags.dict = True
        return tags

    def _read(self, rows: Any) -> list[Any]:
        frame, fitted = read_frame(rows, "rows"), self._fitted_names()
        if fitted is not None:
            check_names(type(self).__name__, fitted, names_of(frame))
        if frame is not None:
            return frame_rows(frame)
        items = read_items(rows, "rows")
        return items if set(map(type, items)) <= _PLAIN_ROWS else list(map(record_row, items))

    def _width(self) -> int:
        return check_int("n_features", self.n_features, 1, _MAX_FEATURES)

    def _sink(self) -> ColumnSink:
        return ColumnSink(self._width(), check_flag("signed", self.signed))

    def _reader(self) -> FeatureReader:
        shingler = check_shingler(self.shingler, _WORDS)
        family = check_family_argument(self.family, ByValue())
        try:
            seed = operator.index(self.seed)
        except TypeError:  # None too: each clone would draw other columns
            raise TypeError(f"seed must be an int, not {show(self.seed)}") from None
        return (_default_reader if self.family is None else FeatureReader)(shingler, family, seed)
