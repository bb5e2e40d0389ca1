"""RandomProjection's speed, and how well it keeps lengths."""

from functools import partial

import numpy as np

import unihash

from .measuring import Figures, tracker, unless_too_old

ENTRIES = ("gaussian", "sign")


class Projection:
    """1,000 rows, from 2,000 features onto 256."""

    def setup_cache(self):
        figures, rows = Figures(), np.random.default_rng(0).standard_normal((1000, 2000), "float32")
        for entries in ENTRIES:
            with unless_too_old():
                job = partial(unihash.RandomProjection(256, entries=entries).fit_transform, rows)
                figures.time(("time", entries), job, len(rows))
                changes = np.linalg.norm(job(), axis=1) / np.linalg.norm(rows, axis=1) - 1
                figures["change", entries] = 100 * float(abs(changes).max())
        return figures

    track_fit_transform = tracker(
        "time", "Fit and apply a random projection", "ns per row", entries=ENTRIES
    )
    track_worst_change_of_length = tracker(
        "change", "Worst change of a projected length", "%", entries=ENTRIES
    )
