"""One column of words in each container, through the batch calls that take strings."""

import timeit

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

from unihash import BloomFilter
from unihash.families import ByValue

from . import inputs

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
    "many": lambda: ByValue().draw(2**64, 0).many,
    "bloom update": lambda: BloomFilter(COUNT).update,
    "bloom contains_many": lambda: BloomFilter(COUNT).contains_many,
}


class StringColumns:
    version = "1"

    def setup_cache(self):
        words, figures = inputs.words(COUNT), {}
        for container, make in CONTAINERS.items():
            column = make(words)
            for job, prepare in JOBS.items():
                call = prepare()
                seconds = timeit.repeat(lambda: call(column), number=1, repeat=5)  # noqa: B023
                figures[container, job] = 1e9 * min(seconds) / COUNT
        return figures

    def track_time(self, figures, container, job):
        return figures[container, job]

    track_time.params = (list(CONTAINERS), list(JOBS))
    track_time.param_names = ("container", "job")
    track_time.unit = "ns per key"
