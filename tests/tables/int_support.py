"""What the tests of IntTable share."""

import numpy as np
import pytest

LEAST, GREATEST = -(2**63), 2**63 - 1
SCHEMES = ("cuckoo", "hopscotch", "linear")

every_scheme = pytest.mark.parametrize("scheme", SCHEMES)


def random_keys(count, seed=0):
    return np.random.default_rng(seed).integers(LEAST, GREATEST, count)


def snapshot(table):
    """The items in their order, which shows the layout too, of a table that is whole."""
    table.check()
    keys, values = table.to_arrays()
    return keys.tobytes(), values.tobytes()


def refused(error, call, *arguments, words=None):
    """The `error` that the call must raise, whose message has `words`."""
    with pytest.raises(error, match=words) as caught:
        call(*arguments)
    return caught.value
