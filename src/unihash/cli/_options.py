"""What the commands share: the types of their values, and the options for reading a file."""

import enum
import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

from unihash.cli._reader import InputFormat

F = TypeVar("F", bound=Callable[..., Any])


class OutputFormat(str, enum.Enum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


class Command(click.Command):
    """A command whose help describes its one argument, which click leaves out."""

    allow_extra_args = True  # they are refused below

    def __init__(self, *args: Any, argument_help: str, **options: Any) -> None:
        super().__init__(*args, **options)
        self.argument_help = argument_help

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if extra := super().parse_args(ctx, args):
            ctx.fail(f"Got unexpected extra argument(s) ({' '.join(extra)})")
        return []

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Arguments"):
            name = self.params[0].human_readable_name.strip("[].")
            formatter.write_dl([(name, self.argument_help)])
        super().format_options(ctx, formatter)


def integer(text: str | int) -> int:
    """An int, which may be written with a fraction of zeros."""
    try:
        return int(re.sub(r"\.0+\s*$", "", str(text)))
    except ValueError:
        raise click.BadParameter(f"{text!r} is not an integer.") from None


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a number.") from None


def choice(*names: str, default: enum.Enum, help: str) -> Callable[[F], F]:
    """An option that takes a value of the enum of `default`, in any letter case."""
    members = {member.value: member for member in type(default)}

    def convert(text: str) -> enum.Enum:
        if text.lower() not in members:
            known = ", ".join(map(repr, members))
            raise click.BadParameter(f"{text!r} is not one of {known}.")
        return members[text.lower()]

    metavar = f"<{'|'.join(members)}>"
    return click.option(
        *names, type=convert, default=default.value, show_default=True, metavar=metavar, help=help
    )


def input_options(command: F) -> F:
    """--encoding, --input-format, --header and --sheet."""
    encoding = click.option(
        "--encoding",
        metavar="NAME",
        help="The encoding, such as cp1252, of input that is not UTF-8 and has no byte-order mark.",
    )
    layout = choice("--input-format", default=InputFormat.AUTO, help="The format of text input.")
    header = click.option(
        "--header/--no-header",
        default=None,
        help="Whether the first row names the columns. Detected by default.",
    )
    sheet = click.option(
        "--sheet",
        metavar="NAME",
        help="The sheet to read from an Excel workbook. Detected by default.",
    )
    return encoding(layout(header(sheet(command))))
