"""UUIDs and IP addresses, each the same key in all its spellings."""

import ipaddress
import uuid
from typing import Any

import numpy as np

from unihash._inputs.unpacked import Mask
from unihash.tables._unboxed.fields.field import Leaf, Part, Purpose, bytes_of
from unihash.tables._unboxed.fields.identifiers_c import parse_address, parse_addresses, rows_of_16
from unihash.tables._unboxed.fields.sources import Uuids
from unihash.tables._unboxed.fields.strings import strings_in
from unihash.tables._unboxed.keys.string_batch import as_strings

ADDRESSES = ipaddress.IPv4Address, ipaddress.IPv6Address
_INTERFACES = ipaddress.IPv4Interface, ipaddress.IPv6Interface


class UuidField(Leaf):
    is_lazy = True

    def __init__(self) -> None:
        super().__init__("uuid", "uuid", 16, "UUIDs, their text or their 16 bytes")

    def of_buffer(self, data: Any, is_key: bool) -> tuple[Part, Mask | None] | None:
        data = data.array if isinstance(data, Uuids) else data
        if isinstance(data, np.ndarray) and data.dtype == "V16":
            return bytes_of(data), None
        strings = strings_in(data)
        return None if strings is None or strings.is_text else rows_of_16(strings)

    def piece_of(self, value: Any, is_key: bool) -> bytes | None:
        if isinstance(value, uuid.UUID):
            return value.bytes
        value = value.tobytes() if isinstance(value, np.void) else value
        if isinstance(value, bytes):
            return bytes(value) if len(value) == 16 else None
        if not isinstance(value, str):
            raise self.wrong_type(value)
        digits = (
            value.removeprefix("urn:uuid:").removeprefix("{").removesuffix("}").replace("-", "")
        )
        try:
            piece = bytes.fromhex(digits)
        except ValueError:
            return None
        return piece if len(digits) == 2 * len(piece) == 32 else None

    def value_of(self, piece: bytes) -> uuid.UUID:
        return uuid.UUID(bytes=piece)


class AddressField(Leaf):
    """The number of octets, 4 or 16, and then the octets, padded with zeros."""

    is_lazy = True

    def __init__(self) -> None:
        super().__init__("ip", "ip", 17, "IP addresses, their text, or IPv4 as ints")

    def of_buffer(self, data: Any, is_key: bool) -> tuple[Part, Mask | None] | None:
        if (strings := strings_in(data)) is not None:
            return parse_addresses(strings) if strings.is_text else None
        if not isinstance(data, np.ndarray) or data.dtype.kind not in "iu":
            return None
        part = np.zeros((len(data), self.width), np.uint8)
        part[:, 0], part[:, 1:5] = 4, bytes_of(data.astype(">u4"))
        return part, None if data.dtype == np.uint32 else data.astype(np.uint64) >> 32 != 0

    def of_cells(self, cells: list[Any], purpose: Purpose) -> tuple[Part, Mask | None]:
        if set(map(type, cells)) <= {str, type(None)}:
            return parse_addresses(as_strings(cells)[0])  # to which a null is no address
        return super().of_cells(cells, purpose)

    def piece_of(self, value: Any, is_key: bool) -> bytes | None:
        if isinstance(value, str):
            return parse_address(value)
        if isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64):
            octets = int(value).to_bytes(4, "big") if 0 <= value < 2**32 else None
        elif isinstance(value, ADDRESSES):
            has_more = isinstance(value, _INTERFACES) or getattr(value, "scope_id", None)
            octets = None if has_more else value.packed
        else:
            raise self.wrong_type(value)
        return octets and bytes([len(octets)]) + octets.ljust(16, b"\0")

    def value_of(self, piece: bytes) -> Any:
        is_long = piece[0] == 16
        return ipaddress.IPv6Address(piece[1:]) if is_long else ipaddress.IPv4Address(piece[1:5])
