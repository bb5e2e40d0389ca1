"""Comments in lists of addresses or ints, and the columns of logs, which spaces separate."""

import re
from itertools import islice

# The group is a decimal int. pandas writes the ints of a column with gaps as 12.0.
INT = r"(?:([-+]?[0-9]{1,4000})(?:\.0)?|[-+]?0[xX][0-9a-fA-F]{1,4000})"
PREFIX_LENGTH = r"/(?:12[0-8]|1[01]\d|\d?\d)"

_SAMPLE = 200
_IPV6 = r"(?:[\da-fA-F:]*::[\da-fA-F:.]*|(?:[\da-fA-F]{1,4}:){7}[\da-fA-F]{1,4})(?:%\w+)?"
_ADDRESS = rf"(?:\d{{1,3}}(?:\.\d{{1,3}}){{3}}|{_IPV6})(?:{PREFIX_LENGTH})?"
_COMMENT = re.compile(r"\s*(?:#|//|;(?![^\s;]))")
_TRAILING_COMMENT = re.compile(r"\s(?:#|//|;).*")
# An int before a word may be a house number, so it needs a tab or a separator to be a key.
_STARTS_WITH_KEY = re.compile(
    rf"\s*(?:{_ADDRESS}(?:[\s,;|]|$)|{INT}(?:[\t,;|]|\s*$|\s+(?:#|//|;|{INT}(?:\s|$))))"
)
_STARTS_A_LOG_LINE = re.compile(rf"\s*{_ADDRESS} +[^\s#;,|/]")
_TOKEN = re.compile(r'"((?:\\.|[^"\\])*)"(?!\S)|(\[[^\][]*\])(?!\S)|([^\s#]\S*)|(#.*)')


def blank_comments(lines: list[str]) -> int:
    """Blanks the comments if the other lines start with addresses or ints. Returns their count."""
    others = (line for line in lines if not (line.isspace() or is_comment(line)))
    if not _most(_STARTS_WITH_KEY, list(islice(others, _SAMPLE))):
        return 0
    comments = [i for i, line in enumerate(lines) if is_comment(line)]
    for i in comments:
        lines[i] = "\n"
    return len(comments)


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def without_trailing_comment(cell: str) -> str:
    return _TRAILING_COMMENT.sub("", cell).rstrip()


def looks_like_log(lines: list[str]) -> bool:
    """Whether most lines are an address and then words, as in a hosts file or an access log."""
    return _most(_STARTS_A_LOG_LINE, list(islice(filter(str.strip, lines), _SAMPLE)))


def words_of(line: str) -> list[str]:
    """What stands in quotes or square brackets is one word, and # starts a comment."""
    return ["".join(kinds) for *kinds, comment in _TOKEN.findall(line) if not comment]


def _most(pattern: re.Pattern[str], lines: list[str]) -> bool:
    return 2 * sum(pattern.match(line[:200]) is not None for line in lines) > len(lines)
