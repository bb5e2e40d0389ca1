"""What `unihash dedupe` prints about the duplicates that it found."""

import json

import attrs

from unihash.cli._console import say, terminal_safe
from unihash.cli._reader import Sheet
from unihash.cli._reader._sheet import counted
from unihash.dedupe import Duplicates

GROUPS_SHOWN = 20
RECORDS_SHOWN = 6
MAX_JSON_PAIRS = 1_000_000
_CHARACTERS_SHOWN = 300


@attrs.frozen
class Outcome:
    """A search, with the rows and texts that its positions refer to."""

    found: Duplicates
    sheet: Sheet
    texts: list[str]
    reference: Sheet | None
    reference_texts: list[str]


def place(sheet: Sheet, position: int) -> str:
    """Where a user finds that record: a file's name, or a line's number."""
    return sheet.rows[position][0] if sheet.label_columns else str(sheet.lines[position])


def print_table(outcome: Outcome) -> None:
    """The first groups, a line for each record."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    def cell(text: str) -> Text:
        short = " ".join(text[:_CHARACTERS_SHOWN].split())
        return Text(terminal_safe(short) + "…" * (len(text) > _CHARACTERS_SHOWN))

    found, sheet, reference = outcome.found, outcome.sheet, outcome.reference
    if not found.groups:
        return
    table = Table(box=None, pad_edge=False)
    table.add_column("group", justify="right")
    for name in ["file" if sheet.label_columns else "line", "", "record"]:
        table.add_column(name, overflow="fold")
    kept = set(found.keep)
    matches = {} if reference is None else found.pairs._best_matches()
    for number, group in enumerate(found.groups[:GROUPS_SHOWN], 1):
        for i in group[:RECORDS_SHOWN]:
            label, status = str(number) if i == group[0] else "", "keep" if i in kept else "drop"
            table.add_row(label, cell(place(sheet, i)), status, cell(outcome.texts[i]))
            if reference is not None:
                j, similarity = matches[i]
                where = cell(f"reference {place(reference, j)}")
                table.add_row("", where, f"{similarity:.2f}", cell(outcome.reference_texts[j]))
        if len(group) > RECORDS_SHOWN:
            table.add_row("", "", "", f"and {len(group) - RECORDS_SHOWN:,} more")
    Console().print(table)
    if len(found.groups) > GROUPS_SHOWN:
        more = counted(len(found.groups) - GROUPS_SHOWN, "more group")
        say(f"{more} not shown: use --output FILE, or --format csv or json")


def print_json(outcome: Outcome) -> None:
    """The whole result, with records named by their positions from 0."""
    found = outcome.found
    listed = len(found.pairs) <= MAX_JSON_PAIRS
    if not listed:
        say(f'"pairs" is null, as there are more than {MAX_JSON_PAIRS:,}')
    result = {
        "method": found.method,
        "threshold": found.threshold,
        "exhaustive": found.exhaustive,
        "records": len(outcome.texts),
        "pair_count": len(found.pairs),
        "pairs": list(found.pairs) if listed else None,
        "groups": found.groups,
        "keep": found.keep,
    }
    for key, sheet in [("files", outcome.sheet), ("reference_files", outcome.reference)]:
        if sheet is not None and sheet.label_columns:
            result[key] = [row[0] for row in sheet.rows]
    print(json.dumps(result))


def say_summary(outcome: Outcome) -> None:
    found, count = outcome.found, len(outcome.texts)
    search = "exact" if found.exhaustive else "approximate"
    say(f"method {found.method}, threshold {found.threshold:g}, {search} search")
    dropped = count - len(found.keep)
    why = "duplicates" if outcome.reference is None else "found in the reference"
    say(
        f"{counted(len(found.pairs), 'pair')} in {counted(len(found.groups), 'group')}; "
        f"of {counted(count, 'record')}, {len(found.keep):,} to keep and {dropped:,} {why}"
    )
