"""RandomProjection's speed, and how well it keeps lengths."""

from functools import partial

import numpy as np

import unihash

from .registry import Chart, Timed, Value, case


@case(
    dashboard={"entries": ["gaussian", "sign"]},
    fit_transform=Chart("time", "Fit and apply a random projection", "ns per row"),
    worst_change_of_length=Chart("change", "Worst change of a projected length", "%"),
)
def projection(entries):
    """1,000 rows, from 2,000 features onto 256."""
    rows = np.random.default_rng(0).standard_normal((1000, 2000), "float32")
    job = partial(unihash.RandomProjection(256, entries=entries).fit_transform, rows)
    yield Timed("time", len(rows), job)
    changes = np.linalg.norm(job(), axis=1) / np.linalg.norm(rows, axis=1) - 1
    yield Value("change", "%", 100 * float(abs(changes).max()))
