"""A record's own contents, shown as they were given: its settings and its readings."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pumplab.calc import catalogue, settings
from pumplab.calc.declaration import Procedure, distinct
from pumplab.calc.fields import Field, Setting
from pumplab.calc.messages import InputError, Measure, message
from pumplab.calc.record.readings import EXCLUDED
from pumplab.calc.units import find_unit, split_quantity
from pumplab.platform.languages import format_number, has_words, say
from pumplab.presentation.display import Display, exact
from pumplab.presentation.tables import heading, plain_text
from pumplab.presentation.views import Cell, Fact, FactGroup, Heading, TableView

Stored = Mapping[str, Any]
_FIRST_SECTIONS = ("pump", "rig", "liquid", "options")


def readings_table(record: Stored, procedure: Procedure, row_notes: Sequence[Stored], display: Display) -> TableView:
    """Every row, in the units in which it was read."""
    section = record.get("readings") or {}
    rows, units = section.get("rows") or [], section.get("units") or {}
    used = {name for row in rows for name, value in row.items() if value not in (None, "")}
    fields = [*procedure.columns, Field(EXCLUDED, kind="text")]
    fields += [Field(name, kind="text", label=name) for name in sorted(used - {field.name for field in fields})]
    stored = [field.to_json() for field in fields if field.name in used]
    marked = {(note["row"], note["column"]) for note in row_notes}
    return TableView(
        id="readings",
        title=display.label("sheet.table.readings"),
        headings=[
            Heading(label=display.label("sheet.row")),
            *(heading(field, display, _symbol(units.get(field["name"]) or "", field["dimension"])) for field in stored),
        ],
        rows=[
            [
                Cell(text=str(number), suspect=(number, None) in marked),
                *(
                    Cell(text=plain_text(row.get(f["name"]), f, display), suspect=(number, f["name"]) in marked)
                    for f in stored
                ),
            ]
            for number, row in enumerate(rows, 1)
        ],
    )


def condition_groups(record: Stored, procedure: Procedure, display: Display) -> list[FactGroup]:
    """The pump's ratings, and whatever else this procedure uses."""
    groups: dict[str, list[Fact]] = {name: [] for name in _FIRST_SECTIONS}
    ratings = [setting for setting in catalogue.all_settings() if setting.path.startswith("pump.")]
    for setting in distinct([*ratings, settings.LIQUID_NAME, *procedure.settings]):
        if fact := setting_fact(record, setting, procedure, display):
            groups.setdefault(setting.path.partition(".")[0], []).append(fact)
    groups.setdefault("acceptance", []).extend(_bands(record, procedure, display))
    groups["uncertainty"] = list(instrument_facts(record, procedure.columns, display))
    groups["deviations"] = [
        Fact(label=str(each["clause"]), text=str(each["reason"])) for each in record.get("deviations") or []
    ]
    return [
        FactGroup(
            id=name,
            title=display.label(f"sheet.group.{name if has_words(f'sheet.group.{name}') else 'other'}"),
            facts=facts,
        )
        for name, facts in groups.items()
        if facts
    ]


def setting_fact(record: Stored, setting: Setting, procedure: Procedure, display: Display) -> Fact | None:
    """If the record gives it, in the procedure's own words."""
    value: Any = record
    for key in setting.path.split("."):
        value = value.get(key) if isinstance(value, Mapping) else None
    if value in (None, ""):
        return None
    own = next((each for each in procedure.settings if each.path == setting.path), setting)
    return Fact(label=display.label(own.label), text=_as_given(value, own, display))


def _symbol(unit: str, dimension: str | None) -> str:
    found = find_unit(unit, dimension) if dimension else None
    return found.symbol if found else unit


def _as_given(value: Any, field: Field, display: Display) -> str:
    if not field.dimension:
        return plain_text(value, field.to_json(), display)
    try:
        number, unit = split_quantity(str(value).lstrip("± "), field.dimension)
    except InputError:
        return str(value)
    return display.with_unit(exact(number, display.language), _symbol(unit, field.dimension))


def _uncertainty(stated: Any, column: Field, display: Display) -> str:
    if isinstance(stated, list | tuple):
        sizes = list(dict.fromkeys(_uncertainty(each, column, display) for each in stated))
        largest = message("correction.uncertainty.largest", sizes=sizes)
        return say(largest, display.language) if len(sizes) > 1 else sizes[0]
    if not isinstance(stated, Mapping):
        return f"±{_as_given(stated, column, display).lstrip('±')}"
    ends = [pick(float(size) for _, size in stated["points"]) for pick in (min, max)]
    span = "…".join(dict.fromkeys(format_number(float(f"{end:.3g}"), display.language) for end in ends))
    size = display.with_unit(f"±{span}", _symbol(stated.get("unit") or "", column.dimension))
    return say(message("correction.uncertainty.table", size=size), display.language) if "…" in span else size


def instrument_facts(record: Stored, columns: Sequence[Field], display: Display) -> Iterator[Fact]:
    for column in columns:
        stated = (record.get("uncertainty") or {}).get(column.name)
        instrument = (record.get("instruments") or {}).get(column.name) or {}
        parts = [] if stated in (None, []) else [_uncertainty(stated, column, display)]
        for key in ("id", "accuracy_class", "certificate"):
            if instrument.get(key):
                parts.append(say(message(f"sheet.instrument.{key}", value=instrument[key]), display.language))
        if parts:
            yield Fact(label=display.label(column.label), text="; ".join(parts))


def _bands(record: Stored, procedure: Procedure, display: Display) -> Iterator[Fact]:
    axes = {y.name: (x, y) for y, x in procedure.bands.items()}
    tolerance = Field("tolerance", "percent")
    for band in (record.get("acceptance") or {}).get("bands") or []:
        if fields := axes.get(band["quantity"]):
            units = [_symbol(unit, field.dimension) for unit, field in zip(band["units"], fields, strict=True)]
            sides = [
                sign + _as_given(band[side], tolerance, display)
                for side, sign in (("minus", "−"), ("plus", "+"))
                if band.get(side)
            ]
            curve = [
                message("sheet.band.point", x=Measure(x, units[0]), y=Measure(y, units[1])) for x, y in band["curve"]
            ]
            text = say(message("sheet.band.text", curve=curve, tolerance=" / ".join(sides)), display.language)
            yield Fact(label=display.label(fields[1].label), text=text)
