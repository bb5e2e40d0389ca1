"""How a check fails: by an AssertionError that names the plug-in, also under `python -O`."""

from collections.abc import Iterator
from contextlib import contextmanager


def expect(condition: object, fault: str) -> None:
    if not condition:
        raise AssertionError(fault)


@contextmanager
def during(step: str) -> Iterator[None]:
    """Puts `step` before the message of a failure, and makes any other error a failure too."""
    try:
        yield
    except AssertionError as failure:
        raise AssertionError(f"{step}: {failure}") from failure.__cause__ or failure
    except Exception as error:
        raise AssertionError(f"{step}: raised {type(error).__name__}: {error}") from error
