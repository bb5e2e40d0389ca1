"""`python -m benchmarks.race [TOPIC ...]` runs races, and keeps their rows in build/race/."""

import importlib
import json
import os
import sys
from pathlib import Path

# One thread each. BLAS and OpenMP read these when they are first imported.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")

import attrs

if __name__ == "__main__":
    for topic in sys.argv[1:]:
        rows = []
        for row in importlib.import_module(f"benchmarks.race.{topic}").run():
            print(
                f"{row.job}: {row.ours:.4g} against {row.theirs:.4g} {row.unit} ({row.peer}), "
                f"ratio {row.ratio:.3g}, target {row.target}",
                flush=True,
            )
            rows.append(attrs.asdict(row))
        Path("build/race").mkdir(parents=True, exist_ok=True)
        Path(f"build/race/{topic}.json").write_text(json.dumps(rows))
