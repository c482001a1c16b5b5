"""Fits any table to the page: upright if it can be, else turned, else in parts that repeat its first column.

Columns that few rows fill, such as a log's repairs, go into parts of their own. A part leaves out its empty rows.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from pumplab.presentation.lettering import pieces
from pumplab.presentation.tables import EMPTY
from pumplab.presentation.views import Cell, Heading, TableView, Zone
from pumplab.reports.pdf.bilingual import sides, width

MOST_ROWS = 600
"""Of a longer table, a report prints the two ends and the marked rows. The attachments hold every row."""

_MOST_UNBROKEN_CHARACTERS = 500
_SPARSE_SHARE = 1 / 3

# Widths are in ems of the tables' type.
_PAGE = 65.0
_PADDING = 1.0
_LONGEST_NUMBER = 12.0
_LONGEST_WORD = 7.0
_TEXT_INDENT = 0.7
_NARROWEST_TEXT = 13.0
_TURNED_LABELS = 19.0


@dataclass(frozen=True)
class Row:
    """In a turned table a row is one quantity, and has a `heading`."""

    cells: Sequence[Cell]
    heading: Heading | None = None
    excluded: bool = False
    omitted_before: int = 0

    @property
    def tall(self) -> bool:
        """So full of text that a page may end inside it."""
        return any(len(cell.text) > _MOST_UNBROKEN_CHARACTERS for cell in self.cells)


@dataclass(frozen=True)
class Part:
    headings: Sequence[Heading]
    percentages: Sequence[float]
    rows: Sequence[Row]


@dataclass(frozen=True)
class Arranged:
    title: str
    note: str
    parts: Sequence[Part]
    zones: Collection[Zone]
    has_suspects: bool
    omitted: int


def arrange(table: TableView, excluded: Collection[int] = ()) -> Arranged:
    """`excluded` holds the numbers, from 1, of the rows to strike out."""
    rows = _printed_rows(table, excluded)
    needs = [_needs(heading, [row.cells[index] for row in rows]) for index, heading in enumerate(table.headings)]
    widths = [least for least, _ in needs]
    fits = sum(widths) <= _PAGE
    kinds = [range(1, len(widths))] if fits else _dense_and_sparse(rows, len(widths))
    groups = [group for columns in kinds for group in _groups(widths, columns)]
    turned = None if fits else _turned(table.headings, rows)
    cells = [cell for row in rows for cell in row.cells]
    return Arranged(
        title=table.title,
        note=table.note,
        parts=[turned] if turned else [_part(table.headings, rows, needs, group) for group in groups],
        zones={cell.zone for cell in cells if cell.zone},
        has_suspects=any(cell.suspect for cell in cells),
        omitted=len(table.rows) - len(rows),
    )


def _printed_rows(table: TableView, excluded: Collection[int]) -> list[Row]:
    kept = list(range(len(table.rows)))
    if len(kept) > MOST_ROWS:
        marked = [
            index
            for index, cells in enumerate(table.rows)
            if index + 1 in excluded or any(cell.suspect or cell.zone not in (None, "clear_pass") for cell in cells)
        ]
        share = MOST_ROWS // 6
        kept = sorted({*kept[:share], *kept[-share:], *marked[: MOST_ROWS - 2 * share]})
    blanks = [Cell(text="")] * len(table.headings)
    return [
        Row(
            [*map(_on_one_line, table.rows[index]), *blanks][: len(blanks)],
            None,
            index + 1 in excluded,
            index - previous - 1,
        )
        for previous, index in zip([-1, *kept], kept, strict=False)
    ]


def _on_one_line(cell: Cell) -> Cell:
    """A short word and its English must not double the height of a log."""
    text = " / ".join(sides(cell.text))
    return cell.model_copy(update={"text": text}) if text != cell.text and width(text) < _NARROWEST_TEXT else cell


def _cell_width(cell: Cell) -> float:
    return width(cell.text) + (1.2 if cell.zone else 0) + (0.8 if cell.suspect else 0)


def _needs(heading: Heading, cells: Sequence[Cell]) -> tuple[float, float]:
    """The least width at which a column reads well, and the width at which nothing in it would wrap."""
    widest = max(map(_cell_width, cells), default=0)
    padding = _PADDING + (0 if heading.numeric else _TEXT_INDENT)
    words = pieces(" ".join(sides(f"{heading.label} {heading.symbol} {heading.unit}")))
    longest_word = 1.08 * max((width(word.rstrip()) for word in words), default=0)
    for_heading = min(max(longest_word, width(heading.label) / 4, 2), _LONGEST_WORD)
    least = max(min(widest, _NARROWEST_TEXT), for_heading)
    return least + padding, max(
        least, min(widest, 60), min(longest_word, 12), min(width(heading.label) / 2, 12)
    ) + padding


def _filled(cell: Cell) -> bool:
    return cell.text not in ("", EMPTY) or cell.suspect


def _dense_and_sparse(rows: Sequence[Row], count: int) -> list[Sequence[int]]:
    dense = [i for i in range(1, count) if sum(_filled(row.cells[i]) for row in rows) >= _SPARSE_SHARE * len(rows)]
    return [columns for columns in (dense, [i for i in range(1, count) if i not in dense]) if columns]


def _groups(widths: Sequence[float], columns: Sequence[int]) -> list[list[int]]:
    """The columns of each part: as few parts as fit, about equally full."""

    def fill(room: float) -> list[list[int]]:
        groups = [[0]]
        for index in columns:
            if len(groups[-1]) > 1 and sum(widths[each] for each in groups[-1]) + widths[index] > room:
                groups.append([0])
            groups[-1].append(index)
        return groups

    if not widths:
        return []
    fewest = len(fill(_PAGE))
    return next(groups for share in range(10, 21) if len(groups := fill(_PAGE * share / 20)) == fewest)


def _part(
    headings: Sequence[Heading], rows: Sequence[Row], needs: Sequence[tuple[float, float]], group: list[int]
) -> Part:
    least, ideal = ([needs[index][side] for index in group] for side in (0, 1))
    spare, wanted = max(_PAGE - sum(least), 0), sum(ideal) - sum(least)
    granted = min(spare / wanted, 1) if wanted else 0
    widths = [low + granted * (high - low) for low, high in zip(least, ideal, strict=True)]
    cut = [replace(row, cells=[row.cells[index] for index in group]) for row in rows]
    if len(group) < len(headings):
        cut = [row for row in cut if row.omitted_before or any(map(_filled, row.cells[1:]))]
    return Part(
        [headings[index] for index in group],
        [100 * each / sum(widths) for each in widths],
        cut,
    )


def _turned(headings: Sequence[Heading], rows: Sequence[Row]) -> Part | None:
    """A few rows of many short cells read best with a line for each quantity."""
    widths = [max(map(_cell_width, row.cells)) + _PADDING for row in rows]
    spare = _PAGE - _TURNED_LABELS - sum(widths)
    if not rows or spare < 0 or max(widths) > _LONGEST_NUMBER or any(row.excluded for row in rows):
        return None
    widths = [each + spare / (len(rows) + 2) for each in widths]
    return Part(
        [headings[0].model_copy(update={"numeric": False}), *(Heading(label=row.cells[0].text) for row in rows)],
        [100 * each / _PAGE for each in (_PAGE - sum(widths), *widths)],
        [Row([row.cells[index] for row in rows], heading) for index, heading in enumerate(headings) if index],
    )
