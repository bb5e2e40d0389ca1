"""Fingerprints as other programs write them: hex, bytes, packed codes and rows of bits.

Each form is read as one number, whose first digit, byte or bit is the highest.
"""

import contextlib
import numbers
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import show
from unihash._inputs.cells import has_masked_entry, is_int
from unihash._inputs.column import Column, read_column
from unihash._inputs.containers import declares_array, is_sparse
from unihash._inputs.errors import described, in_row
from unihash._inputs.fingerprints import (
    Words,
    as_words,
    bool_row,
    check_bit_count,
    check_width,
    int_of_bits,
    int_of_words,
    is_image_hash,
    is_word_row,
    word_count,
    words_of_bits,
    words_of_bytes,
    words_of_ints,
    words_of_matrix,
)
from unihash._inputs.frames import is_frame
from unihash._inputs.matrices import read_matrix
from unihash._inputs.rows import read_batch

_BYTES = bytes | bytearray | memoryview
_HEX, _BINARY = re.compile("[0-9a-fA-F]+"), re.compile("[01]+")
_USUAL_BITS = (64, 128, 256, 512)
_FEWEST_TELLING_BITS = 32  # with fewer, words and short lists would look like fingerprints


def hex_digits(bits: int) -> int:
    return -(-bits // 4)


def is_one_value(values: Any, bits: int) -> bool:
    """Whether it is a single fingerprint in some form, and no batch."""
    if isinstance(values, str | _BYTES | numbers.Number) or is_image_hash(values):
        return True
    if isinstance(values, np.ndarray) and values.ndim != 1:
        return values.dtype == np.bool_ and values.size == bits and len(values) > 1
    if not isinstance(values, list | tuple | np.ndarray):
        return values is None
    is_code = isinstance(values, np.ndarray) and values.dtype == np.uint8 and bits > 8
    is_bits = bool_row(values) is not None or (len(values) == bits and _are_bits(_ints(values)))
    return len(values) > 0 and (is_code or is_bits or is_word_row(values, bits))


def parse_value(value: Any, bits: int) -> int:
    """One fingerprint, whose range the caller checks."""
    if is_int(value) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, str):
        return _parse_text(value, bits)
    if isinstance(value, _BYTES):
        code = bytes(value)
        if len(code) == hex_digits(bits) and _HEX.fullmatch(text := code.decode("latin-1")):
            return int(text, 16)
        check_bit_count(8 * len(code), bits)
        return int.from_bytes(code, "big")
    if (bools := bool_row(value)) is not None:
        check_bit_count(len(bools), bits)
        return int_of_bits(bools)
    if (ints := _ints(value)) is None:
        raise TypeError(
            "a fingerprint must be an int, hex, bytes, an ImageHash, or a row of bits, bytes or "
            f"uint64, not {described(value)}"
        )
    return int_of_words(_parse_rows(ints.reshape(1, -1), bits))


def parse_batch(values: Any, bits: int) -> Words:
    if (words := words_of_matrix(values, bits)) is not None:
        return words
    if (rows := _as_matrix(values, bits)) is not None:
        return _parse_rows(rows, bits)
    batch = read_batch(values, "fingerprints")
    if isinstance(batch, Column) and batch.has_only_ints:
        return as_words(batch, bits).copy()
    cells = list(batch)
    if (words := _parse_plain_hex(cells, bits)) is not None:
        return words
    parsed: list[int] = []
    try:
        parsed.extend(parse_value(cell, bits) for cell in cells)
    except (TypeError, ValueError) as error:
        raise in_row(error, len(parsed)) from None
    return words_of_ints(parsed, bits)


def write_hex(words: Words, bits: int) -> list[str]:
    text, step = words.view(np.uint8)[:, ::-1].tobytes().hex(), 16 * words.shape[1]
    return [text[end - hex_digits(bits) : end] for end in range(step, len(text) + 1, step)]


def looks_encoded(item: Any, bits: int = 64) -> bool:
    """Whether an item is more likely a fingerprint, of `bits` or a usual width, than features."""
    widths = (*_USUAL_BITS, bits) if bits >= _FEWEST_TELLING_BITS else _USUAL_BITS
    if isinstance(item, str):
        if len(item) > max(widths) or not _HEX.fullmatch(digits := item.removeprefix("0x")):
            return False
        is_binary = len(digits) in widths and _BINARY.fullmatch(digits)
        return bool(is_binary) or len(digits) in map(hex_digits, widths)
    if (bools := bool_row(item)) is not None:
        return len(bools) >= _FEWEST_TELLING_BITS
    if (ints := _ints(item, max(widths))) is None:
        return False
    if _are_bits(ints):
        return ints.size in widths
    if ints.dtype == np.uint8:
        return 8 * ints.size in widths
    return ints.size == word_count(bits) > 1 and bool((ints >> 48).all())


