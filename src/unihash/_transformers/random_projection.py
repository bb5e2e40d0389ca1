"""RandomProjection: fewer dimensions, and nearly the same distances."""

import math
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int, check_real, show
from unihash._base.exports import exported
from unihash._base.gaussians import gaussians
from unihash._base.limits import check_memory
from unihash._base.seeds import SeedStream, resolve_seed
from unihash._inputs.containers import is_sparse
from unihash._inputs.frames import collected, read_frame
from unihash._inputs.matrices import read_matrix
from unihash._transformers.feature_names import check_names, names_of
from unihash._transformers.transformer import Transformer

_MAX_COMPONENTS = 2**31 - 1


@exported()
class RandomProjection(Transformer):
    """A scikit-learn transformer that reduces dimensions by multiplying with a random matrix.

    With k output columns, the squared distance between two rows changes by a fraction of more than
    `eps` with probability at most `2 * exp(-k * (eps**2 / 2 - eps**3 / 3) / 2)`. For n rows and the
    default k, that is at most `2 / n**2`.

    Args:
        n_components: The number of output columns, k. None means the Johnson-Lindenstrauss bound
            for the n rows passed to `fit`, which is `4 * ln(n) / (eps**2 / 2 - eps**3 / 3)` rounded
            up. `fit` raises ValueError if that bound exceeds the number of input columns.
        eps: The relative error in squared distances that this bound allows, in (0, 1).
        seed: Selects the matrix, which is the same on every platform. None draws a random seed at
            each `fit`.
        entries: "gaussian" for standard normal entries, or "sign" for 1 and -1. Both are divided by
            the square root of k.

    Attributes:
        components_: The dense matrix that `fit` drew, with k rows and a column per input column.
        n_components_: The k that `fit` used.
        n_features_in_: The number of input columns.
        feature_names_in_: The column names, if `fit` got a data frame whose names are all strings.
            `transform` then raises ValueError for a frame with other columns or another order.
    """

    def __init__(
        self,
        n_components: int | None = None,
        *,
        eps: float = 0.1,
        seed: int | None = 0,
        entries: str = "gaussian",
    ) -> None:
        self.n_components = n_components
        self.eps = eps
        self.seed = seed
        self.entries = entries

    def fit(self, X: Any, y: object = None) -> "RandomProjection":
        """Draws the random matrix for the shape of `X`, and returns self.

        `X` is a data frame, or a dense or sparse matrix.
        """
        frame = read_frame(X, "X")
        rows = _as_rows(frame or X, least_rows=1)
        count, features = rows.shape
        components = self._components_for(count, features)
        if self.entries not in ("gaussian", "sign"):
            raise ValueError(f"entries must be 'gaussian' or 'sign', not {show(self.entries)}")
        size = features * components
        check_memory(f"a projection of {features:,} features onto {components:,}", 12 * size)
        draw = gaussians if self.entries == "gaussian" else _signs
        matrix = draw(resolve_seed(self.seed), "projection", size)
        matrix /= math.sqrt(components)
        # A feature's entries lie together, which is how a sparse product reads them.
        self.components_ = matrix.astype(rows.dtype, copy=False).reshape(features, components).T
        self.n_features_in_, self.n_components_ = features, components
        self._remember_names(frame)
        return self

    def transform(self, X: Any) -> Any:
        """Returns the projected rows as a dense array, float32 for float32 input and else float64.

        The result is a data frame if `set_output` or scikit-learn's `set_config` asks for one.
        """
        self._check_fitted()
        X = collected(X)
        frame = read_frame(X, "X")
        check_names(type(self).__name__, self._fitted_names(), names_of(frame))
        rows = _as_rows(frame or X, least_rows=0)
        if rows.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {rows.shape[1]} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input"
            )
        nbytes = rows.shape[0] * self.n_components_ * rows.dtype.itemsize
        check_memory(f"the projection of {rows.shape[0]:,} rows", nbytes)
        projected = np.asarray(rows @ self.components_.T.astype(rows.dtype, copy=False))
        output = self._chosen_output() or _configured_output()
        return projected if output == "default" else self._as_frame(projected, output, X)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        if "components_" in state:
            state["components_"] = self.components_.dtype.str, self.components_.T.tobytes()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "components_" in state:
            dtype, data = state["components_"]
            self.components_ = np.frombuffer(data, dtype).reshape(self.n_features_in_, -1).T

    def _width(self) -> int:
        self._check_fitted()
        return self.n_components_

    def _components_for(self, count: int, features: int) -> int:
        eps = check_real("eps", self.eps, 0, 1, "()")
        if self.n_components is not None:
            return check_int("n_components", self.n_components, 1, _MAX_COMPONENTS)
        # eps is divided out in steps, as its square may round to 0.
        bound = 4 * math.log(max(count, 2)) / (1 / 2 - eps / 3) / eps / eps
        if bound > features:
            raise ValueError(
                f"eps={eps} needs {np.ceil(bound):,.0f} components for {count:,} rows, and X has "
                f"only {features:,} features: increase eps, or set n_components"
            )
        return math.ceil(bound)

    def _check_fitted(self) -> None:
        if not hasattr(self, "components_"):
            # scikit-learn's is a ValueError too, and whoever catches it has imported it.
            error = getattr(sys.modules.get("sklearn.exceptions"), "NotFittedError", ValueError)
            raise error(f"this {type(self).__name__} is not fitted yet: call fit first")


def _configured_output() -> str:
    sklearn = sys.modules.get("sklearn")
    return "default" if sklearn is None else str(sklearn.get_config()["transform_output"])


def _signs(seed: int, purpose: str, count: int) -> NDArray[np.float64]:
    words = SeedStream(seed, purpose).words(-(-count // 64))
    signs = np.unpackbits(words.view(np.uint8), count=count, bitorder="little") * 2.0
    signs -= 1
    return signs.astype(np.float64, copy=False)


def _as_rows(X: Any, least_rows: int) -> Any:
    """`X` as an array or CSR matrix of finite floats. scikit-learn's checks fix some wordings."""
    rows = read_matrix(X, "X", parses_text=True)
    if rows.ndim != 2:
        raise ValueError(
            f"X must have two dimensions, not the shape {rows.shape}. "
            "Reshape your data: one row is X.reshape(1, -1)"
        )
    if rows.shape[0] < least_rows or not rows.shape[1]:
        lacking = "sample" if rows.shape[1] else "feature"
        raise ValueError(
            f"X has 0 {lacking}(s) (shape={rows.shape}) while a minimum of 1 is required."
        )
    dtype = np.float32 if rows.dtype == np.float32 else np.float64
    rows = (rows.tocsr() if is_sparse(rows) else rows).astype(dtype, copy=False)
    if not np.isfinite(rows.data if is_sparse(rows) else rows).all():
        raise ValueError("X holds NaN or infinity")
    return rows
