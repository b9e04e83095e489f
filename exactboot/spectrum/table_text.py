"""From the text of a table, as people and spreadsheets save it, to named cells. No physics."""

import csv
import re
import unicodedata
import warnings
from dataclasses import dataclass

from exactboot.exact import ExactbootWarning, InputError, quoted

MAX_LINES = 20_000
MAX_LINE_LENGTH = 10_000

_NAMES = {
    "spin": ("spin", "j", "l", "ell"),
    "twist": ("twist", "tau", "τ"),
    "delta": ("delta", "δ", "dimension", "dim", "scaling"),
    "window": ("window", "half", "halfwidth", "error", "err", "uncertainty", "±"),
    "gap": ("gap",),
    "g": ("g", "coupling"),
    "basis": ("basis",),
}
_COLUMN_OF_WORD = {word: column for column, words in _NAMES.items() for word in words}
_COLUMN_OF_PHRASE = {
    "half width": "window",
    "window half width": "window",
    "delta tau": "gap",
    "δτ": "gap",
    "twist gap": "gap",
    "gap basis": "gap_basis",
}
_SEPARATORS = ("\t", ";", ",", "|", "&", " ")
# Neither a spreadsheet's #N/A nor a percentage starts a comment.
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|(?<![0-9])%|//|\(\*")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_RULE = re.compile(r"```\w*|[-=+:|_,;`{}\"'\s]*|\s*(\\(hline|\w+rule|end\{\w+\})\s*)+")
_SPACE_SEPARATED_CELL = re.compile(r'"[^"]*"|\S+')


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]


@dataclass(frozen=True)
class Table:
    notes: list[tuple[int, str]]
    """Titles and whole-line comments, with their line numbers."""
    rows: list[Row]


@dataclass(frozen=True)
class _Header:
    separator: str
    columns: list[str | None]
    text: str


def parse_table(text: str, source: str) -> Table:
    """Find the header, and name the cells of each row below it. Empty cells are left out."""
    notes: list[tuple[int, str]] = []
    rows: list[Row] = []
    header: _Header | None = None
    lines = re.split(r"\r\n|\r|\n", text)
    if len(lines) > MAX_LINES:
        raise InputError(f"{source} is longer than the limit of {MAX_LINES} lines")
    for number, raw in enumerate(lines, start=1):
        try:
            line = _cleaned(raw)
            content = _COMMENT.split(line, maxsplit=1)[0]
            if _RULE.fullmatch(line):
                continue
            commented = bool(_RULE.fullmatch(content))
            # numpy.savetxt and gnuplot files keep their header in a comment.
            candidate = None if rows and commented else _header(line.lstrip("#% ") if commented else content)
            if candidate and not (commented and None in candidate.columns and candidate.separator == " "):
                if rows and header and candidate.columns != header.columns:
                    raise InputError("a second header names other columns; a file holds one table")
                header = candidate
            elif commented or header is None:
                notes.append((number, line))
            else:
                rows.append(Row(number, _named_cells(content, header)))
        except InputError as error:
            raise InputError(f"{source}, line {number}: {error}") from None
    if header is None:
        raise InputError(
            f"{source} has no header: one line must name the columns, such as spin,twist,window,gap "
            "(the spin is the superprimary's J, not the sl(2) label S = J + 2)"
        )
    if not rows:
        raise InputError(f"{source} has a header but no rows")
    names = _split(header.text, header.separator)
    ignored = [quoted(name) for name, column in zip(names, header.columns, strict=True) if name and not column]
    if ignored:
        message = f"{source}: ignoring the unknown column {', '.join(ignored[:5])}"
        warnings.warn(message, ExactbootWarning, stacklevel=2)
    return Table(notes, rows)


def _cleaned(line: str) -> str:
    """The line without invisible characters, Mathematica's braces and LaTeX's line end."""
    if len(line) > MAX_LINE_LENGTH:
        raise InputError(f"it is longer than the limit of {MAX_LINE_LENGTH} characters")
    line = re.sub("[\ufeff\u200b\x1a]", "", line)
    line = re.sub(r"[^\S\t]", " ", line).replace("∆", "Δ").translate(_FULL_WIDTH)
    if line.lstrip().startswith("{"):
        line = line.replace("{", "").replace("}", "")
    return line.partition("\\\\")[0]


def _header(line: str) -> _Header | None:
    if line.lstrip(' \t"')[:1].isdigit():
        return None
    for separator in _SEPARATORS:
        columns = [_column(cell) for cell in _split(line, separator)]
        named = [column for column in columns if column]
        if "spin" not in named or not {"twist", "delta"} & set(named):
            continue
        # A title such as "Twist against spin at g = 0.3" is prose, not a header.
        if separator == " " and (re.search(r"[=:,;]|\s[0-9]", line) or len(set(named)) < len(named)):
            return None
        if len(set(named)) < len(named):
            raise InputError(f"the header names the column {max(named, key=named.count)} twice")
        return _Header(separator, columns, line)
    return None


def _column(cell: str) -> str | None:
    """The column that every word of a heading stands for, as in `Twist (τ)` or `$\\Delta$`."""
    words = re.findall(r"[^\W_]+|±", unicodedata.normalize("NFKC", cell).casefold())
    if " ".join(words) in _COLUMN_OF_PHRASE:
        return _COLUMN_OF_PHRASE[" ".join(words)]
    columns = {_COLUMN_OF_WORD.get(word) for word in words}
    return columns.pop() if len(columns) == 1 else None


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = _SPACE_SEPARATED_CELL.findall(line)
    else:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error as error:
            raise InputError(str(error)) from None
    cells = [cell.strip(" \t\"'$") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _named_cells(line: str, header: _Header) -> dict[str, str]:
    cells = _split(line, header.separator)
    if len(cells) == 1 and header.separator in "\t ":
        cells = _split(line, " ")
    if len(cells) > len(header.columns):
        hint = "; with decimal commas, separate the columns by semicolons" if header.separator == "," else ""
        raise InputError(f"it has {len(cells)} cells, and the header {len(header.columns)}{hint}")
    if header.separator == " " and len(cells) < len(header.columns) and _skips_a_column(line, header.text):
        raise InputError("a column seems to be left blank; write - in an empty cell")
    return {column: cell for column, cell in zip(header.columns, cells, strict=False) if column and cell.strip("-")}


def _skips_a_column(line: str, header: str) -> bool:
    """Whether, in a table aligned with spaces, the last cell stands under a later heading than its own."""
    cells = list(_SPACE_SEPARATED_CELL.finditer(line.expandtabs()))
    next_heading = list(_SPACE_SEPARATED_CELL.finditer(header.expandtabs()))[len(cells) :][:1]
    if len(cells) < 2 or not next_heading:
        return False
    return cells[-1].start() - cells[-2].end() > 2 and cells[-1].end() > next_heading[0].start() > cells[-2].end()
