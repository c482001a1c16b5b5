"""Text whose columns are set apart by spaces."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from pumplab.files.grid import Cell, Line, clean
from pumplab.files.limits import MAX_COLUMNS, check_size
from pumplab.files.numbers import parse_number

_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")
# A word keeps its quotes, the time after its date, and the unit after its comma or in its brackets.
_WORD = re.compile(r'"[^"]*"|[^ \t]+(?:(?<=,) [^ \t]+| \d\d?:\d\d[^ \t]*| \[[^\]]{1,30}\]| \([^)\d][^)]{0,30}\))*')
_SAMPLE_LINES = 300


class _Piece(NamedTuple):
    start: int
    end: int
    text: str


def split_aligned(raw: list[str]) -> Iterator[Line]:
    """A line with a piece for each column is taken in order; any other by where its pieces stand."""
    for line in raw:
        if len(line) > 2 * MAX_COLUMNS:
            check_size(0, sum(word[0].isdigit() for word in line.split()), 0)
    sample = [line for line in islice(filter(str.strip, raw), _SAMPLE_LINES) if _is_numeric(line)] or raw[:50]
    crowded = any(_is_numeric(piece.text, 2) for line in sample[len(sample) // 2 :] for piece in _pieces(line, _PHRASE))
    pattern = _WORD if crowded else _PHRASE
    rows = [_pieces(line, pattern) for line in sample]
    counts = Counter(len(row) for row in rows if row)
    width = max(counts, key=lambda count: count * counts[count], default=0)
    full = [row for row in rows if len(row) == width]
    spans = [(min(p.start for p in column), max(p.end for p in column)) for column in zip(*full, strict=True)]
    aligned = bool(spans) and all(left[1] < right[0] for left, right in pairwise(spans))
    for number, line in enumerate(raw, 1):
        line = " " + line[1:] if line.startswith("#") else line
        pieces = _pieces(line, pattern)
        if len(pieces) != width or (crowded and not _is_numeric(line)):
            phrases, words = _pieces(line, _PHRASE), _pieces(line, _WORD)
            if len(phrases) >= width:
                pieces = phrases
            elif aligned and (placed := _place(phrases, words, spans)):
                pieces = placed
            else:
                pieces = words if len(words) == width or _is_numeric(line) else phrases
        cells: list[Cell] = [clean(piece.text.strip('"')) for piece in pieces]
        yield Line(number, cells)


def _is_numeric(line: str, least: int = 1) -> bool:
    words = line.split()[:MAX_COLUMNS]
    numbers = sum(parse_number(word) is not None for word in words)
    return numbers >= least and 2 * numbers >= len(words)


def _pieces(line: str, pattern: re.Pattern[str]) -> list[_Piece]:
    """With their places on a screen, where a Chinese character takes two."""
    if line.isascii():
        return [_Piece(*found.span(), found[0]) for found in pattern.finditer(line)]
    places = [0, *accumulate(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in line)]
    return [_Piece(places[found.start()], places[found.end()], found[0]) for found in pattern.finditer(line)]


def _place(phrases: list[_Piece], words: list[_Piece], spans: list[tuple[int, int]]) -> list[_Piece] | None:
    starts, ends = {word.start for word in words}, {word.end for word in words}
    if all(end in ends for _, end in spans):
        pieces, places = words, [min(sum(end < word.end for _, end in spans), len(spans) - 1) for word in words]
    elif all(start in starts for start, _ in spans):
        pieces, places = words, [max(sum(start <= word.start for start, _ in spans) - 1, 0) for word in words]
    else:
        pieces = words if all(parse_number(word.text) for word in words) else phrases
        places = [_nearest(piece, spans) for piece in pieces]
        if len(set(places)) < len(places) or (len(pieces) == 1 and len(words) == len(spans)):
            return None
    texts: list[list[str]] = [[] for _ in spans]
    for piece, place in zip(pieces, places, strict=True):
        texts[place].append(piece.text)
    return [_Piece(*span, " ".join(text)) for span, text in zip(spans, texts, strict=True)]


def _nearest(piece: _Piece, spans: list[tuple[int, int]]) -> int:
    overlaps = [min(piece.end, end) - max(piece.start, start) for start, end in spans]
    return overlaps.index(max(overlaps))
