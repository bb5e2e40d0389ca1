"""The options that every command which reads a file has."""

from typing import Annotated

import typer

from unihash.cli._reader import InputFormat

EncodingOption = Annotated[
    str | None,
    typer.Option(
        "--encoding",
        metavar="NAME",
        help="The encoding of input that is neither UTF-8 nor marked, such as cp1252.",
    ),
]
InputFormatOption = Annotated[
    InputFormat,
    typer.Option("--input-format", case_sensitive=False, help="How the input is laid out."),
]
HeaderOption = Annotated[
    bool | None,
    typer.Option(
        "--header/--no-header",
        help="Whether the first row names the columns. Detected by default.",
        show_default=False,
    ),
]
