"""The interface of a scikit-learn transformer, without importing scikit-learn."""

import inspect
from abc import ABC, abstractmethod
from typing import Any, TypeVar

from unihash._base.checks import require, show

TransformerT = TypeVar("TransformerT", bound="Transformer")


class Transformer(ABC):
    """A subclass stores its arguments unchanged, under their own names, and checks them on use.

    scikit-learn's `clone` and searches rely on that.
    """

    @abstractmethod
    def fit(self: TransformerT, X: Any, y: object = None) -> TransformerT:
        """Learns what `transform` needs, and returns this transformer."""

    @abstractmethod
    def transform(self, X: Any, /) -> Any:
        """One row of output for each row of `X`."""

    def fit_transform(self, X: Any, y: object = None) -> Any:
        """`fit`, then `transform`, of the same rows."""
        return self.fit(X, y).transform(X)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments, by name."""
        return {name: getattr(self, name) for name in self._defaults()}

    def set_params(self: TransformerT, **params: Any) -> TransformerT:
        """Changes arguments of the constructor, and returns this transformer."""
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

    @classmethod
    def _defaults(cls) -> dict[str, Any]:
        return {name: given.default for name, given in inspect.signature(cls).parameters.items()}
