"""Messages and progress on stderr, and the escapes that keep users' text mere text."""

import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from unihash._display import terminal_safe

ProgressCallback = Callable[[str, float, float], None]

_SECONDS_BETWEEN_LINES = 3.0
# After + - or @, a cell can run if it calls a function or a program, calculates, or names a cell.
_FORMULA = re.compile(r"\s*(?:[=＝]\s*\S|[-+@－＋＠](?P<rest>.+))", re.DOTALL)
_ACTIVE = re.compile(
    r"[A-Za-z][\d_.]{0,9}[(（]|\|[^|!]{0,999}!|![$A-Za-z]"
    r"|^[\d .()$A-Z]+[+*^&=<>] *[\d($A-Z\"]|^\$?[A-Za-z]{1,3}\$?\d+\s*$|^="
)
_SIGNED_NUMBER = re.compile(r"\s*[-+][0-9.]+[eE][-+]?[0-9]+\s*")


def spreadsheet_safe(cell: str) -> str:
    """`cell`, after an apostrophe if a spreadsheet could run it. Telephone numbers stay."""
    formula = _FORMULA.match(cell)
    if formula is None or _SIGNED_NUMBER.fullmatch(cell):
        return cell
    return "'" + cell if formula["rest"] is None or _ACTIVE.search(formula["rest"]) else cell


def say(message: str) -> None:
    """Writes one line to stderr, which leaves stdout to the result."""
    print(terminal_safe(message), file=sys.stderr, flush=True)


@contextmanager
def progress() -> Iterator[ProgressCallback]:
    """Gives `report(step, done, total)`: a bar on a terminal, or else a line now and then."""
    if not sys.stderr.isatty():
        yield _line_reporter()
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    step_column = TextColumn("{task.description}", markup=False)
    columns = step_column, BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda step, done, total: bar.update(
            task, description=terminal_safe(step), completed=done, total=total or None
        )


def _line_reporter() -> ProgressCallback:
    last = time.monotonic()

    def report(step: str, done: float, total: float) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            say(f"{step}: {done / total:.0%}" if total else step)

    return report
