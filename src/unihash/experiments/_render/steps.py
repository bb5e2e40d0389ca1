"""The steps of a trace as text, and as HTML that shows one at a time."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

from unihash._base.checks import show
from unihash._display import document
from unihash.experiments._render.text import printable
from unihash.experiments._results import TraceStep

_STYLE = """
.trace { font: 15px/1.5 system-ui, sans-serif; color: #1d2430; background: #fff; padding: .5rem }
.trace button { font: inherit; padding: .2rem 1rem; margin-right: .5rem }
.trace p { margin: .6rem 0; min-height: 4.5em; overflow-wrap: anywhere }
.trace .buckets { display: flex; flex-wrap: wrap; gap: .8rem .3rem; align-items: flex-start }
.trace .bucket { min-width: 4.2rem; text-align: center; color: #566070 }
.trace .home { color: #2a6fb0; font-weight: 700; text-decoration: underline }
.trace .slot { border: 1px solid #98a2b3; margin-top: -1px; padding: 0 .4rem; min-height: 1.5em;
               color: #1d2430; font-family: monospace; white-space: pre; unicode-bidi: isolate }
.trace .slot small { display: block; color: #566070; font-family: system-ui, sans-serif }
.trace .new { background: #cfe3f9 } .trace .moved { background: #fde7bd }
"""
_PAGE_STYLE = "body { max-width: 60rem; margin: 2rem auto; font-family: system-ui, sans-serif }"
_TURN = (
    "const step = this.closest('section'), other = step.{0}ElementSibling; step.hidden = true; "
    "other.hidden = false; other.querySelectorAll('button')[{1}].focus()"
)
_LEGEND = "Under each key are its home buckets. The new key is blue, and moved keys are amber."

_Row = tuple[str, tuple[int | None, ...]]


def as_text(title: str, keys: Sequence[Any], steps: Sequence[TraceStep]) -> str:
    lines = [title, "Home buckets are in parentheses. * marks the new key, and ~ a moved key."]
    for number, step in enumerate(steps):
        marks = dict.fromkeys(_moved(steps, number), "~") | {step.key: "*"}
        lines += ["", _heading(keys, steps, number), *step.events]
        width = max(len(name) for name, _ in _rows(step))
        for name, slots in _rows(step):
            cells = [
                "."
                if key is None
                else f"{marks.get(key, '')}{show(keys[key])} ({_homes(step, key)})"
                for key in slots
            ]
            lines.append(f"  {name:>{width}} | {'  '.join(cells)}")
    return "\n".join(map(printable, lines))


def as_page(title: str, keys: Sequence[Any], steps: Sequence[TraceStep]) -> str:
    return document("A hash table, step by step", _PAGE_STYLE, as_fragment(title, keys, steps))


def as_fragment(title: str, keys: Sequence[Any], steps: Sequence[TraceStep]) -> str:
    sections = "\n".join("".join(_section(keys, steps, number)) for number in range(len(steps)))
    return (
        f'<style>{_STYLE}</style><div class="trace"><h3>{_safe(title)}</h3>'
        f"<div>{sections}</div><p>{_LEGEND}</p></div>"
    )


def _section(keys: Sequence[Any], steps: Sequence[TraceStep], number: int) -> Iterator[str]:
    step = steps[number]
    marks = dict.fromkeys(_moved(steps, number), " moved") | {step.key: " new"}
    yield f"<section{' hidden' * bool(number)}>"
    for i, (way, last) in enumerate([("previous", 0), ("next", len(steps) - 1)]):
        state = " disabled" * (number == last)
        yield f'<button onclick="{_TURN.format(way, i)}"{state}>{way.title()}</button>'
    yield f"<p><b>{_safe(_heading(keys, steps, number))}</b><br>{_safe(' '.join(step.events))}</p>"
    yield '<div class="buckets">'
    for i, (name, slots) in enumerate(_rows(step)):
        is_home = i in step.homes[step.key]
        yield f'<div class="bucket"><span class="{"home" * is_home}">{name}</span>'
        for key in slots:
            if key is None:
                yield '<div class="slot"></div>'
            else:
                label = f"{_safe(show(keys[key]))}<small>{_homes(step, key)}</small>"
                yield f'<div class="slot{marks.get(key, "")}">{label}</div>'
        yield "</div>"
    yield "</div></section>"


def _safe(text: str) -> str:
    return escape(printable(text))


def _heading(keys: Sequence[Any], steps: Sequence[TraceStep], number: int) -> str:
    step = steps[number]
    homes = "homes are" if len(step.homes[step.key]) > 1 else "home is"
    return (
        f"Step {number + 1} of {len(steps)}: insert {show(keys[step.key])}, "
        f"whose {homes} {_homes(step, step.key)}."
    )


def _homes(step: TraceStep, key: int) -> str:
    return ", ".join(map(str, step.homes[key]))


def _rows(step: TraceStep) -> list[_Row]:
    rows: list[_Row] = [(str(i), slots) for i, slots in enumerate(step.buckets)]
    return rows + [row for row in (("stash", step.stash), ("overflow", step.overflow)) if row[1]]


def _moved(steps: Sequence[TraceStep], number: int) -> set[int]:
    """The keys that lie in another bucket than a step earlier."""
    before, after = (
        {key: name for name, slots in _rows(step) for key in slots if key is not None}
        for step in (steps[max(number - 1, 0)], steps[number])
    )
    return {key for key in before if before[key] != after[key]}
