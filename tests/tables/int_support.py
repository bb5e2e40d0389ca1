"""What the tests of IntTable and StrTable share."""

import attrs
import numpy as np
import pytest

from unihash._storage import file_format

LEAST, GREATEST = -(2**63), 2**63 - 1
SCHEMES = ("cuckoo", "hopscotch", "linear")

every_scheme = pytest.mark.parametrize("scheme", SCHEMES)


def random_keys(count, seed=0):
    return np.random.default_rng(seed).integers(LEAST, GREATEST, count)


def snapshot(table):
    """The items in their order, which shows the layout too, of a table that is whole."""
    table.check()
    keys, values = table.to_arrays()
    return keys.tolist(), values.tobytes()


def refused(error, call, *arguments, words=None):
    """The `error` that the call must raise, whose message has `words`."""
    with pytest.raises(error, match=words) as caught:
        call(*arguments)
    return caught.value


def rewritten(table, folder, fields=None, **arrays):
    """A file of `table`, changed, with checksums that are right."""
    table.save(folder / "whole")
    with open(folder / "whole", "rb") as file:
        whole = file_format.read(file, "whole", mapped=False)
    changed = attrs.evolve(
        whole, fields=whole.fields | (fields or {}), arrays=whole.arrays | arrays
    )
    with open(folder / "changed", "wb") as file:
        file_format.write(file, changed)
    return folder / "changed"
