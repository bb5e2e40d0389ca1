"""`unihash compare`."""

import contextlib
import functools
import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from unihash._base.checks import check_int, require
from unihash.cli._compare_output import print_reports
from unihash.cli._console import progress, say
from unihash.cli._options import Command, OutputFormat, choice, input_options, integer
from unihash.cli._pinned import run_pinned
from unihash.cli._reader import KeyColumn, KeyType, expand, read_keys, read_sheet

if TYPE_CHECKING:
    from unihash.experiments import Report

_DEMO_KEYS = 10_000
# For each key set, sound families beside those that it shows up.
_DEMO_FAMILIES = {
    "strided": ["Tabulation", "MultiplyShift", "BitMatrix", "Identity"],
    "subnets": ["IPTuple", "Tabulation", "LastByte", "FirstByte"],
    "identifiers": ["AnyKey", "Polynomial", "FNV1a", "StringHash"],
}
_NAMES = "Separate names with commas; case is ignored. Use module:name for your own."


@click.command(
    cls=Command,
    argument_help="The keys: one per line, or a column of a CSV, TSV, JSON, xlsx or Parquet file, "
    "which may be compressed. Use - for standard input. Several files are read as one input. "
    "Without a file, three built-in key sets are used.",
)
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option(
    "--families",
    multiple=True,
    metavar="NAMES",
    help=f"The hash families to compare. {_NAMES} A function that hashes bytes also works, such "
    "as zlib:crc32. Default: all, or four for each built-in key set.",
)
@click.option(
    "--tables",
    multiple=True,
    metavar="NAMES",
    help=f"The tables to benchmark, or 'none'. {_NAMES} Default: all that accept any key.",
)
@click.option(
    "--buckets",
    type=integer,
    metavar="M",
    help="The number of buckets for the collision rate. Default: about one per key.",
)
@click.option(
    "--trials",
    type=integer,
    default=20,
    show_default=True,
    metavar="N",
    help="The number of hash functions to draw from each family.",
)
@click.option(
    "--seed",
    type=integer,
    default=0,
    show_default=True,
    metavar="N",
    help="The same seed gives the same results, apart from the times.",
)
@click.option("--column", metavar="NAME", help="The column of keys, by name or by number from 1.")
@choice("--key-type", default=KeyType.AUTO, help="Read the keys as ints, IP addresses or text.")
@choice("--format", "output_format", default=OutputFormat.TABLE, help="The output format.")
@click.option("--details", is_flag=True, help="Print all measurements, not just the summary.")
@click.option("--html", metavar="OUT", help="Also write an HTML report with plots to this file.")
@input_options
def compare(
    files: Sequence[str],
    families: Sequence[str],
    tables: Sequence[str],
    buckets: int | None,
    trials: int,
    seed: int,
    column: str | None,
    key_type: KeyType,
    output_format: OutputFormat,
    details: bool,
    html: str | None,
    **reading: Any,
) -> None:
    """Find the hash family and the table that suit your keys."""
    from unihash._storage.atomic import atomic_write
    from unihash.cli._writer import check_output
    from unihash.experiments._report import html_page

    family_names, table_names = _split(families), _split(tables)
    if [name.lower() for name in table_names or []] == ["none"]:
        table_names = []
    options: dict[str, Any] = {"tables": table_names, "buckets": buckets, "trials": trials}
    _check_options(family_names, **options)
    with contextlib.ExitStack() as stack:
        if html is not None:  # opened first, so that a bad path does not cost the whole run
            check_output(html, expand(files), "--html")
            require("matplotlib", "plot")
            out = stack.enter_context(atomic_write(html, "w", encoding="utf-8", errors="replace"))
        if not files:
            if column is not None or key_type is not KeyType.AUTO:
                raise ValueError("--column and --key-type need a FILE")
            job = functools.partial(_compare_key_sets, family_names)
        else:
            asked = [] if column is None else [column]
            with progress() as report:
                sheet = read_sheet(files, columns=asked, report=report, **reading)
            job = _job_for(sheet.name, read_keys(sheet, column, key_type), family_names)
        with progress() as on_step:
            reports = run_pinned(functools.partial(job, seed=seed, **options), seed, on_step)
        if html is not None:
            out.write(html_page(reports))
    print_reports(reports, output_format, details)


def _split(options: Sequence[str]) -> list[str] | None:
    if not options:
        return None
    return [name.strip() for option in options for name in option.split(",") if name.strip()]


def _check_options(
    families: list[str] | None, tables: list[str] | None, buckets: int | None, trials: int
) -> None:
    """Fails before the file is read, on all that would fail after."""
    from unihash.experiments._choices import choose_families, choose_tables
    from unihash.experiments._keys import MAX_TRIALS

    check_int("--trials", trials, 1, MAX_TRIALS)
    if buckets is not None:
        check_int("--buckets", buckets, 1, 2**64)
    if any(":" in name for name in [*(families or []), *(tables or [])]):
        sys.path.append(os.getcwd())
    with contextlib.redirect_stdout(sys.stderr):  # a user's module may print as it is imported
        choose_families(families)
        choose_tables(tables)


def _job_for(name: str, keys: KeyColumn, families: list[str] | None) -> "functools.partial[Any]":
    from unihash._base.ip_addresses import address_text

    if len(keys.values) < 2:
        raise ValueError(f"{name} has only one distinct key, and at least two are needed")
    for note in keys.notes:
        say(note)
    are_addresses = keys.key_type is KeyType.IP
    # As text they are faster to send and to hash than the objects of `ipaddress`.
    values = [address_text(key.packed) for key in keys.values] if are_addresses else keys.values
    title = os.path.basename(name)  # a page gets passed on, and need not show the user's folders
    return functools.partial(_compare_keys, title, values, are_addresses, keys.repeats, families)


def _compare_keys(
    name: str,
    values: list[Any],
    are_addresses: bool,
    repeats: int,
    families: list[str] | None,
    **options: Any,
) -> dict[str, "Report"]:
    import attrs

    from unihash import experiments
    from unihash.experiments._keys import Keys

    keys = attrs.evolve(Keys.of(values, find_addresses=are_addresses), repeated=repeats)
    return {name: experiments.compare(keys, families, **options)}


def _compare_key_sets(families: list[str] | None, seed: int, **options: Any) -> dict[str, "Report"]:
    from unihash import experiments

    return {
        name: experiments.compare(
            experiments.key_set(name, _DEMO_KEYS, seed=seed), families or own, seed=seed, **options
        )
        for name, own in _DEMO_FAMILIES.items()
    }
