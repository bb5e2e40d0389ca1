"""Feature names, `set_output` and frames, for both transformers."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sklearn
from sklearn.compose import make_column_transformer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from unihash import FeatureHasher, RandomProjection, Shingler

CELLS = {"a": [1.0, 2.0, 3.0], "b": [0.0, 5.0, 1.0]}
both = pytest.mark.parametrize("make", [RandomProjection, FeatureHasher])


@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
@pytest.mark.parametrize(
    "check",
    [
        "check_dataframe_column_names_consistency",
        "check_get_feature_names_out_error",
        "check_transformer_get_feature_names_out",
        "check_transformer_get_feature_names_out_pandas",
        "check_set_output_transform",
        "check_set_output_transform_pandas",
        "check_set_output_transform_polars",
        "check_global_output_transform_pandas",
        "check_global_set_output_transform_polars",
    ],
)
def test_the_checks_that_check_estimator_leaves_out(check):
    getattr(estimator_checks, check)("RandomProjection", RandomProjection(2))


@both
@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_other_columns_than_in_fit_are_refused(make, frame):
    fitted = pickle.loads(pickle.dumps(make(4).fit(frame(CELLS))))
    assert fitted.feature_names_in_.tolist() == ["a", "b"] and fitted.n_features_in_ == 2
    assert fitted.transform(X=frame(CELLS)).shape == (3, 4)
    with pytest.raises(ValueError, match="same order"):
        fitted.transform(frame(dict(reversed(CELLS.items()))))
    with pytest.raises(ValueError, match="unseen at fit time:\n- c"):
        fitted.transform(frame({"a": [1.0], "c": [1.0]}))
    with pytest.raises(ValueError, match="not equal to feature_names_in_"):
        fitted.get_feature_names_out(["b", "a"])
    assert not hasattr(fitted.fit([[1.0, 2.0]]), "feature_names_in_")


@both
@pytest.mark.parametrize("library", [pd, pl])
def test_a_cloned_pipeline_gives_named_frames(make, library):
    frame = pd.DataFrame(CELLS, index=list("xyz"))
    columns = make_column_transformer((make(2), ["a", "b"]), verbose_feature_names_out=False)
    # scikit-learn 1.7, the last for Python 3.10, cannot itself read the frames of polars 2.
    steps = (
        [columns, StandardScaler(with_mean=False, with_std=False)] if library is pd else [make(2)]
    )
    pipeline = make_pipeline(*steps).set_output(transform=library.__name__)
    result = sklearn.clone(pipeline).fit_transform(frame)
    names = [f"{make.__name__.lower()}{i}" for i in range(2)]
    assert isinstance(result, library.DataFrame) and list(result.columns) == names
    assert library is pl or list(result.index) == list("xyz")
    plain = make(2).fit_transform(frame)
    plain = plain if make is RandomProjection else plain.toarray()
    assert np.allclose(result.to_numpy(), plain)


def test_the_hasher_stays_sparse_unless_it_is_asked_itself():
    with sklearn.config_context(transform_output="pandas"):
        assert FeatureHasher(8).transform(rows=["tea"]).nnz == 1
    with pytest.raises(ValueError, match="Pandas output does not support sparse data"):
        FeatureHasher().set_output(transform="pandas").transform(["tea"])
    with pytest.raises(ValueError, match="transform must be one of"):
        FeatureHasher().set_output(transform="excel")


def test_the_cells_of_a_frame_as_features():
    frame = pd.DataFrame(
        {
            "city": ["Oslo", None],
            "age": [31, np.nan],
            "zone": pd.Categorical([7, 8]),
            "tags": [["a", "a", "b"], []],
            "member": [True, False],
        }
    )
    first = {("city", "Oslo"): 1, "age": 31, ("zone", 7): 1, "member": 1}
    rows = [first | {("tags", "a"): 2, ("tags", "b"): 1}, {("zone", 8): 1}]
    assert (FeatureHasher().transform(frame) != FeatureHasher().transform(rows)).nnz == 0


def test_locate_tells_how_to_find_the_columns_of_a_text():
    hasher = FeatureHasher()
    columns = [hasher.locate(feature)[0] for feature in Shingler(1, "word")("Cat")]
    assert columns == hasher.transform(["Cat"]).indices.tolist() != [hasher.locate("Cat")[0]]
    assert 'Shingler(1, "word")' in FeatureHasher.locate.__doc__
