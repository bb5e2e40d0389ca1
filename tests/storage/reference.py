"""docs/file-format.md in plain Python: an oracle, and a way to forge files with valid checksums."""

import bisect
import json
import math
import struct
import zlib

import numpy as np

MAGIC = b"\x89UNIHASH"
WORD = 2**64
GAMMA = 0x9E3779B97F4A7C15


def parse(data):
    """The header, without its list of arrays, and the arrays."""
    (length,) = struct.unpack_from("<I", data, 12)
    header, at = json.loads(data[24 : 24 + length]), 24 + length
    arrays = {}
    for name, dtype, shape in header.pop("arrays"):
        array = np.frombuffer(data, "<" + dtype, math.prod(shape), at).reshape(shape)
        arrays[name] = array.copy()
        at += -(-array.nbytes // 64) * 64
    return header, arrays


def frame(text, body=b"", version=1):
    text += b" " * (-(24 + len(text)) % 64)
    prefix = MAGIC + struct.pack("<II", version, len(text))
    checksums = struct.pack("<II", zlib.crc32(prefix), zlib.crc32(text))
    return prefix + checksums + text + body + struct.pack("<I", zlib.crc32(body))


def assemble(header, arrays, version=1):
    listed = [[name, array.dtype.str[1:], array.shape] for name, array in arrays.items()]
    text = json.dumps({**header, "arrays": header.get("arrays", listed)}, separators=(",", ":"))
    body = b"".join(array.tobytes() + bytes(-array.nbytes % 64) for array in arrays.values())
    return frame(text.encode(), body, version)


def forge(path, **changes):
    """Rewrites a file with other fields or arrays. A "__" in a name stands for a dot."""
    header, arrays = parse(path.read_bytes())
    for name, value in changes.items():
        place = arrays if isinstance(value, np.ndarray) else header["fields"]
        place[name.replace("__", ".")] = value
    path.write_bytes(assemble(header, arrays))


def mix(x):
    x %= WORD
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % WORD
    x = (x ^ x >> 27) * 0x94D049BB133111EB % WORD
    return x ^ x >> 31


def perfect_position(fields, arrays, word):
    first_slot = first_pilot = 0
    for depth, (slots, parts, buckets) in enumerate(fields["levels"]):
        code = mix(word + depth * GAMMA)
        part, x = (code >> 32) * parts >> 32, code % 2**32
        square = x * x >> 32
        skewed = 63 * ((square >> 7) + (square * x >> 39)) + (x >> 6)
        pilot = int(arrays["pilots"][first_pilot + part * buckets + (skewed * buckets >> 32)])
        if pilot != 255:
            scattered = code * (0xD1342543DE82EF95 + pilot // 32 * 0x9FB21C651E98DF26) % WORD >> 32
            width = slots // parts
            slot = first_slot + min(
                part * width + (scattered * width >> 32) + pilot % 32, slots - 1
            )
            break
        first_slot, first_pilot = first_slot + slots, first_pilot + parts * buckets
    else:
        slot = first_slot + bisect.bisect_left(arrays["last_words"].tolist(), word)
    if slot < fields["size"]:
        return slot
    index, bits = slot - fields["size"], fields["spares.low_bits"]
    high = np.flatnonzero(np.unpackbits(arrays["spares.highs"], bitorder="little"))[index] - index
    low = int.from_bytes(arrays["spares.lows"].tobytes(), "little") >> index * bits
    return int(high) << bits | low % 2**bits


def bloom_words(shape, words):
    segments, blocks, lanes = shape
    bits = np.zeros(shape, np.uint64)
    for word in words:
        for segment in range(segments):
            code = mix(word + segment * GAMMA)
            picks = code * 0xD1342543DE82EF95 % WORD
            for lane in range(lanes):
                bit = 1 << (picks >> 58 - 6 * lane) % 64
                bits[segment, code * blocks >> 64, lane] |= np.uint64(bit)
    return bits
