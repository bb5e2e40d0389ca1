"""Finished fingerprints, as rows of 64-bit words with the low word first."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int
from unihash._inputs.cells import has_masked_entry, is_int
from unihash._inputs.column import Column, read_column
from unihash._inputs.containers import is_sparse
from unihash._inputs.errors import described, in_row
from unihash._inputs.frames import read_frame

Words = NDArray[np.uint64]

_BOOLS = {bool, np.bool_}


def word_count(bits: int) -> int:
    return -(-bits // 64)


def is_fingerprint(item: object, bits: int) -> bool:
    """An int, a row of `bits` bools, an ImageHash, or above 64 bits a row of words."""
    if is_int(item) or is_image_hash(item) or is_word_row(item, bits):
        return True
    row = bool_row(item)
    return row is not None and len(row) == bits


def is_word_row(item: object, bits: int) -> bool:
    """Whether it is like a row of the array that `SimHash(bits).fingerprints` gives."""
    if bits <= 64 or not isinstance(item, np.ndarray) or has_masked_entry(item):
        return False
    return bool(item.dtype == np.uint64 and item.shape == (word_count(bits),))


def is_image_hash(item: object) -> bool:
    bools = getattr(item, "hash", None)
    return isinstance(bools, np.ndarray) and bools.dtype == np.bool_


def bool_row(item: Any) -> NDArray[np.bool_] | None:
    """The bools of an array, a list or an ImageHash, in one dimension; None for anything else."""
    if isinstance(item, list | tuple | Column):
        are_bools = len(item) and type(item[0]) in _BOOLS and set(map(type, item)) <= _BOOLS
        return np.array(list(item)) if are_bools else None
    array = item.hash if is_image_hash(item) else item
    if isinstance(array, np.ndarray) and array.dtype == np.bool_ and not has_masked_entry(array):
        return np.asarray(array).reshape(-1)
    return None


def words_of_matrix(items: Any, bits: int) -> Words | None:
    """The rows of a matrix or frame with a column for each word, or a bool for each bit."""
    shape: tuple[int, ...] = getattr(items, "shape", ())
    if len(shape) < 2 or is_sparse(items):
        return None
    if np.prod(shape[1:]) == bits and (bools := bool_row(items)) is not None:
        return words_of_bits(bools.reshape(-1, bits))
    if bits > 64 and shape[1:] == (word_count(bits),):
        frame = read_frame(items, "fingerprints")
        columns = map(read_column, frame.columns if frame else np.asanyarray(items).T)
        words = [each.ints for each in columns if each.has_only_ints and each.ints is not None]
        if len(words) == shape[1] and all(each.dtype == np.uint64 for each in words):
            return check_width(np.column_stack(words), bits)
    return None


def as_words(fingerprints: Any, bits: int) -> Words:
    """The rows of fingerprints that must fit `bits` bits. With 64, signed ones are taken too."""
    column = read_column(fingerprints, "fingerprints")
    if column.ints is not None and column.nulls is None:
        return words_of_column(column.ints, bits)
    values = column.tolist()
    if not column.has_only_ints:
        values = [_as_int(item, bits, row) for row, item in enumerate(values)]
    return words_of_ints(values, bits)


def words_of_column(ints: NDArray[Any], bits: int) -> Words:
    """`ints` are int64 or uint64."""
    if bits != 64:
        _check_range(int(ints.min(initial=0)), int(ints.max(initial=0)), bits)
    words = ints.view(np.uint64).reshape(-1, 1)
    return np.pad(words, [(0, 0), (0, word_count(bits) - 1)]) if bits > 64 else words


def words_of_ints(values: list[int], bits: int) -> Words:
    _check_range(min(values, default=0), max(values, default=0), bits)
    if bits <= 64:
        return np.array([value & 2**64 - 1 for value in values], np.uint64).reshape(-1, 1)
    size = 8 * word_count(bits)
    joined = bytearray().join([value.to_bytes(size, "little") for value in values])
    return np.frombuffer(joined, np.uint64).reshape(-1, word_count(bits))


def words_of_bytes(codes: NDArray[np.uint8]) -> Words:
    """Each row of `codes` is one number, with its highest byte first."""
    words = np.zeros((len(codes), word_count(8 * codes.shape[1])), np.uint64)
    words.view(np.uint8)[:, : codes.shape[1]] = codes[:, ::-1]
    return words


def words_of_bits(bools: NDArray[np.bool_]) -> Words:
    """Each row of `bools` is one number, with its highest bit first."""
    return words_of_bytes(np.packbits(bools[:, ::-1], axis=1, bitorder="little")[:, ::-1])


def int_of_words(words: Words) -> int:
    return int.from_bytes(words.tobytes(), "little")


def int_of_bits(bools: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(bools).tobytes(), "big") >> -len(bools) % 8


def check_width(words: Words, bits: int) -> Words:
    """`words`, if no fingerprint among them has more than `bits` bits."""
    if bits % 64:
        _check_range(0, int(words[:, -1].max(initial=0)) << bits - bits % 64, bits)
    return words


def check_bit_count(count: int, bits: int) -> None:
    if count != bits:
        raise ValueError(
            f"this fingerprint has {count:,} bits, not {bits}: "
            "set bits= on the SimHash or the index to the width of your fingerprints"
        )


def _as_int(item: Any, bits: int, row: int) -> int:
    try:
        if not is_fingerprint(item, bits):
            raise TypeError(f"a fingerprint must be an int, not {described(item)}")
        if (bools := bool_row(item)) is not None:
            check_bit_count(len(bools), bits)
            return int_of_bits(bools)
        return int_of_words(item) if isinstance(item, np.ndarray) else int(item)
    except (TypeError, ValueError) as error:
        raise in_row(error, row) from None


def _check_range(least: int, most: int, bits: int) -> None:
    if least < 0 or most >> bits:
        for value in least, most:
            if bits > 64 and value >> bits:
                found = "negative" if value < 0 else f"{value.bit_length():,} bits long"
                raise ValueError(f"a fingerprint of {bits} bits cannot be an int that is {found}")
            check_int(f"a fingerprint of {bits} bits", value, -(2**63) * (bits == 64), 2**bits - 1)