def looks_like_signature(item: Any, size: int) -> bool:
    """Whether ints that are no uint32 are more likely a MinHash signature than features."""
    if not isinstance(item, list | tuple | np.ndarray | Column) or len(item) != size or size < 8:
        return False
    if (ints := _ints(item)) is None or (np.diff(ints.astype(np.int64)) > 0).all():
        return False
    return bool(ints.min() >= 0 and 2**16 <= ints.max() < 2**32)


def _parse_text(text: str, bits: int) -> int:
    digits = text.strip()
    if digits[:2] in ("0x", "0X") and _HEX.fullmatch(digits, 2):
        return int(digits, 16)
    if len(digits) == bits and _BINARY.fullmatch(digits):
        return int(digits, 2)
    if not _HEX.fullmatch(digits):
        raise ValueError(f"a fingerprint as text must be hex, not {show(text)}")
    if len(digits) != hex_digits(bits):
        raise ValueError(
            f"a fingerprint of {bits} bits has {hex_digits(bits)} hex digits, and {show(text)} has "
            f"{len(digits):,}: check bits=, or add the prefix 0x if leading zeros were dropped"
        )
    return int(digits, 16)


def _parse_plain_hex(cells: list[Any], bits: int) -> Words | None:
    """The short way for strings that are all hex of the full length."""
    digits = hex_digits(bits)
    if digits % 2 == 0 and set(map(type, cells)) == {str} and set(map(len, cells)) == {digits}:
        with contextlib.suppress(ValueError):  # `parse_value` then names the row
            codes = np.frombuffer(bytes.fromhex("".join(cells)), np.uint8)
            return check_width(words_of_bytes(codes.reshape(len(cells), digits // 2)), bits)
    return None


def _as_matrix(values: Any, bits: int) -> NDArray[Any] | None:
    """The rows of numbers in an array or a frame, or None if it has to be read cell by cell."""
    if is_frame(values) and getattr(values, "shape", (0, 0))[1] in (bits, bits / 8):
        matrix: NDArray[Any] = read_matrix(values, "fingerprints")
        return matrix
    if is_sparse(values) or has_masked_entry(values) or not declares_array(values):
        return None
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "kind", "") in ("S", "V") and 8 * values.itemsize == bits:
        # As cells, these would lose the zero bytes at their ends.
        return np.frombuffer(values.tobytes(), np.uint8).reshape(-1, values.itemsize)
    if getattr(values, "ndim", 1) > 1 and (array := np.asarray(values)).dtype.kind in "biuf":
        return array.reshape(len(array), int(np.prod(array.shape[1:])))
    return None


def _parse_rows(rows: NDArray[Any], bits: int) -> Words:
    count, is_whole = rows.shape[1], rows.dtype.kind in "iu"
    if count == bits or rows.dtype == np.bool_:
        check_bit_count(count, bits)
        _refuse_rows((rows != 0) & (rows != 1), "a row of bits must hold only 0 and 1")
        return words_of_bits(rows != 0)
    if not is_whole:
        raise TypeError(
            f"a fingerprint given as a row of bytes or uint64 must hold ints, not {rows.dtype}"
        )
    if count == word_count(bits) and rows.itemsize == 8:
        return check_width(rows.astype(np.uint64, order="C"), bits)
    check_bit_count(count if _are_bits(rows) and 8 * count != bits else 8 * count, bits)
    _refuse_rows(
        (rows < -128) | (rows > 255), "a row of packed bytes must hold only values from -128 to 255"
    )
    return words_of_bytes(rows.astype(np.uint8))


def _refuse_rows(is_wrong: NDArray[np.bool_], message: str) -> None:
    if is_wrong.any():
        raise in_row(ValueError(message), int(is_wrong.any(axis=1).argmax()))


def _ints(row: Any, most: int = 2**16) -> NDArray[Any] | None:
    """The values of an array, list or column of up to `most` 64-bit ints, in their own type."""
    if isinstance(row, np.ndarray):
        is_plain = row.dtype.kind in "iu" and 0 < row.size <= most and not has_masked_entry(row)
        return np.asarray(row) if is_plain else None
    if not isinstance(row, list | tuple | Column) or not 0 < len(row) <= most:
        return None
    if not is_int(row[0]):
        return None
    column = read_column(row)
    if column.ints is not None:
        return column.ints.astype(column.number_type) if column.has_only_ints else None
    if all(map(is_int, column)):
        values = list(map(int, column))
        if min(values) >= -(2**63) and max(values) < 2**64:
            words = words_of_ints(values, 64).reshape(-1)
            return words.view(np.int64) if min(values) < 0 else words
    return None


def _are_bits(ints: NDArray[Any] | None) -> bool:
    return ints is not None and not (ints >> 1).any()
