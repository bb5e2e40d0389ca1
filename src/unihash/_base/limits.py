"""Limits on sizes, past which a call is refused at once."""

import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

MAX_TABLE_KEYS = 2**30

_ALWAYS_FITS = 2**24  # Python and NumPy themselves take more, so no limit is this low
_PROCESS = Path("/proc/self")
_LIMIT_FILES = {"cgroup2": "memory.max", "cgroup": "memory.limit_in_bytes"}


def check_memory(what: str, nbytes: float) -> None:
    """Refuses at once what cannot fit; the kernel would grant it, and kill the process later."""
    if nbytes > _ALWAYS_FITS and nbytes > (limit := memory_limit()):
        raise MemoryError(
            f"{what} needs {nbytes / 2**30:,.1f} GiB, "
            f"and this machine or container has {limit / 2**30:,.1f} GiB"
        )


def check_list(name: str, count: int) -> None:
    """For a list of `count` small objects that are yet to be made."""
    if 64 * count > _ALWAYS_FITS:
        check_memory(f"a list of {count:,} {name}", 64 * count)


def memory_limit() -> int:
    """The machine's memory, or the lowest limit that a cgroup puts on this process."""
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    limits = [text for text in map(_text_of, _limit_files()) if text.isdigit()]  # or else "max"
    return min([installed, *map(int, limits)])


def _limit_files() -> Iterator[Path]:
    """Those of the process's cgroup and of its ancestors, under version 1 or 2."""
    groups = {}
    for line in _text_of(_PROCESS / "cgroup").splitlines():
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers or "memory" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
    for line in _text_of(_PROCESS / "mountinfo").splitlines():
        mount, _, file_system = line.partition(" - ")
        kind = file_system.partition(" ")[0]
        if kind in groups and (kind == "cgroup2" or "memory" in file_system):
            root, folder = mount.split()[3:5]
            # In a container, the mount may show only the container's own part of the hierarchy.
            path = groups[kind]
            below = path.relative_to(root).parts if path.is_relative_to(root) else ()
            for depth in range(len(below) + 1):
                yield Path(folder, *below[:depth], _LIMIT_FILES[kind])


def _text_of(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes()).strip()
    except OSError:
        return ""
