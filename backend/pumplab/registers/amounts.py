"""Numbers whose unit differs from row to row, as an instrument's range does."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pumplab.calc.messages import InputError, Message, Problem, message
from pumplab.calc.units import DIMENSIONS
from pumplab.files.grid import Cell, Line, as_text, quoted
from pumplab.files.numbers import DecimalSign, decimal_signs, is_placeholder, parse_number, split_unit
from pumplab.files.unit_text import is_unit, read_unit, splits
from pumplab.registers.batch import Batch, fault

_SPAN = re.compile(r"\(?(.*?\d.*?)\s*(?:\.{2,3}|…|~|～|÷|–|—|-|\bto\b|\bдо\b|至)\s*([-−+]?\d.*)")


class Amount(NamedTuple):
    value: float
    unit: str

    def __str__(self) -> str:
        return f"{self.value:.12g} {self.unit}"


@dataclass(frozen=True)
class Amounts:
    """A unit stands beside the number, else in the header, else in the row's column of units."""

    batch: Batch
    columns: tuple[str, ...]

    @cached_property
    def decimal(self) -> DecimalSign | None:
        if self.batch.choices.decimal:
            return self.batch.choices.decimal
        cells = (self.batch.cell(line, name) for line in self.batch.read.lines[:2000] for name in self.columns)
        signs = decimal_signs(parse_number(split_unit(_bare(cell))[0]) for cell in cells)
        return signs.pop() if len(signs) == 1 else None

    def cell(self, line: Line, name: str) -> Cell:
        cell = self.batch.cell(line, name)
        return "" if is_placeholder(cell) and not as_text(cell).startswith("#") else _bare(cell)

    def number(self, cell: Cell, name: str) -> float:
        if (number := parse_number(cell)) is None:
            raise InputError(Problem(message("file.not_a_number", text=quoted(cell)), name))
        value = number.value(self.batch.choices.decimal)
        if value is None and not self.batch.choices.decimal:
            pointed = self.batch.read.table.grid.separator == "," and "," not in as_text(cell)
            value = number.value(self.decimal or ("." if pointed else None))
        if value is not None:
            return value
        if sign := self.batch.choices.decimal:
            raise InputError(Problem(message("file.other_decimal_sign", text=quoted(cell), sign=sign), name))
        small, large = sorted((number.with_point or 0.0, number.with_comma or 0.0), key=abs)
        what = message("file.ambiguous_number", text=quoted(cell), small=small, large=int(large))
        raise InputError(Problem(what, name))

    def read(self, line: Line, name: str, dimension: str, unit: str = "", *, share: bool = False) -> Amount | None:
        """With `share`, it may also be a percentage of the reading."""
        cell = self.cell(line, name)
        return None if cell == "" else self._amount(cell, name, dimension, self._header_unit(name) or unit, share)

    def span(self, line: Line, name: str, dimension: str, unit: str) -> tuple[Amount, Amount] | None:
        """`0…1.6 MPa`, `(0～60) m³/h`, `от −100 до 100 кПа`."""
        if (cell := self.cell(line, name)) == "":
            return None
        text = re.sub(r"(?<=\d)[)）]", " ", as_text(cell)[:200].removeprefix("от ").replace("（", "("))
        if not (ends := _SPAN.fullmatch(text.strip())):
            raise fault(name, "not_a_range", text=quoted(cell))
        unit = split_unit(ends[2])[1] or self._header_unit(name) or unit
        return self._amount(ends[1], name, dimension, unit, False), self._amount(ends[2], name, dimension, unit, False)

    def _amount(self, cell: Cell, name: str, dimension: str, unit: str, share: bool) -> Amount:
        digits, written = (cell, "") if parse_number(cell) else split_unit(cell)
        value, written = self.number(digits, name), written or unit
        if share and written in ("%", "％"):
            return Amount(value, "%")
        if not written:
            raise fault(name, "no_unit", text=quoted(cell), example=DIMENSIONS[dimension].fixed)
        if (found := read_unit(written, dimension)) is None or found.pressure_kind not in (None, "gauge"):
            raise fault(name, "wrong_unit", unit=quoted(written), quantity=Message(DIMENSIONS[dimension].label))
        return Amount(value, found.symbol)

    def _header_unit(self, name: str) -> str:
        return self._header_units[name]

    @cached_property
    def _header_units(self) -> dict[str, str]:
        units = {}
        for name, index in self.batch.positions.items():
            heading = self.batch.read.table.headings[index]
            marked = [split.unit for split in splits(heading.text[:150]) if split.marked]
            written = [unit.strip("[]()") for unit in (heading.unit, *marked) if unit]
            # One that is not understood, such as `% FS`, must be refused and not give way to the row's unit.
            units[name] = next(filter(is_unit, written), written[0] if written else "")
        return units


def _bare(cell: Cell) -> Cell:
    return cell.removeprefix("±").removeprefix("+/-").strip() if isinstance(cell, str) else cell
