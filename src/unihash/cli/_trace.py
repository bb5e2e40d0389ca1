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
@click.option(
    "--table",
    default="cuckoo",
    show_default=True,
    metavar="NAME",
    help="The table, such as chaining, linear, hopscotch or fks.",
)
@click.option(
    "--family",
    metavar="NAME",
    help="The hash family, or module:name for your own. Default: ByValue.",
)
@click.option(
    "--buckets",
    type=integer,
    metavar="M",
    help="The initial number of buckets, at most 1,024. Default: just enough for the keys.",
)
@click.option(
    "--seed",
    type=integer,
    default=0,
    show_default=True,
    metavar="N",
    help="The seed of the hash functions.",
)
@click.option(
    "--html", metavar="OUT", help="Also write an HTML page that shows one step at a time."
)
def trace(
    keys: Sequence[str],
    table: str,
    family: str | None,
    buckets: int | None,
    seed: int,
    html: str | None,
) -> None:
    """Show a small hash table after each insert."""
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
