"""What reading a table turned up: problems, which stop the import, and notes, which do not."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pumplab.calc.messages import Message, Value, message
from pumplab.files.grid import Line, column_letters, quoted
from pumplab.files.layout import Table
from pumplab.files.views import Settlement

_MOST_PROBLEMS = 50
_MOST_LISTED = 12


class Finding(NamedTuple):
    message: Message
    line: int | None = None
    column: int | None = None
    settled_by: Settlement | None = None


@dataclass(slots=True)
class Findings:
    notes: list[Message] = field(default_factory=list)
    _problems: list[Finding] = field(default_factory=list)
    _left_out: int = 0

    @property
    def problems(self) -> list[Finding]:
        """Questions about the whole file first, then faults by line."""
        more = [Finding(message("file.more_problems", count=self._left_out))] if self._left_out else []
        return [*sorted(self._problems, key=lambda found: (not found.settled_by, found.line or 0)), *more]

    def note(self, code: str, /, **values: Value) -> None:
        self.notes.append(message(f"file.note.{code}", **values))

    def add(self, finding: Finding) -> None:
        if finding.line is None or finding.settled_by or len(self._problems) < _MOST_PROBLEMS:
            self._problems.append(finding)
        else:
            self._left_out += 1

    def about_cell(
        self, table: Table, line: Line, index: int, what: Message, settled_by: Settlement | None = None
    ) -> None:
        number, column = table.place(line, index)
        header = quoted(str(table.headings[index]))
        placed = message("file.at_cell", line=number, column=column_letters(column), header=header, what=what)
        self.add(Finding(placed, number, index, settled_by))

    def about_row(self, table: Table, line: Line, what: Message) -> None:
        number = None if table.across else line.number
        self.add(Finding(message("file.at", place=row_name(table, line), what=what), number))

    def about_column(self, table: Table, index: int, what: Message, settled_by: Settlement = "columns") -> None:
        self.add(Finding(message("file.at", place=column_name(table, index), what=what), None, index, settled_by))


def column_name(table: Table, index: int) -> Message:
    header = quoted(str(table.headings[index])) or f"#{index + 1}"
    if table.across:
        return message("file.place.named_line", line=table.grid.lines[index].number, header=header)
    return message("file.place.named_column", column=column_letters(index), header=header)


def row_name(table: Table, line: Line) -> Message:
    if table.across:
        return message("file.place.column", column=column_letters(line.number - 1))
    return message("file.place.line", line=line.number)


def listed(items: Sequence[Value]) -> list[Value]:
    """The first few, and how many more there are."""
    more = len(items) - _MOST_LISTED
    return [*items[:_MOST_LISTED], message("file.and_more", count=more)] if more > 0 else list(items)
