"""IP addresses between their forms. `socket` converts ten times as fast as `ipaddress`."""

import socket
from ipaddress import IPv4Address, IPv6Address


def packed_address(key: object) -> bytes | None:
    """The 4 or 16 octets of a plain address, given as text or from `ipaddress`; else None."""
    if isinstance(key, str):
        try:
            return socket.inet_pton(socket.AF_INET6 if ":" in key else socket.AF_INET, key)
        except (OSError, ValueError):
            return None
    if not isinstance(key, IPv4Address | IPv6Address):
        return None
    return None if hasattr(key, "network") or getattr(key, "scope_id", None) else key.packed


def address_text(packed: bytes) -> str:
    return socket.inet_ntop(socket.AF_INET if len(packed) == 4 else socket.AF_INET6, packed)
