"""The commits that are measured, and the builds of the older ones."""

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[2]


def _git(*arguments: str) -> str:
    """What git prints, which is nothing if it fails."""
    done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, text=True)
    return "" if done.returncode else done.stdout.strip()


def resolve(name: str) -> str:
    commit = _git("rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}")
    if not commit:
        raise ValueError(f"there is no commit {name} here; asv needs a git clone with its history")
    if _git("merge-base", commit, "HEAD") != commit:
        raise ValueError(f"{name} is not in the history of this checkout, so no graph can show it")
    return commit


def branch() -> str:
    return _git("rev-parse", "--abbrev-ref", "HEAD") or "HEAD"


def has_changes() -> bool:
    return bool(_git("status", "--porcelain", "--", "src"))


def build(commit: str, folder: Path) -> Path:
    """A folder from which the unihash of `commit` can be imported. It is built only once."""
    target = folder / "builds" / f"{commit}-{sys.implementation.cache_tag}"
    if not target.exists():
        print(f"Building {commit[:8]}, which takes a few minutes.", flush=True)
        target.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as work:
            source, built = Path(work, "source.zip"), Path(work, "built")
            _git("archive", "--prefix", "unihash/", "--output", str(source), commit)
            pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
            if subprocess.call([*pip, "--target", str(built), str(source)]):
                raise OSError(f"{commit[:8]} could not be built")
            built.rename(target)
    return target
