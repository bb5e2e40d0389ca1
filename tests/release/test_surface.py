"""A program that was written against any release keeps working."""

import json

import pytest

from tests.release.surface import surface
from tests.support import STORED

BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")
BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


def breaks(old, new):
    """The ways in which a call that fitted the `old` parameters may not mean the same to `new`."""
    by_name = {each[0]: each for each in new if each[1] in BY_NAME}
    by_position = [each for each in new if each[1] in BY_POSITION]
    matched = []
    for position, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR"):
            ways = [next((each for each in new if each[1] == kind), None)]
        else:
            ways = [(by_position[position:] or [None])[0]] * (kind in BY_POSITION)
            ways += [by_name.get(name)] * (kind in BY_NAME)
        if None in ways or ways[0] != ways[-1]:
            yield f"{name} cannot be passed as before"
        elif default not in (None, ways[0][2]):
            yield f"{name} has another default"
        matched += ways
    for each in new:
        if each not in matched and each[2] is None and not each[1].startswith("VAR"):
            yield f"{each[0]} is new, and has no default"


@pytest.mark.parametrize("release", sorted(STORED.glob("surface_*.jsonl")), ids=lambda p: p.stem)
def test_all_that_was_released_is_still_there(release):
    now, faults = surface(), []
    for section, key, old in map(json.loads, release.read_text().splitlines()):
        if key not in now[section]:
            faults.append(f"{key} is gone")
        elif section != "signatures":
            faults += [f"{key} has lost {each}" for each in set(old) - set(now[section][key])]
        elif old is not None:
            faults += [f"{key}: {fault}" for fault in breaks(old, now[section][key] or [])]
    assert faults == []


A, B = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]


@pytest.mark.parametrize(
    ("new", "is_break"),
    [
        ([A, B, ["c", "KEYWORD_ONLY", "0"]], False),
        ([["a", A[1], "0"], B], False),
        ([A], True),
        ([B, A], True),
        ([A, ["c", *B[1:]]], True),
        ([A, ["b", B[1], "2"]], True),
        ([A, ["b", "KEYWORD_ONLY", "1"]], True),
        ([A, B, ["c", "KEYWORD_ONLY", None]], True),
    ],
)
def test_what_counts_as_a_break(new, is_break):
    assert any(breaks([A, B], new)) == is_break
