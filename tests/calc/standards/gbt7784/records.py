"""Records of an ideal pump: 10 m³/h rated, at 10 MPa and 300 min⁻¹, on a bench without heights or scatter."""

from tests.calc.support import changed, make_record

PUMP = {"rated_flow": "10 m3/h", "rated_speed": "300 rpm", "rated_outlet_pressure": "10 MPa"}
UNITS = {
    **dict.fromkeys(("inlet_pressure", "outlet_pressure"), "MPa"),
    **dict.fromkeys(("temperature", "oil_temperature", "bearing_temperature"), "degC"),
    **dict.fromkeys(("input_power", "driver_power"), "kW"),
    **dict.fromkeys(("speed", "motor_speed"), "rpm"),
    **dict.fromkeys(("level", "background", "vibration_level"), "dB"),
    **dict.fromkeys(("size_before", "size_after"), "mm"),
    **{"flow": "m3/h", "torque": "N*m", "volume": "L", "mass": "kg", "time": "s", "force": "N", "leakage": "L/h"},
    **{"dc_voltage": "V", "dc_current": "A", "duration": "min", "frequency": "Hz", "vibration_velocity": "mm/s"},
}
STEPS = (0.5, 2.5, 5, 7.5, 10)


def row(pressure=10, **cells):
    """`None` removes a cell."""
    plain = {"flow": 10.5, "speed": 300, "inlet_pressure": 0, "outlet_pressure": pressure, "temperature": 20}
    merged = {**plain, "torque": 100 * pressure + 50, "oil_temperature": 50, **cells}
    return {name: value for name, value in merged.items() if value is not None}


def record(procedure, rows, **sections):
    units = {name: unit for name, unit in UNITS.items() if any(name in each for each in rows)}
    return changed(make_record(f"gbt7784.{procedure}", units, rows, pump=PUMP, liquid={"name": "water"}), **sections)


def curve(pressures=STEPS, repeats=3, **cells):
    return [row(pressure, point=point, **cells) for point, pressure in enumerate(pressures, 1) for _ in range(repeats)]


def performance(rows=None, **sections):
    return record("performance", curve() if rows is None else rows, **sections)


def scattered(column, values, **cells):
    """A curve whose rated point has these readings of one column. They are rows 13 and on."""
    return [*curve(STEPS[:-1], **cells), *(row(point=5, **{**cells, column: value}) for value in values)]


def failed(document):
    return sorted({check["clause"].split()[-1] for check in document["checks"] if check["status"] == "fail"})
