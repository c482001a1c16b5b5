"""One run over a file's rows: what each register's importer works with."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from pumplab.calc.messages import InputError, Message, Problem, Value, message
from pumplab.files.findings import Finding, Findings, listed
from pumplab.files.grid import Cell, Line, quoted
from pumplab.files.numbers import is_placeholder
from pumplab.files.rows import Row
from pumplab.files.tables import Import
from pumplab.platform.errors import RefusalError
from pumplab.platform.languages import has_words
from pumplab.platform.work import Work
from pumplab.registers.schemas import RegisterChoices

MOST_ITEMS = 5000
MOST_PROBLEMS = 500
_MOST_SUGGESTIONS = 30
_SPOILT_NUMBER = re.compile(r"\d[.,]\d+[eE]\+\d\d")

T = TypeVar("T")


def fold(name: str) -> str:
    """Names that differ only in case, spacing or the width of their characters are one name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("ё", "е").split())


def fault(column: str, code: str, /, row: int | None = None, **values: Value) -> InputError:
    return InputError(Problem(message(f"moving.{code}", **values), column, row))


@dataclass
class Item:
    """One thing to make: a row, or the several rows of a certificate or a test."""

    values: Row
    lines: list[Line] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def text(self, name: str) -> str:
        text = str(self.values.get(name, ""))
        return "" if text and not any(map(str.isalnum, text)) and is_placeholder(text) else text

    def required(self, name: str) -> str:
        if not (text := self.text(name)):
            raise InputError(Problem(Message("input.missing"), name))
        return text

    def identifier(self, name: str) -> str:
        if _SPOILT_NUMBER.fullmatch(text := self.required(name)):
            raise fault(name, "spoilt_number", text=text)
        return text

    def day(self, name: str) -> date:
        return date.fromisoformat(self.required(name)[:10])


class Names(Generic[T]):
    """What a register holds, by the names that people call it."""

    def __init__(self, register: str, entries: Iterable[tuple[str, T]]) -> None:
        self._register, self._suggestions = Message(f"moving.register.{register}"), 0
        self._entries: dict[str, list[tuple[str, T]]] = {}
        for name, entry in entries:
            self._entries.setdefault(fold(name), []).append((name, entry))

    def all(self, name: str) -> list[T]:
        """The exact spelling wins over those that differ in case."""
        found = self._entries.get(fold(name), [])
        return [entry for spelt, entry in found if spelt == name] or [entry for _, entry in found]

    def some(self, name: str, column: str) -> list[T]:
        if found := self.all(name):
            return found
        self._suggestions += 1
        near = get_close_matches(fold(name), self._entries, 1, 0.8) if self._suggestions <= _MOST_SUGGESTIONS else []
        if near:
            like = self._entries[near[0]][0][0]
            raise fault(column, "unknown_but_near", name=quoted(name), register=self._register, like=like)
        raise fault(column, "unknown", name=quoted(name), register=self._register)

    def one(self, name: str, column: str) -> T:
        if len(found := self.some(name, column)) > 1:
            raise fault(column, "several", name=quoted(name), register=self._register)
        return found[0]


@dataclass
class Batch:
    work: Work
    import_id: int
    read: Import
    choices: RegisterChoices
    advance: Callable[[float], None]
    problems: list[Finding] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    faults: int = 0
    new: int = 0
    known: int = 0
    uncalculated: int = 0
    _seen: dict[tuple[object, ...], int] = field(default_factory=dict)
    _remarks: dict[str, list[Value]] = field(default_factory=dict)

    @cached_property
    def positions(self) -> dict[str, int]:
        return {found.target.name: index for index, found in self.read.matches.items()}

    def cell(self, line: Line, name: str) -> Cell:
        """As the file has it."""
        return line.at(self.positions[name]) if name in self.positions else ""

    def items(self) -> list[Item]:
        return [Item(row, [line], [row]) for row, line in zip(self.read.rows, self.read.lines, strict=True)]

    def groups(self, keys: Sequence[str], details: Sequence[str]) -> list[Item]:
        """Rows that agree in `keys` are one item. Cells left empty, as merged cells are, repeat those above."""

        def alike(name: str, value: object) -> str:
            moment = self.read.matches[self.positions[name]].target.kind == "datetime"
            return str(value)[:10] if moment else fold(str(value))

        found: dict[tuple[tuple[str, str], ...], Item] = {}
        current: dict[str, str] | None = None
        for row, line in zip(self.read.rows, self.read.lines, strict=True):
            stated = {name: alike(name, row[name]) for name in keys if name in row}
            if current is None or not stated.items() <= current.items():
                current = stated
            item = found.setdefault(tuple(current.items()), Item({}))
            item.lines.append(line)
            item.rows.append(row)
            for name in (*keys, *details):
                if name in row and alike(name, item.values.setdefault(name, row[name])) != alike(name, row[name]):
                    self.refuse(line, name, message("moving.contradicts", line=item.lines[0].number))
        return list(found.values())

    def each(self, items: Sequence[Item], make: Callable[[Item], None], columns: Mapping[str, str] = {}) -> None:
        """`columns` names the column behind each of the service's fields that goes by another name."""
        if len(items) > MOST_ITEMS:
            self.problems.append(Finding(message("moving.too_many", count=len(items), limit=MOST_ITEMS)))
            return
        unread = {problem.line for problem in self.read.findings.problems}
        for done, item in enumerate(items):
            self.advance(done / len(items))
            if not any(line.number in unread for line in item.lines):
                for problem in _problems_of(make, item):
                    line = item.lines[problem.row - 1 if problem.row else 0]
                    name = problem.field or ""
                    name = columns.get(name) or name.replace("ratings.", "pump.")
                    self.refuse(line, name, problem.message)
        self.warnings += [message(f"moving.warning.{code}", items=listed(said)) for code, said in self._remarks.items()]

    def is_new(self, item: Item, column: str, identity: tuple[object, ...], *, known: bool) -> bool:
        """Refuses an item that the file has twice, or that the register holds unless such are to be left out."""
        line = item.lines[0].number
        if (first := self._seen.setdefault(identity, line)) != line:
            raise fault(column, "twice", line=first)
        if known:
            self.known += 1
            if not self.choices.skip_known:
                raise fault(column, "known", name=quoted(item.text(column)))
            self.warn("skipped", quoted(item.text(column)))
        return not known

    def warn(self, code: str, about: str) -> None:
        if about not in (said := self._remarks.setdefault(code, [])):
            said.append(about)

    def refuse(self, line: Line, column: str, what: Message) -> None:
        self.faults += 1
        if self.faults > MOST_PROBLEMS:
            return
        placed, table = Findings(), self.read.table
        if column in self.positions:
            asks = what.code == "file.ambiguous_number"
            placed.about_cell(table, line, self.positions[column], what, "decimal" if asks else None)
        else:
            if has_words(label := f"moving.column.{column}") or has_words(label := f"term.{column}"):
                what = message("file.at", place=Message(label), what=what)
            placed.about_row(table, line, what)
        self.problems += placed.problems


def _problems_of(make: Callable[[Item], None], item: Item) -> Iterator[Problem]:
    try:
        make(item)
    except InputError as error:
        yield from error.problems
    except RefusalError as error:
        yield from map(Problem, error.reasons)
    except ValidationError as error:
        yield from map(_from_form, error.errors())


def _from_form(error: Mapping[str, Any]) -> Problem:
    code = f"input.{error['type']}"
    values = {name: str(value) for name, value in error.get("ctx", {}).items()}
    return Problem(Message(code if has_words(code) else "input.invalid", values), str(error["loc"][0]))
