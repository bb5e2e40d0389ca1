"""The ways in which a saved object is refused, each in the same words everywhere."""

from typing import NoReturn

from unihash._base.exports import exported


@exported()
class FormatError(ValueError):
    """Raised when a saved file or a pickle cannot be loaded.

    The message says whether it is cut short, damaged, from a newer release or not a unihash file,
    or needs an enum or a hash function that differs in this process.
    """


def cut(source: str, size: int, due: int) -> FormatError:
    return FormatError(f"{source} is cut short: it has {size:,} bytes, and needs {due:,}")


def damaged(source: str, detail: object) -> FormatError:
    return FormatError(f"{source} is damaged: {detail}")


def newer(source: str, detail: str) -> FormatError:
    return FormatError(
        f"{source} is from a newer release of unihash, so upgrade to load it: {detail}"
    )


def refuse_change(mapped: object, noun: str | None = None) -> NoReturn:
    """What every method that would change a memory-mapped object does instead."""
    raise TypeError(
        f"this {noun or type(mapped).__name__} is read-only, since it was loaded with mmap=True: "
        "change a copy, or load it without mmap"
    )
