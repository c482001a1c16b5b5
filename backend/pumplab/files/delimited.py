"""Text to cells: finds the separator, and splits by it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from pumplab.files.aligned import split_aligned
from pumplab.files.grid import Cell, Grid, Line, clean
from pumplab.files.limits import LONGEST_LINE, MAX_LINES, check_size, refusal
from pumplab.files.numbers import parse_number

_DECLARED = re.compile(r'"?sep=([^\w\s"]|\t)"?[^\S\n]*\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_RULE = re.compile(r"^(?:```\w*|(?=[^\n]*(?:-{5}|={3}|─{3}|-\|-|\| ?:?--))[-=─┼├┤┌┐└┘┬┴+|: ]+)$", re.MULTILINE)
_ONE_NUMBER = re.compile(r"-?\d+(,\d+)?")
_SAMPLE_LINES = 300


def split_text(text: str) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip(" \n")  # A last tab parts an empty cell.
    if text.count("\n") > 3 * MAX_LINES:  # Some loggers leave a line or two empty after each row.
        check_size(text.count("\n"), 0, 0)
    raw = text.split("\n")
    if (longest := max(raw, key=len)) and len(longest) > LONGEST_LINE:
        raise refusal("line_too_long", line=raw.index(longest) + 1, limit=LONGEST_LINE)
    raw = ["" if len(line) < 2000 and _RULE.match(line) else line for line in raw]
    if declared := _DECLARED.match(text):
        separator, raw[0] = declared[1], ""
    else:
        separator = _separator(list(islice(filter(str.strip, raw), _SAMPLE_LINES)))
    _check_size_roughly(raw, separator)
    lines, cells = [], 0
    for line in split_aligned(raw) if separator == " " else _split(raw, separator):
        if any(line.cells):
            lines.append(line)
            cells += len(line.cells)
            check_size(len(lines), len(line.cells), cells)
    return Grid(lines, separator=separator)


def _check_size_roughly(raw: list[str], separator: str) -> None:
    """Before any cell is made. It counts no more than there are."""
    plain = (line for line in raw if '"' not in line and any(map(str.isalnum, line)))
    widths = [1 if separator == " " else line.count(separator) + 1 for line in plain]
    check_size(len(widths), max(widths, default=0), sum(widths))


def _separator(sample: list[str]) -> str:
    """Each line votes, and lines of numbers count for more than titles."""
    if len(sample) > 1 and all(_ONE_NUMBER.fullmatch(line.strip()) for line in sample[1:]):
        name, comma, unit = sample[0].partition(", ")
        if "," not in name and (not comma or _is_unit_like(unit)):
            return "\t"  # One column, perhaps with decimal commas.
    votes: Counter[str] = Counter()
    for line in sample:
        bare = _QUOTED.sub("0", line[:2000])
        weights = {mark: _weight(bare.split(mark)) for mark in "\t;|│，," if mark in bare}
        words = bare.split()
        if not weights.keys() - {",", "，"} and sum(parse_number(word) is not None for word in words) >= 2:
            weights = {" ": _weight(words), **weights}
        elif not weights and "  " in bare.strip():
            weights = {" ": 1}
        for mark in "\t;":
            if weights.get(mark, 0) > 2 * bare.count(mark):
                weights.pop(",", None)  # Numbers stand between these marks, so the commas are decimal.
        if weights:
            best = max(weights, key=weights.__getitem__)
            best = " " if " " in weights and all(map(parse_number, words)) else best
            votes[best] += weights[best]
    return votes.most_common(1)[0][0] if votes else "\t"


def _is_unit_like(text: str) -> bool:
    return "," not in text and " " not in text.strip() and (len(text.strip()) <= 3 or "/" in text)


def _weight(fields: list[str]) -> int:
    return len(fields) - 1 + 4 * sum(parse_number(field.strip()) is not None for field in fields)


def _split(raw: list[str], separator: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO("\n".join(raw)), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for fields in reader:
            if reader.line_num > number and _swallowed_rows(fields, raw[number : reader.line_num], separator):
                raise refusal("open_quote", line=number)
            cells: list[Cell] = [clean(field) for field in fields]
            yield Line(number, cells)
            number = reader.line_num + 1
    except csv.Error:
        raise refusal("open_quote", line=number) from None


def _swallowed_rows(fields: list[str], following: list[str], separator: str) -> bool:
    """Whether a cell of several lines is really a quote left open, which has taken in the rows below it."""
    inside = (line for field in fields for line in field.split("\n")[1:])
    if any(sum(parse_number(part.strip()) is not None for part in line.split(separator)) >= 2 for line in inside):
        return True
    return '"' not in following[-1]
