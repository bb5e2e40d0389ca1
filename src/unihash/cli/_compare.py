"""`unihash compare`."""

import contextlib
import functools
import os
import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from unihash._checks import check_int, require
from unihash.cli._compare_output import PRINTERS, OutputFormat
from unihash.cli._console import progress, say
from unihash.cli._options import EncodingOption, HeaderOption, InputFormatOption
from unihash.cli._pinned import run_pinned
from unihash.cli._reader import InputFormat, Keys, KeyType, read_keys, read_sheet

if TYPE_CHECKING:
    from unihash.experiments import Report

_DEMO_KEYS = 10_000
# For each key set, sound families beside those that it shows up.
_DEMO_FAMILIES = {
    "strided": ["Tabulation", "MultiplyShift", "BitMatrix", "Identity"],
    "subnets": ["IPTuple", "Tabulation", "LastByte", "FirstByte"],
    "identifiers": ["AnyKey", "Polynomial", "FNV1a", "StringHash"],
}


def _names(what: str) -> Any:
    return typer.Option(metavar="NAMES", help=f"{what} By commas, in any case, or module:Class.")


def compare(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="FILE",
            help="Lines, CSV, TSV or JSON Lines, gzipped or not; - for standard input. "
            "Without it, built-in key sets are used.",
        ),
    ] = None,
    families: Annotated[list[str] | None, _names("The families; all by default.")] = None,
    tables: Annotated[list[str] | None, _names("The tables, or none; five by default.")] = None,
    buckets: Annotated[
        int | None,
        typer.Option(metavar="M", help="The buckets for the collision rate; about one a key."),
    ] = None,
    trials: Annotated[int, typer.Option(metavar="N", help="The draws of each family.")] = 20,
    seed: Annotated[int, typer.Option(metavar="N", help="The same one gives the same counts.")] = 0,
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of keys, by name or number.")
    ] = None,
    key_type: Annotated[
        KeyType, typer.Option(case_sensitive=False, help="How the keys are read.")
    ] = KeyType.AUTO,
    output_format: Annotated[
        OutputFormat, typer.Option("--format", case_sensitive=False, help="What is printed.")
    ] = OutputFormat.TABLE,
    html: Annotated[
        str | None, typer.Option(metavar="OUT", help="Also write one page with plots.")
    ] = None,
    encoding: EncodingOption = None,
    input_format: InputFormatOption = InputFormat.AUTO,
    header: HeaderOption = None,
) -> None:
    """Find the hash family and the table that suit your keys."""
    from unihash.experiments._html import page
    from unihash.storage._atomic import atomic_write

    family_names, table_names = _split(families), _split(tables)
    if [name.lower() for name in table_names or []] == ["none"]:
        table_names = []
    options: dict[str, Any] = {"tables": table_names, "buckets": buckets, "trials": trials}
    _check_options(family_names, **options)
    with contextlib.ExitStack() as stack:
        if html is not None:  # opened first, so that a bad path does not cost the whole run
            _check_not_input(html, file)
            require("matplotlib", "plot")
            out = stack.enter_context(atomic_write(html, "w", encoding="utf-8", errors="replace"))
        if file is None:
            if column is not None or key_type is not KeyType.AUTO:
                raise ValueError("--column and --key-type need a FILE")
            job = functools.partial(_compare_key_sets, family_names)
        else:
            asked = [] if column is None else [column]
            sheet = read_sheet(
                file, columns=asked, input_format=input_format, encoding=encoding, header=header
            )
            job = _job_for(sheet.name, read_keys(sheet, column, key_type), family_names)
        with progress() as on_step:
            reports = run_pinned(functools.partial(job, seed=seed, **options), seed, on_step)
        if html is not None:
            out.write(page(reports))
    PRINTERS[output_format](reports)


def _split(options: list[str] | None) -> list[str] | None:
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


def _check_not_input(html: str, file: str | None) -> None:
    if file and os.path.exists(html) and os.path.exists(file) and os.path.samefile(html, file):
        raise ValueError(f"--html {html} would overwrite the keys")


def _job_for(name: str, keys: Keys, families: list[str] | None) -> "functools.partial[Any]":
    from unihash.experiments._addresses import address_text

    if len(keys.values) < 2:
        raise ValueError(f"{name} has one distinct key, and a collision takes two")
    for note in keys.notes:
        say(note)
    are_addresses = keys.key_type is KeyType.IP
    # As text they are quicker to send and to hash than the objects of `ipaddress`.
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
