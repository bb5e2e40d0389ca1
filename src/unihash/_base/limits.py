"""Limits on sizes, past which a call is refused at once."""

import os

MAX_TABLE_KEYS = 2**30


def check_memory(what: str, nbytes: float) -> None:
    """Refuses at once what cannot fit; the kernel would grant it, and kill the process later."""
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    if nbytes > installed:
        raise MemoryError(
            f"{what} needs {nbytes / 2**30:,.1f} GiB, "
            f"and this machine has {installed / 2**30:,.1f} GiB"
        )
