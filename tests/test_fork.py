"""A child of `fork` can use a container, or is told why not, whatever other threads were doing."""

import pytest

from tests.support import run_elsewhere

FORK_DURING_A_CALL = """
import os, signal, threading
inside, done = threading.Event(), threading.Event()

class Pausing(unihash.HashFamily):
    def draw(self, buckets, seed=None):
        def function(key):
            if threading.current_thread().name == "worker":
                inside.set()
                done.wait()
            return hash((key, seed)) % buckets
        return function

container = {make}
worker = threading.Thread(target=lambda: {busy}, name="worker")
worker.start()
inside.wait()
if not os.fork():
    signal.alarm(20)
    try:
        print({use}, flush=True)
    except RuntimeError as error:
        print("forked" in str(error) and "refused", flush=True)
    os._exit(0)
os.wait()
done.set()
worker.join()
print({use})
"""
INTS, STRINGS = "unihash.IntTable(family=Pausing())", "unihash.StrTable(family=Pausing())"
INDEX = "unihash.SimHashIndex(family=Pausing())"


@pytest.mark.parametrize(
    ("make", "busy", "use", "child", "parent"),
    [
        (INTS, "container.contains_many([1, 2])", "container.setdefault(1, 5)", "5", "5"),
        (INTS, "container.set_many([1, 2], 3)", "container.get(1)", "refused", "3"),
        (INTS, "container.set_many([1, 2], 3)", "container.pop(1)", "refused", "3"),
        (STRINGS, "container.set_many('a b'.split(), 3)", "len(container.copy())", "refused", "2"),
        (INDEX, "container.add_many([1, 2], [1, 2])", "1 in container", "refused", "True"),
    ],
)
def test_the_child_does_not_wait_for_a_thread_that_it_lacks(make, busy, use, child, parent):
    code = FORK_DURING_A_CALL.format(make=make, busy=busy, use=use)
    assert run_elsewhere(code, 0).decode().split() == [child, parent]
