"""The `threads=` of the batch calls, and locks that survive a fork."""

import os
import weakref
from _thread import RLock
from collections.abc import Callable, Iterable
from typing import NoReturn, TypeVar

from unihash._base.checks import check_int

Part = TypeVar("Part")
Result = TypeVar("Result")

_MAX_THREADS = 1024
_PARTS_PER_THREAD = 4  # so that a slow part does not keep the other threads waiting
_SECONDS_BETWEEN_SIGNALS = 0.1  # one that lands on another thread does not wake the main one


def refuse_abandoned(*_: object) -> NoReturn:
    raise RuntimeError(
        "another thread was using this container when the process forked, so the child's copy may "
        "be half changed: fork while no call is under way, or use the spawn method"
    )


class ForkSafeLock(RLock):  # type: ignore[misc]
    """A reentrant lock that raises, and does not hang, if a fork has left its holder behind."""

    def __init__(self) -> None:
        _LOCKS.add(self)


class _AbandonedLock(ForkSafeLock):  # type: ignore[misc]
    __enter__ = refuse_abandoned  # type: ignore[assignment]


def _abandon_held_locks() -> None:
    for lock in _LOCKS:
        if lock.acquire(blocking=False):
            lock.release()
        else:
            lock.__class__ = _AbandonedLock


_LOCKS: weakref.WeakSet[ForkSafeLock] = weakref.WeakSet()
os.register_at_fork(after_in_child=_abandon_held_locks)


def check_threads(threads: int | None) -> int:
    """The number of threads, where None means one for each core that the process may use."""
    if threads is not None:
        return check_int("threads", threads, 1, _MAX_THREADS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MAX_THREADS)


def split(count: int, threads: int) -> list[slice]:
    """Consecutive parts of `count` items. There is at least one, and for one thread only one."""
    if threads == 1 or count < 2:
        return [slice(0, count)]
    step = -(-count // (threads * _PARTS_PER_THREAD))
    return [slice(start, min(start + step, count)) for start in range(0, count, step)]


def map_in_threads(
    work: Callable[[Part], Result],
    parts: Iterable[Part],
    threads: int,
    abandon: Callable[[], object] = lambda: None,
) -> list[Result]:
    """The result of each part. Only the main thread sees Ctrl-C, so `abandon` tells the others."""
    parts = list(parts)
    if threads == 1 or len(parts) < 2:
        return list(map(work, parts))

    from concurrent.futures import ThreadPoolExecutor, wait  # slow to import, and seldom needed

    with ThreadPoolExecutor(threads) as pool:
        try:
            futures = [pool.submit(work, part) for part in parts]
            for future in futures:
                while not wait([future], _SECONDS_BETWEEN_SIGNALS).done:
                    pass
                future.result()
            return [future.result() for future in futures]
        except BaseException:
            abandon()
            pool.shutdown(cancel_futures=True)
            raise
