"""RandomProjection's speed, and how well it keeps distances."""

import numpy as np

from unihash import RandomProjection


class Projection:
    """1,000 rows, from 2,000 features onto 256."""

    params = (("gaussian", "sign"),)
    param_names = ("entries",)
    version = "1"
    repeat, rounds, number, warmup_time = 5, 1, 1, 0

    def setup(self, entries):
        self.rows = np.random.default_rng(0).standard_normal((1000, 2000), np.float32)
        self.projection = RandomProjection(256, entries=entries).fit(self.rows)

    def time_fit_transform(self, entries):
        self.projection.fit_transform(self.rows)

    def track_worst_change_of_length(self, entries):
        lengths = np.linalg.norm(self.projection.transform(self.rows), axis=1)
        return 100 * float(abs(lengths / np.linalg.norm(self.rows, axis=1) - 1).max())

    track_worst_change_of_length.unit = "%"
