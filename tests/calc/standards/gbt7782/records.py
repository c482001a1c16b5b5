"""Records of a metering pump that passes, to be changed one value at a time."""

from pumplab.calc.catalogue import procedure
from pumplab.calc.evaluate import evaluate
from pumplab.presentation.document import evaluation_document
from tests.calc.support import changed, make_record

PUMP = {"kind": "plunger", "rated_flow": "100 L/h", "rated_speed": "100 rpm", "rated_outlet_pressure": "4 MPa"}
UNITS = {
    **dict.fromkeys(("outlet_pressure", "inlet_pressure", "opening_pressure", "reseating_pressure"), "MPa"),
    **dict.fromkeys(("temperature", "oil_temperature", "bearing_temperature", "oven_temperature"), "degC"),
    **dict.fromkeys(("stroke", "stroke_error", "contact_area", "vacuum_degree"), "%"),
    **dict.fromkeys(("duration", "drying_time", "cooling_time", "leakage_time"), "min"),
    **dict.fromkeys(("mass", "gross_mass", "tare_mass"), "g"),
    **dict.fromkeys(("volume", "leakage_volume"), "mL"),
    **dict.fromkeys(("flow", "leakage"), "L/h"),
    **dict.fromkeys(("speed", "motor_speed"), "rpm"),
    **dict.fromkeys(("level", "background"), "dB"),
    "test_pressure": "MPa",
    "time": "s",
    "input_power": "kW",
    "residue": "mg",
    "plunger_travel": "mm",
    "vibration_velocity": "mm/s",
}
RATED = {"flow": 101, "speed": 100, "outlet_pressure": 4.05, "inlet_pressure": 0, "temperature": 20}
WARM = {"oil_temperature": 50, "bearing_temperature": 60, "normal": True}


def record(name, rows, **sections):
    """Its checklist is answered "yes". A cell or a setting of `None` is left out."""
    rows = [{key: value for key, value in row.items() if value is not None} for row in rows]
    units = {column: unit for column, unit in UNITS.items() if any(column in row for row in rows)}
    answers = {item.id: True for item in procedure(f"gbt7782.{name}").checklist}
    plain = make_record(f"gbt7782.{name}", units, rows, pump=PUMP, liquid={"name": "water"}, checklist=answers)
    return changed(plain, **sections)


def judged(name, rows, **sections):
    return evaluation_document(evaluate(record(name, rows, **sections)))


def outcome(name, rows, **sections):
    """The verdict, followed by the numbers of the clauses that failed."""
    document = judged(name, rows, **sections)
    failed = sorted({check["clause"].split()[-1] for check in document["checks"] if check["status"] == "fail"})
    return " ".join([document["verdict"], *failed])


def edited(rows, index, **cells):
    return [{**row, **cells} if place == index % len(rows) else row for place, row in enumerate(rows)]


def at(pressure, **more):
    return {"rated_outlet_pressure": f"{pressure} MPa", **more}
