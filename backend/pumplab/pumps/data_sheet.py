"""What GB/T 7782 annex A and JB/T 8126.2 9.1 ask to be known of a model.

An entry that tests are judged by is one of the model's ratings, and is kept only there.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from pumplab.calc.catalogue import all_settings
from pumplab.calc.evaluate import check_sections
from pumplab.calc.fields import Kind, Setting
from pumplab.calc.record.values import read_value
from pumplab.platform.errors import bad_field
from pumplab.platform.languages import Language, say
from pumplab.platform.schemas import Edit, Out
from pumplab.platform.sections import filled, reported_at
from pumplab.platform.work import Work
from pumplab.presentation.catalogue import field_view
from pumplab.presentation.views import FieldView
from pumplab.pumps.models import PumpModel


class DataSheetEdit(Edit):
    pump: dict[str, Any]
    """All of the model's ratings."""
    sheet: dict[str, Any]


class SheetSection(Out):
    title: str
    fields: list[FieldView]
    """Each name is a path into `DataSheetOut`, such as `pump.blades` or `sheet.packing`."""


class DataSheetOut(Out):
    version: int
    title: str | None
    """Null if no standard has a sheet for this kind of pump."""
    sections: list[SheetSection]
    pump: dict[str, Any]
    sheet: dict[str, Any]
    missing: list[str]
    """What a report by the standard must state, and the model lacks."""


def _own(names: str, dimension: str | None = None, kind: Kind = "quantity", **more: Any) -> list[Setting]:
    return [Setting(f"sheet.{name}", dimension, kind=kind, label=f"datasheet.{name}", **more) for name in names.split()]


def _texts(names: str) -> list[Setting]:
    return _own(names, kind="text")


def _ratings(names: str) -> list[Setting]:
    known = {setting.path: setting for setting in all_settings()}
    return [known[f"pump.{name}"] for name in names.split()]


@cache
def _sheets() -> Mapping[str, Mapping[str, Sequence[Setting]]]:
    metering = {
        "operation": [
            *_texts("service supplier"),
            *_ratings("service_liquid service_temperature"),
            *_own("highest_temperature", "temperature"),
            *_ratings("service_density"),
            *_own("vapour_pressure", "pressure", unit="kPa", minimum=0),
            *_own("viscosity", "viscosity", positive=True),
            *_texts("corrosion hazardous_area"),
            *_own("location", choices=("indoors", "outdoors")),
            *_own("heated", kind="boolean"),
            *_own("most_flow least_flow", "flow", unit="L/h", minimum=0),
            *_ratings("rated_outlet_pressure"),
            *_own("most_outlet_pressure least_outlet_pressure", "pressure"),
            *_ratings("rated_inlet_pressure"),
            *_own("most_inlet_pressure least_inlet_pressure most_differential least_differential", "pressure"),
            *_ratings("available_npsh"),
            *_own("acceleration_head", "length", minimum=0),
            *_own("site_highest site_lowest", "temperature"),
        ],
        "construction": [
            *_texts("suction_port discharge_port flush_port suction_valves discharge_valves"),
            *_own("diaphragm_diameter", "length", unit="mm", positive=True),
            *_own("diaphragms", kind="integer", minimum=0),
        ],
        "materials": _texts(
            "liquid_end contour_plate drive_diaphragm process_diaphragm plunger plunger_bush gland packing "
            "valve_ball valve_seat valve_guide valve_body valve_gasket valve_sleeve"
        ),
        "maker": [
            *_ratings("frame rated_flow rated_speed rated_npsh rated_power plunger_diameter stroke_length"),
            *_own("head_pressure", "pressure", positive=True),
            *_ratings("hydrostatic_pressure unit_mass"),
        ],
        "driver": [
            *_ratings("drive_kind motor_model motor_rated_power motor_rated_speed motor_voltage motor_frequency"),
            *_texts("driver_maker driver_frame enclosure"),
            *_own("variable_speed", kind="boolean"),
            *_own("service_factor", positive=True),
            *_own("phases", kind="integer", minimum=1, maximum=3),
        ],
        "lubricants": _texts("crankcase_oil intermediate_oil hydraulic_oil"),
        "control": [
            *_own("control", choices=("manual", "automatic")),
            *_own("remote", kind="boolean"),
            *_own("signal", choices=("pneumatic", "electronic")),
            *_texts("signal_range"),
        ],
        "accessories": [
            *_texts("reducer"),
            *_own("reducer_integral", kind="boolean"),
            *_own("reducer_ratio", positive=True),
            *_texts("baseplate coupling"),
            *_own("relief_valve", choices=("internal", "external")),
            *_ratings("chamber_valve_setting"),
            *_own("back_pressure_valve", kind="boolean"),
            *_texts("remarks"),
        ],
    }
    water_pump = _ratings("blade_type blades impeller_diameter seal_location rated_speed")
    return {"gbt7782": metering, "jbt8126": {"water_pump": water_pump}}


_STANDARD_OF = {"plunger": "gbt7782", "diaphragm": "gbt7782", "metering": "gbt7782", "centrifugal": "jbt8126"}


def describe_sheet(model: PumpModel, language: Language) -> DataSheetOut:
    standard = _STANDARD_OF.get(model.kind or "")
    sections, missing = _sheets().get(standard or "", {}), []
    if standard == "jbt8126":
        missing = [one.label for one in sections["water_pump"] if one.path.removeprefix("pump.") not in model.ratings]
        missing += [] if model.maker else ["datasheet.maker"]
    units = {"m3/h": "L/h"}
    return DataSheetOut(
        version=model.version,
        title=standard and say(f"datasheet.title.{standard}", language),
        sections=[
            SheetSection(
                title=say(f"datasheet.section.{name}", language),
                fields=[field_view(one, language, units).model_copy(update={"required": False}) for one in fields],
            )
            for name, fields in sections.items()
        ],
        pump=model.ratings,
        sheet=model.data_sheet,
        missing=[say(label, language) for label in missing],
    )


def update_sheet(work: Work, model_id: int, form: DataSheetEdit) -> PumpModel:
    work.act("pump_model.data_sheet")
    model = work.edit(PumpModel, model_id, form.version)
    ratings = {key: value for key, value in filled(form.pump).items() if key not in ("model", "serial")}
    check_sections(None, {"pump": ratings})
    known = {one.path: one for sheet in _sheets().values() for fields in sheet.values() for one in fields}
    for key, value in (sheet := filled(form.sheet)).items():
        if (path := f"sheet.{key}") not in known:
            raise bad_field(path, "datasheet.unknown")
        with reported_at(path):
            read_value(known[path], value)
    model.ratings, model.data_sheet = ratings, sheet
    return work.save(model)
