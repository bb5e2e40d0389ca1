"""The `unihash` command: arguments, reading files and printing."""

from unihash.cli._app import main

__all__ = ["main"]
