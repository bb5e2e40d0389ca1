"""Ways to spoil a saved file. All but the first leave its checksums right."""

import math

import numpy as np

from tests.storage import reference
from unihash import families

EDGES = [
    sign * 2**bits + nudge
    for bits in (8, 16, 24, 31, 32, 63, 64)
    for sign in (1, -1)
    for nudge in (-1, 0)
]
NUMBERS = [-1, 0, 1, 2, 3, 7, 63, 64, 65, 1000, 4096, 10**5, 10**6, 10**30, *EDGES]
REALS = [0.0, -0.0, 1e-320, 1e-12, 1e-3, 0.5, 1 - 1e-12, 1.0, -1.0, 1e300, math.inf, math.nan]
NAMES = [*families.__all__, "cuckoo", "hopscotch", "linear", "char", "word", "FKSTable", "Table"]
OTHERS = [None, True, False, "", "\ud800", "f" * 3000, [], [[]], [[1, 1, 1]], {}, 10**400]
DTYPES = ["u1", "u4", "u8", "i8", "f4", "f8"]


def spoil_bytes(data, random):
    at = random.randrange(len(data))
    return data[:at] + random.randbytes(random.randrange(4)) + data[at + random.randrange(4) :]


def _near(value, random):
    """Mostly a value of the same type, which gets past the first check."""
    if random.random() < 0.1:
        return random.choice(NUMBERS + REALS + OTHERS)
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return random.choice(
            [value - 1, value + 1, value // 2, value * 2, *random.sample(NUMBERS, 4)]
        )
    if isinstance(value, list) and value:
        at = random.randrange(len(value))
        return (
            value[:at] + [_near(value[at], random)] * random.choice([0, 1, 1, 2]) + value[at + 1 :]
        )
    return random.choice(REALS if isinstance(value, float) else NAMES)


def change_field(fields, arrays, random):
    name = random.choice(list(fields))
    fields[name] = _near(fields[name], random)


def drop_entry(fields, arrays, random):
    entries = random.choice([fields, arrays])
    if len(entries) > 1:
        del entries[random.choice(list(entries))]


def change_contents(fields, arrays, random):
    flat = arrays[random.choice(list(arrays))].reshape(-1)
    if not len(flat):
        return
    for _ in range(random.choice([1, 1, 2, 10])):
        at = random.randrange(len(flat))
        span = (
            flat[at : at + random.choice([1, 1, 4, len(flat)])] if random.random() < 0.9 else flat
        )
        if flat.dtype.kind == "f":
            span[:] = np.array(random.choice(REALS)).astype(flat.dtype)
        elif random.random() < 0.5:
            span[:] = np.array(random.choice(NUMBERS) % 2**64, np.uint64).astype(flat.dtype)
        else:
            span[:] = flat[random.randrange(len(flat))]


def scramble_contents(fields, arrays, random):
    data = arrays[random.choice(list(arrays))].reshape(-1).view(np.uint8)
    data[:] = np.frombuffer(random.randbytes(len(data)), np.uint8)


def change_type(fields, arrays, random):
    name = random.choice(list(arrays))
    arrays[name] = arrays[name].astype(random.choice(DTYPES))


def change_length(fields, arrays, random):
    """One length becomes another in most places where it stands, so that they often still agree."""
    old = random.choice(arrays[random.choice(list(arrays))].shape)
    new = random.choice([0, 1, old // 2, max(old - 1, 0), old + 1, 2 * old])
    for name, value in fields.items():
        if value == old and random.random() < 0.9:
            fields[name] = new
    for name, array in arrays.items():
        shape = [new if side == old else side for side in array.shape]
        # After `empty_arrays`, one row can take gigabytes.
        if random.random() < 0.9 and math.prod(shape) < 2**24:
            arrays[name] = np.resize(array, shape)


def empty_arrays(fields, arrays, random):
    """With no rows, a small file can claim rows of any width."""
    width = random.choice([2**10, 2**16, 2**20, 2**31])
    old = random.choice([array.shape[-1] for array in arrays.values()])
    for name, value in fields.items():
        if value == old:
            fields[name] = width
    for name, array in arrays.items():
        sides = [width if side == old else side for side in array.shape[1:2]]
        arrays[name] = np.zeros([0, *sides], array.dtype)


FORGERIES = [change_field] * 5 + [change_contents] * 5 + [change_length] * 2
FORGERIES += [drop_entry, scramble_contents, change_type, empty_arrays]


def spoil(data, random):
    if random.random() < 0.1:
        return spoil_bytes(data, random)
    header, arrays = reference.parse(data)
    with np.errstate(all="ignore"):
        for forgery in random.choices(FORGERIES, k=random.choice([1, 1, 1, 2, 3])):
            forgery(header["fields"], arrays, random)
    return reference.assemble(header, arrays)
