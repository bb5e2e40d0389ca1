"""What `unihash dedupe` prints about the duplicates that it found."""

import json

import attrs

from unihash._display import terminal_safe
from unihash._storage.atomic import atomic_write
from unihash.cli._console import say
from unihash.cli._reader import Sheet
from unihash.cli._reader._sheet import counted, listing
from unihash.dedupe import Duplicates

GROUPS_SHOWN = 20
RECORDS_SHOWN = 6
MAX_JSON_PAIRS = 1_000_000
_CHARACTERS_SHOWN = 300


@attrs.frozen
class Outcome:
    """A search, with the sheet and the texts of the input, and of the reference if there is one."""

    found: Duplicates
    sheets: list[Sheet]
    texts: list[list[str]]


def print_table(outcome: Outcome) -> None:
    """The first groups, a line for each record."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    def cell(text: str) -> Text:
        short = " ".join(text[:_CHARACTERS_SHOWN].split())
        return Text(terminal_safe(short) + "…" * (len(text) > _CHARACTERS_SHOWN))

    found, (sheet, *references) = outcome.found, outcome.sheets
    if not found.groups:
        return
    table = Table(box=None, pad_edge=False)
    table.add_column("group", justify="right")
    for name in ["file" if sheet.label_columns else "line", "", "record"]:
        table.add_column(name, overflow="fold")
    kept = set(found.keep)
    matches = found.pairs._best_matches() if references else {}
    for number, group in enumerate(found.groups[:GROUPS_SHOWN], 1):
        for i in group[:RECORDS_SHOWN]:
            label, status = str(number) if i == group[0] else "", "keep" if i in kept else "drop"
            table.add_row(label, cell(sheet.place(i)), status, cell(outcome.texts[0][i]))
            if references:
                j, similarity = matches[i]
                where = cell(f"reference {references[0].place(j)}")
                table.add_row("", where, f"{similarity:.2f}", cell(outcome.texts[1][j]))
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
        "records": len(outcome.texts[0]),
        "pair_count": len(found.pairs),
        "pairs": list(found.pairs) if listed else None,
        "groups": found.groups,
        "keep": found.keep,
    }
    for key, sheet in zip(["files", "reference_files"], outcome.sheets, strict=False):
        if sheet.label_columns or sheet.files:
            result[key] = sheet.files or [row[0] for row in sheet.rows]
    print(json.dumps(result))


def save_page(outcome: Outcome, path: str) -> None:
    heading = "file" if outcome.sheets[0].label_columns else "line"
    text = outcome.found._page(heading, lambda side, record: outcome.sheets[side].place(record))
    with atomic_write(path, "w", encoding="utf-8") as file:
        file.write(text)
    say(f"wrote {path}")


def say_summary(outcome: Outcome) -> None:
    found, count = outcome.found, len(outcome.texts[0])
    if (review := found._evidence()) and review.ignored:
        ids = listing(list(map(str, review.ignored)))
        say(f"left out {ids} as ids; name a column in --columns to compare it anyway")
    search = "exact" if found.exhaustive else "approximate"
    say(f"method {found.method}, threshold {found.threshold:g}, {search} search")
    dropped = count - len(found.keep)
    is_linkage = len(outcome.sheets) == 2
    gone = f"{dropped:,} found in the reference" if is_linkage else counted(dropped, "duplicate")
    say(
        f"{counted(len(found.pairs), 'pair')} in {counted(len(found.groups), 'group')}; "
        f"of {counted(count, 'record')}, {len(found.keep):,} to keep and {gone}"
    )
    for warning in found._warnings():
        say(f"warning: {warning} (see --html)")
