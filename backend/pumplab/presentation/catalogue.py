"""The procedures, described for forms and grids."""

from collections.abc import Mapping
from functools import cache

from pumplab.calc import catalogue
from pumplab.calc.declaration import MethodGroup, Procedure
from pumplab.calc.fields import Column, Field
from pumplab.calc.standards.centrifugal.performance import CLAUSE as SPECIFICATION
from pumplab.calc.units import DIMENSIONS
from pumplab.platform.languages import Language, has_words, say, unit_label
from pumplab.presentation import views
from pumplab.presentation.display import Display


@cache
def describe(language: Language = "en") -> views.Catalogue:
    """Cached: do not change what it returns."""
    common = [setting for setting in catalogue.all_settings() if setting.path.startswith(catalogue.COMMON_SECTIONS)]
    return views.Catalogue(
        procedures=[describe_procedure(procedure, language) for procedure in catalogue.procedures().values()],
        settings=[field_view(setting, language).model_copy(update={"required": False}) for setting in common],
        channels=[field_view(column, language) for column in catalogue.all_columns() if column.measured],
        dimensions=[
            views.Dimension(id=name, label=say(dimension.label, language), units=_units(name, language))
            for name, dimension in DIMENSIONS.items()
        ],
    )


def describe_procedure(procedure: Procedure, language: Language = "en") -> views.ProcedureView:
    def view(field: Field) -> views.FieldView:
        return field_view(field, language, procedure.units)

    return views.ProcedureView(
        id=procedure.id,
        title=say(f"{procedure.id}.title", language),
        standard=standard_name(procedure.standard, language),
        clauses=procedure.clauses,
        summary=say(f"{procedure.id}.summary", language),
        pump_kinds=list(procedure.pump_kinds),
        columns=[view(column) for column in procedure.columns],
        methods=[_methods(group, language) for group in procedure.methods],
        settings=[view(setting) for setting in procedure.settings],
        checklist=[
            views.ChecklistItem(id=item.id, clause=item.clause, text=say(item.label, language))
            for item in procedure.checklist
        ],
        band_quantities=[views.BandQuantity(y=view(y), x=view(x)) for y, x in procedure.bands.items()],
        default_rule=procedure.default_rule,
        may_exclude_rows=procedure.may_exclude_rows,
    )


def standard_name(standard: str, language: Language) -> str:
    """A procedure without a standard works to the customer's specification."""
    if not standard:
        return say("sheet.own_specification", language)
    return standard.replace("GOST", say("sheet.gost", language))


def clause_name(clause: str, language: Language) -> str:
    return say("sheet.specification", language) if clause == SPECIFICATION else standard_name(clause, language)


def field_view(field: Field, language: Language, units: Mapping[str, str] | None = None) -> views.FieldView:
    hint = f"{field.label}.help"
    return views.FieldView(
        name=field.name,
        label=say(field.label, language),
        kind=field.kind,
        symbol=field.symbol,
        help=say(hint, language) if has_words(hint) else "",
        dimension=field.dimension,
        unit=Display(language, "standard", units or {}).unit_of(field.to_json()) or None,
        units=_units(field.dimension, language),
        choices=[views.Choice(value=value, label=say(field.choice(value), language)) for value in field.choices],
        required=field.required,
        measured=isinstance(field, Column) and field.measured,
    )


def _units(dimension: str | None, language: Language) -> list[views.Choice]:
    symbols = DIMENSIONS[dimension].units if dimension else ()
    return [views.Choice(value=symbol, label=unit_label(symbol, language)) for symbol in symbols]


def _methods(group: MethodGroup, language: Language) -> views.MethodGroup:
    methods = [
        views.Method(id=way.id, label=say(f"{group.label}.{way.id}", language), columns=[c.name for c in way.columns])
        for way in group.methods
    ]
    return views.MethodGroup(id=group.id, label=say(group.label, language), methods=methods, optional=group.optional)
