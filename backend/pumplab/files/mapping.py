"""Gives each column of a table its meaning and its unit, or says what must be asked."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import islice

from pumplab.calc.messages import InputError, Message, message
from pumplab.calc.units import fixed_unit, parse_unit
from pumplab.files.dates import parse_clock, parse_moment
from pumplab.files.findings import Finding, Findings, column_name, listed
from pumplab.files.grid import Cell, quoted
from pumplab.files.headers import Match, Recogniser, forced
from pumplab.files.layout import Table, is_value
from pumplab.files.numbers import parse_number, split_unit
from pumplab.files.unit_text import is_unit, read_unit
from pumplab.files.views import ColumnChoice

# Columns that give one base quantity. Beside a plainly named one, a symbol for another is the author's result.
_ALTERNATIVES = (
    {"flow", "volume", "mass"},
    {"speed", "strokes", "motor_speed"},
    {"input_power", "torque", "force", "driver_power"},
)
_SAMPLE = 20


def match_columns(table: Table, recogniser: Recogniser, choices: list[ColumnChoice]) -> dict[int, Match]:
    """By position. Several may still claim one column."""
    chosen = {choice.index: choice for choice in choices}
    matches = {}
    for index, heading in enumerate(table.headings):
        if choice := chosen.get(index):
            target = recogniser.targets.get(choice.name or "")
            found = _as_chosen(forced(heading, target), choice) if target else None
        elif (header := recogniser.position(index)) is not None:
            found = recogniser.mapped_match(header, heading)
        elif heading.text and (found := recogniser.match(heading)):
            found = _by_content(found, _sample(table, index), recogniser)
        else:
            found = None
        if found and (found.chosen or not table.body or _sample(table, index)):
            matches[index] = found
    return {index: found for index, found in matches.items() if not _gives_way(found, matches)}


def settle_columns(
    table: Table, matches: Mapping[int, Match], units: Mapping[str, str], findings: Findings
) -> dict[int, Match]:
    """The columns that can be read. `units` serves, by name, where the file gives none."""
    claims = defaultdict(list)
    for index, found in matches.items():
        claims[found.target.name].append(index)
    settled = {}
    for name, indexes in claims.items():
        if len(indexes) > 1 and not _is_date_and_time(table, indexes, matches):
            headers = listed([column_name(table, index) for index in indexes])
            what = message("file.claimed_twice", headers=headers, label=matches[indexes[0]].target.label)
            findings.add(Finding(what, None, indexes[1], "columns"))
            continue
        for index in indexes:
            found = _with_unit(matches[index], _sample(table, index), units.get(name))
            if problem := _unit_problem(found) or _serial_problem(found, table, index):
                findings.about_column(table, index, problem)
            else:
                settled[index] = found
    if by_habit := [index for index, found in settled.items() if found.conventional and found.target.name != "point"]:
        pairs = [
            message("file.read_as", column=column_name(table, at), label=settled[at].target.label) for at in by_habit
        ]
        findings.note("taken_as", columns=pairs)
    return dict(sorted(settled.items()))


def _as_chosen(found: Match, choice: ColumnChoice) -> Match:
    dimension = found.target.dimension
    if choice.unit and dimension:
        unit = read_unit(choice.unit, dimension)
        kind = (unit.pressure_kind if unit else None) or found.pressure_kind
        found = replace(found, unit=unit.symbol if unit else None, pressure_kind=kind, unit_chosen=True)
        found = replace(found, bad_unit="" if unit else choice.unit)
    return replace(found, pressure_kind=choice.pressure_kind, kind_chosen=True) if choice.pressure_kind else found


def _sample(table: Table, index: int) -> list[Cell]:
    return list(islice((cell for line in table.body if (cell := line.at(index)) != ""), _SAMPLE))


def _mostly(cells: list[Cell], test: Callable[[Cell], object]) -> bool:
    return 2 * sum(test(cell) is not None for cell in cells) > len(cells)


def _by_content(found: Match, cells: list[Cell], recogniser: Recogniser) -> Match | None:
    """`Time` is a duration over numbers, and a moment over dates or times of day."""
    if found.target.name == "time" and found.target.kind != "datetime" and not found.unit and not found.chosen:
        moment = recogniser.moment_target()
        if _mostly(cells, parse_moment) or _mostly(cells, parse_clock):
            return Match(moment) if moment else None
    if found.target.name == "time" and not found.chosen and cells and parse_number(cells[0]) == (0, 0):
        return None  # A logger's clock: no measurement takes no time.
    if found.conventional and found.target.dimension and cells and not any(map(is_value, cells)):
        return None
    return found


def _gives_way(found: Match, matches: Mapping[int, Match]) -> bool:
    """To a column that a person chose, or that gives the same quantity under a plainer name."""
    name = found.target.name
    if found.chosen:
        return False
    if any(other.chosen and other.target.name == name for other in matches.values()):
        return found.target.kind != "datetime"
    if not found.conventional:
        return False
    if name == "differential_pressure":
        return {"inlet_pressure", "outlet_pressure"} <= {other.target.name for other in matches.values()}
    rivals = {name} if name == "point" else next((names - {name} for names in _ALTERNATIVES if name in names), set())
    return any(other.target.name in rivals and not other.conventional for other in matches.values())


def _is_date_and_time(table: Table, indexes: list[int], matches: Mapping[int, Match]) -> bool:
    clocks = sum(_mostly(_sample(table, index), parse_clock) for index in indexes)
    return matches[indexes[0]].target.kind == "datetime" and len(indexes) == 2 and clocks == 1


def _with_unit(found: Match, cells: list[Cell], fallback: str | None) -> Match:
    dimension = found.target.dimension
    if dimension is None:
        return found
    given = read_unit(fallback, dimension) if fallback else None
    if given and given.pressure_kind and not found.kind_chosen and found.pressure_kind in (None, "vacuum"):
        found = replace(found, pressure_kind=given.pressure_kind, kind_chosen=True)
    found = replace(found, unit_chosen=found.unit_chosen or given is not None)
    if found.unit or (found.bad_unit and not (found.chosen and given and not _is_unit_text(found.bad_unit))):
        return found
    beside = [read_unit(split_unit(cell)[1], dimension) for cell in cells if is_value(cell)]
    if unit := beside[0] if beside and all(beside) else given:
        return replace(found, unit=unit.symbol, pressure_kind=found.pressure_kind or unit.pressure_kind, bad_unit="")
    return replace(found, bad_unit=fallback or "")


def _is_unit_text(text: str) -> bool:
    return is_unit(text) or " / " in text


def _unit_problem(found: Match) -> Message | None:
    dimension = found.target.dimension
    if dimension is None:
        return message("file.takes_no_unit", unit=quoted(found.bad_unit)) if found.bad_unit else None
    if found.bad_unit:
        try:
            parse_unit(found.bad_unit, dimension)
        except InputError as error:
            return error.problems[0].message
    if found.unit is None:
        return message("file.no_unit", label=found.target.label, name=found.target.name, example=fixed_unit(dimension))
    return None


def _serial_problem(found: Match, table: Table, index: int) -> Message | None:
    """A plain `No.` that repeats may group readings, or may only start counting again."""
    if found.target.name != "point" or not found.conventional:
        return None
    cells = [cell for line in table.body if is_value(cell := line.at(index))]
    return message("file.serial_repeats") if len(set(cells)) < len(cells) else None
