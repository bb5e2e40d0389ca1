"""The interface of a scikit-learn transformer, without importing scikit-learn."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Iterator
from importlib import import_module
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import require, show
from unihash._base.limits import check_memory
from unihash._inputs.cells import is_instance
from unihash._inputs.column import read_cells
from unihash._inputs.frames import Frame, collected
from unihash._transformers.feature_names import Names, check_input_features, names_of

TransformerT = TypeVar("TransformerT", bound="Transformer")

_OUTPUTS = ("default", "pandas", "polars")
_BYTES_PER_NAME = 80


class Transformer(ABC):
    """A subclass stores its arguments unchanged, under their own names, and checks them on use.

    scikit-learn's `clone` and searches rely on that.
    """

    n_features_in_: int
    feature_names_in_: Names
    _sklearn_output_config: dict[str, str]  # under the name by which `clone` copies it

    @abstractmethod
    def fit(self: TransformerT, X: Any, y: object = None) -> TransformerT:
        """Learns what `transform` needs, and returns this transformer."""

    @abstractmethod
    def transform(self, X: Any) -> Any:
        """One row of output for each row of `X`."""

    def fit_transform(self, X: Any, y: object = None) -> Any:
        """Calls `fit` on `X`, and returns `transform(X)`."""
        X = collected(X)
        X = read_cells(X, "X") if isinstance(X, Iterator) else X  # it is read twice
        return self.fit(X, y).transform(X)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Returns the output column names: the class name in lower case, followed by a number."""
        width, stem = self._width(), type(self).__name__.lower()
        check_input_features(input_features, self._fitted_names(), vars(self).get("n_features_in_"))
        check_memory(f"a list of {width:,} feature names", width * _BYTES_PER_NAME)
        return np.array([f"{stem}{i}" for i in range(width)], object)

    def set_output(self: TransformerT, *, transform: str | None = None) -> TransformerT:
        """Sets the type that `transform` returns, and returns self.

        Args:
            transform: "pandas" or "polars" for a data frame, or "default" for a matrix. None leaves
                the setting unchanged.
        """
        if transform is not None:
            if transform not in _OUTPUTS:
                raise ValueError(f"transform must be one of {_OUTPUTS}, not {show(transform)}")
            self._sklearn_output_config = {"transform": transform}
        return self

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Returns the constructor's arguments as a dict. `deep` has no effect."""
        return {name: getattr(self, name) for name in self._defaults()}

    def set_params(self: TransformerT, **params: Any) -> TransformerT:
        """Changes arguments of the constructor, and returns self."""
        known = self._defaults()
        for name in params.keys() - known.keys():
            raise ValueError(
                f"{type(self).__name__} has no parameter {show(name)}, only {', '.join(known)}"
            )
        for name, value in params.items():
            setattr(self, name, value)
        return self

    def __repr__(self) -> str:
        changed = [
            f"{name}={getattr(self, name)!r}"
            for name, default in self._defaults().items()
            if repr(getattr(self, name)) != repr(default)
        ]
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> Any:
        utils = require("sklearn.utils", "sklearn")
        return utils.Tags(
            estimator_type=None,
            target_tags=utils.TargetTags(required=False),
            transformer_tags=utils.TransformerTags(),
        )

    def __getstate__(self) -> dict[str, Any]:
        # No arrays, since one that NumPy 2 pickled does not open under NumPy 1.24.
        names = self._fitted_names()
        return vars(self) | ({} if names is None else {"feature_names_in_": names.tolist()})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "feature_names_in_" in state:
            self.feature_names_in_ = np.array(state["feature_names_in_"], object)

    @abstractmethod
    def _width(self) -> int:
        """The number of columns of the result."""

    def _fitted_names(self) -> Names | None:
        return vars(self).get("feature_names_in_")

    def _remember_names(self, frame: Frame | None) -> None:
        vars(self).pop("feature_names_in_", None)
        if (names := names_of(frame)) is not None:
            self.feature_names_in_ = names

    def _chosen_output(self) -> str | None:
        chosen: str | None = vars(self).get("_sklearn_output_config", {}).get("transform")
        return chosen

    def _as_frame(self, matrix: NDArray[Any], library: str, X: object) -> Any:
        """The result for `X`, whose row labels a pandas frame keeps."""
        names, frames = self.get_feature_names_out(), import_module(library)
        if library == "polars":
            return frames.DataFrame(matrix, schema=names.tolist(), orient="row")
        has_labels = is_instance(X, "pandas", "DataFrame", "Series")
        labels = getattr(X, "index", None) if has_labels else None
        return frames.DataFrame(matrix, index=labels, columns=names, copy=False)

    @classmethod
    def _defaults(cls) -> dict[str, Any]:
        return {name: given.default for name, given in inspect.signature(cls).parameters.items()}
