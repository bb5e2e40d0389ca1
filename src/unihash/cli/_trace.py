"""`unihash trace`."""

import os
import re
import sys
from collections.abc import Sequence

import click

from unihash.cli._options import Command, integer


@click.command(
    cls=Command,
    argument_help="Up to 200 keys. They are ints if all are written as ints, and otherwise text. "
    "Put -- before a key that starts with a minus.",
)
@click.argument("keys", nargs=-1, required=True, metavar="KEY...")
@click.option("--table", default="cuckoo", show_default=True, metavar="NAME", help="The scheme.")
@click.option("--family", metavar="NAME", help="A family, or module:name. ByValue by default.")
@click.option(
    "--buckets", type=integer, metavar="M", help="The buckets that the table starts with."
)
@click.option(
    "--seed", type=integer, default=0, show_default=True, metavar="N", help="Picks the functions."
)
@click.option("--html", metavar="OUT", help="Also write one page to click through.")
def trace(
    keys: Sequence[str],
    table: str,
    family: str | None,
    buckets: int | None,
    seed: int,
    html: str | None,
) -> None:
    """Watch a small table after each insert."""
    from unihash import experiments
    from unihash._storage.atomic import atomic_write

    if ":" in table + (family or ""):
        sys.path.append(os.getcwd())
    are_ints = all(re.fullmatch(r"0|-?[1-9][0-9]{0,99}", key) for key in keys)  # 007 is text
    found = experiments.trace(
        map(int, keys) if are_ints else keys, table, family, buckets=buckets, seed=seed
    )
    if html is not None:
        with atomic_write(html, "w", encoding="utf-8") as out:
            out.write(found.to_html())
    print(found)
