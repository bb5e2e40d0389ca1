"""Every stored pickle opens, and those that 5fdcdd0 made of `samples` have their contents."""

import pickle
import re

import attrs
import numpy as np
import pytest

from tests.release import samples
from tests.support import STORED, run_elsewhere
from unihash import FormatError


def stored(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


def each_stored(pattern):
    paths = sorted(STORED.rglob(pattern))
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(STORED)))


@each_stored("*.pickle")
def test_each_opens_as_the_first_thing_that_a_process_does(path):
    forget = "[sys.modules.pop(name) for name in list(sys.modules) if name.startswith('unihash')]"
    code = f"{forget}\nprint(type(pickle.load(sys.stdin.buffer)).__name__)"
    assert run_elsewhere(code, 0, path.read_bytes()).decode().strip() == (
        type(pickle.loads(path.read_bytes())).__name__
    )


def test_search_results():
    old, new = stored("search_results"), samples.search_results()
    assert old["Match"] == ("a", 1) and old["Pairs"] == [("a", "b", 1), ("a", 4, 2), ("b", 4, 1)]
    new["IndexStats"] = attrs.evolve(new["IndexStats"], nbytes=old["IndexStats"].nbytes)
    assert old == new
    assert [type(value) for value in old.values()] == [type(value) for value in new.values()]


def test_views():
    old = stored("views")
    for name, view in samples.views().items():
        assert type(old[name]) is type(view) and sorted(old[name]) == sorted(view)


def test_measurements():
    old = stored("measurements")
    for name, new in samples.measurements().items():
        result, printed = old[name]
        assert type(result) is type(new)
        if name == "Report":  # whose layout has changed, and which has more columns
            figures = re.findall(r"\d[\d.,e-]*\d", printed)
            assert figures and all(figure in result.to_text() for figure in figures)
            assert (result.code, result.baseline, result.tables[0].ns_spread) == ("", None, None)
        else:
            assert str(result) == printed
    assert [row.verdict for row in old["Report"][0].families] == ["even", "collapses", "refuses"]
    assert np.shape(old["Avalanche"][0].matrix) == (13, 4)


def test_errors():
    old, new = stored("errors"), samples.errors()
    assert [type(error) for error in old] == [type(error) for error in new]
    assert isinstance(old[0], FormatError) and old[0].args == ("a file is damaged",)


@each_stored("callables.pickle")
def test_classes_functions_and_methods(path):
    new = samples.callables()
    for name, old in pickle.loads(path.read_bytes()).items():
        assert old == new[name], name
