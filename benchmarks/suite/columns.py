"""One column of words in each container, through the batch calls that take strings."""

from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import unihash

from . import inputs
from .measuring import Figures, tracker, unless_too_old

COUNT = 400_000
CONTAINERS = {
    "list": list,
    "Arrow": pa.array,
    "Arrow dictionary": lambda words: pa.array(words).dictionary_encode(),
    "polars": pl.Series,
    "pandas": lambda words: pd.Series(words, dtype="string[pyarrow]"),
    "NumPy": np.array,
}
JOBS = {
    "many": lambda: unihash.families.ByValue().draw(2**64, 0).many,
    "bloom update": lambda: unihash.BloomFilter(COUNT).update,
    "bloom contains_many": lambda: unihash.BloomFilter(COUNT).contains_many,
}


class StringColumns:
    def setup_cache(self):
        figures, words = Figures(), inputs.words(COUNT)
        for container, make in CONTAINERS.items():
            column = make(words)
            for job, prepare in JOBS.items():
                with unless_too_old():
                    figures.time(("time", container, job), partial(prepare(), column), COUNT)
        return figures

    track_time = tracker(
        "time", "Hash a column of words", "ns per key", container=CONTAINERS, job=JOBS
    )
