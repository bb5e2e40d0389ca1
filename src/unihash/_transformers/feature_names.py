"""The names of a frame's columns, checked as scikit-learn does. Its tests fix some wordings."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import show, warn
from unihash._inputs.frames import Frame

Names = NDArray[np.object_]

_SHOWN = 5


def names_of(frame: Frame | None) -> Names | None:
    """None unless it is a frame whose columns are all named by strings."""
    if frame is None or not frame.names or not all(isinstance(name, str) for name in frame.names):
        return None
    return np.array(frame.names, object)


def check_names(owner: str, fitted: Names | None, given: Names | None) -> None:
    """Raises if the columns are not those seen in `fit`, and warns if only one side has names."""
    if fitted is None and given is not None:
        warn(f"X has feature names, but {owner} was fitted without feature names")
    elif fitted is not None and given is None:
        warn(f"X does not have valid feature names, but {owner} was fitted with feature names")
    elif fitted is not None and given is not None and not np.array_equal(fitted, given):
        unseen, missing = set(given) - set(fitted), set(fitted) - set(given)
        differences = _listed("unseen at fit time", unseen)
        differences += _listed("seen at fit time, yet now missing", missing)
        raise ValueError(
            "The feature names should match those that were passed during fit.\n"
            + (differences or "Feature names must be in the same order as they were in fit.\n")
        )


def check_input_features(given: Any, fitted: Names | None, count: int | None) -> None:
    """The argument of `get_feature_names_out`."""
    if given is None:
        return
    if fitted is not None and list(given) != list(fitted):
        raise ValueError(f"input_features is not equal to feature_names_in_: {show(given)}")
    if count is not None and len(given) != count:
        raise ValueError(
            f"input_features should have length equal to number of features ({count}), "
            f"got {len(given)}"
        )


def _listed(title: str, names: set[Any]) -> str:
    lines = [*sorted(names)[:_SHOWN], *["..."] * (len(names) > _SHOWN)]
    return f"Feature names {title}:\n" + "".join(f"- {line}\n" for line in lines) if names else ""
