"""The keys, families and tables that a user tracks beside ours.

`benchmarks.dashboard` checks them and writes them into the JSON file that `UNIHASH_BENCH_OWN`
names. It maps each label to a list of keys, or to a name as `unihash compare` takes it.
"""

import json
import os
from pathlib import Path

VARIABLE = "UNIHASH_BENCH_OWN"

_own = json.loads(Path(os.environ[VARIABLE]).read_bytes()) if VARIABLE in os.environ else {}

KEY_SETS: dict[str, list[int] | list[str]] = _own.get("keys", {})
FAMILIES: dict[str, str] = _own.get("families", {})
TABLES: dict[str, str] = _own.get("tables", {})
