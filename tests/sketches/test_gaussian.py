import hashlib
import math

import numpy as np
import pytest
from scipy import stats

from unihash._base.gaussians import gaussians
from unihash._base.seeds import SeedStream


def test_they_are_those_of_the_polar_method():
    points = SeedStream(5, "test").words(1000).view(np.int64).reshape(-1, 2) / 2**63
    expected = []
    for x, y in points:
        if (square := x * x + y * y) < 1:
            expected += [value * math.sqrt(-2 * math.log(square) / square) for value in (x, y)]
    assert gaussians(5, "test", len(expected)) == pytest.approx(expected, abs=1e-12)


def test_they_are_normal():
    assert stats.kstest(gaussians(0, "test", 200_000), "norm").pvalue > 0.01


@pytest.mark.parametrize("count", [0, 1, 7, 20_001])
def test_a_longer_draw_begins_with_the_same(count):
    assert np.array_equal(gaussians(1, "test", count), gaussians(1, "test", 50_000)[:count])


def test_they_are_pinned_to_the_bit():
    digest = hashlib.sha256(gaussians(0, "test", 100_000).tobytes()).hexdigest()
    assert digest[:16] == "a45243fa6b2ac5ad"
