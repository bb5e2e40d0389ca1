"""What importing unihash adds to importing NumPy."""

import os
import subprocess
import sys

from .registry import Value, case

ALLOWANCE_MS = 50
SCRIPT = """
from time import perf_counter
start = perf_counter()
import numpy
middle = perf_counter()
{statement}
print(1000 * (middle - start), 1000 * (perf_counter() - middle))
"""


@case(race={"importing": {}})
def imports():
    # An installed package has its bytecode cached.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    for statement in "import unihash", "from unihash import CuckooTable", "from unihash import *":
        command = [sys.executable, "-c", SCRIPT.format(statement=statement)]
        runs = [subprocess.check_output(command, env=environment).split() for _ in range(10)]
        numpy, added = (min(map(float, times)) for times in zip(*runs, strict=True))
        targets = {"NumPy": ALLOWANCE_MS / numpy} if statement == "import unihash" else {}
        yield Value(f"`{statement}`", "ms", added, {"NumPy": numpy}, targets=targets)
