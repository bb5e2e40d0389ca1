"""CPython's own tests of mappings, run on the object tables."""

import pytest

from tests.tables.support import TABLES

mapping_tests = pytest.importorskip("test.mapping_tests", reason="this Python ships no tests")


class Differences:
    """The two ways in which a table departs from dict."""

    def test_constructor(self):
        assert self.type2test() == self.type2test() == {}
        assert self.type2test({"x": 1}) == {"x": 1}
        with pytest.raises(TypeError, match="capasity"):
            self.type2test(capasity=1)

    def test_repr(self):
        name, table = self.type2test.__name__, self.type2test()
        assert repr(table) == f"{name}({{}})"
        table["a"], table[1] = 2, table
        assert repr(table) == f"{name}({{'a': 2, 1: ...}})"


for table_class in TABLES:
    name = f"Test{table_class.__name__}"
    bases = Differences, mapping_tests.TestHashMappingProtocol
    globals()[name] = type(name, bases, {"type2test": table_class})
