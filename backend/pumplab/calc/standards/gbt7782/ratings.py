"""The pump's data sheet (annex A), and the limits that tables 1 to 8 and clause 5 set from it."""

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.checks import not_above
from pumplab.calc.fields import Setting, agreed_limit
from pumplab.calc.record.model import Record

FRAME = Setting("pump.frame", choices=("0.4", "1.6", "5", "12.5", "25", "50"), label="gbt7782.frame")
CARRIES_SOLIDS = Setting("pump.carries_solids", kind="boolean", default=False, label="gbt7782.carries_solids")
HYDROSTATIC_PRESSURE = Setting(
    "pump.hydrostatic_pressure", "pressure", positive=True, label="gbt7782.hydrostatic_pressure"
)
RELIEF_SETTING = Setting("pump.chamber_valve_setting", "pressure", positive=True, label="gbt7782.chamber_valve_setting")
SERVICE_LIQUID = Setting("pump.service_liquid", kind="text", label="gbt7782.service_liquid")
SERVICE_TEMPERATURE = Setting(
    "pump.service_temperature", "temperature", minimum=c.ABSOLUTE_ZERO, label="gbt7782.service_temperature"
)
MOST_OPENING = agreed_limit("highest_opening_pressure", c.OUTLET_PRESSURE, label="gbt7782.highest_opening_pressure")
LINE_VALVE = agreed_limit("line_valve_pressure", c.OUTLET_PRESSURE, label="gbt7782.line_valve_pressure")

HOTTEST_OIL, HOTTEST_BEARING = 70.0, 80.0  # °C, 5.3.1 and 5.3.2
OVERHAUL_HOURS = 16000.0  # 5.4.2

_TABLE_2 = {"0.4": 100, "1.6": 200, "5": 500, "12.5": 800, "25": 800, "50": 1000}  # mg
_VIBRATION = {"0.4": 2.8, "1.6": 2.8, "5": 4.5, "12.5": 4.5, "25": 7.1, "50": 7.1}  # mm/s, 5.3.7
# Least and greatest power in kW, then dB(A) up to 16, 32 and 50 MPa.
_TABLE_4 = ((0.0, 1.5, (72, 76, 80)), (2.2, 7.5, (78, 82, 85)), (11.0, 22.0, (80, 83, None)))
# Hours below 20, up to 32 and up to 50 MPa: on clean water, then on a harsher liquid.
_TABLE_5 = {
    "plunger": ((4200, 3800, 3500), (3800, 3500, 3000)),
    "packing": ((2000, 1500, 1200), (1500, 1000, 800)),
    "valve": ((4500, 4000, 3500), (4500, 4000, 3500)),
    "diaphragm": ((5000, 5000, None), (5000, 5000, None)),
}
WEAR_PARTS = tuple(_TABLE_5)


def has_packing(record: Record) -> bool:
    """Any pump that is not declared a diaphragm pump is held to the limits on a plunger's packing."""
    return record.text(s.KIND) != "diaphragm"


def hydrostatic_pressure(record: Record) -> float:
    """Table 1, or the data sheet's if that is higher, in MPa."""
    rated = record.need(s.RATED_OUTLET_PRESSURE)
    return max(1.5 * rated if not_above(rated, 16) else max(1.3 * rated, 24), record.number(HYDROSTATIC_PRESSURE) or 0)


def residue_limit(record: Record) -> float | None:
    """Table 2, in kg."""
    frame = record.text(FRAME)
    return _TABLE_2[frame] * 1e-6 if frame else None


def leakage_limit(record: Record) -> float:
    """Table 3, in L/h. Of a row's two limits the larger holds."""
    rated = 1000 * record.need(s.RATED_FLOW)
    if not_above(rated, 1):
        return rated * 1e-3
    return max(rated * 5e-4, 0.001) if not_above(rated, 10) else max(rated * 1e-4, 0.005)


def noise_limit(record: Record) -> tuple[float | None, bool]:
    """Table 4 in dB(A), or `None` outside it; and whether the power lies between two rows, and took the stricter."""
    power, pressure = record.number(s.RATED_POWER), record.number(s.RATED_OUTLET_PRESSURE)
    if power is None or pressure is None or not not_above(power, 22) or not not_above(pressure, 50):
        return None, False
    _, greatest, levels = next(row for row in reversed(_TABLE_4) if not_above(row[0], power))
    return levels[sum(not not_above(pressure, top) for top in (16, 32))], not not_above(power, greatest)


def vibration_limit(record: Record) -> float | None:
    return _VIBRATION.get(record.text(FRAME) or "")


def least_life(record: Record, part: str, *, harsh: bool) -> float | None:
    """Table 5, in hours; `None` where it sets none."""
    pressure = record.need(s.RATED_OUTLET_PRESSURE)
    if not not_above(pressure, 50):
        return None
    return _TABLE_5[part][harsh][int(not_above(20, pressure)) + (not not_above(pressure, 32))]


def least_opening(record: Record) -> float:
    """5.2.4: 1.1 times the rated pressure, and 0.2 MPa above it."""
    rated = record.need(s.RATED_OUTLET_PRESSURE)
    return max(1.1 * rated, rated + 0.2)


def most_opening(record: Record) -> float | None:
    """5.2.4: 1.25 times the rated pressure. Below 0.8 MPa that is under the least, so it must be agreed."""
    rated = record.need(s.RATED_OUTLET_PRESSURE)
    return 1.25 * rated if not_above(0.8, rated) else record.number(MOST_OPENING)


def line_valve_pressure(record: Record) -> float | None:
    """Table 7, in MPa; outside it, as agreed."""
    rated = record.need(s.RATED_OUTLET_PRESSURE)
    if not (not_above(0.2, rated) and not_above(rated, 50)):
        return record.number(LINE_VALVE)
    if not_above(rated, 5):
        return 1.2 * rated
    return max((1.15 if not_above(rated, 20) else 1.1) * rated, line_valve_floor(record))


def line_valve_floor(record: Record) -> float:
    """The "not less than" of table 7, in MPa, or 0 where it has none."""
    rated = record.need(s.RATED_OUTLET_PRESSURE)
    if not_above(rated, 5) or not not_above(rated, 50):
        return 0.0
    return 6.0 if not_above(rated, 20) else 23.0


def overpressure(record: Record) -> float:
    """Table 8, in MPa."""
    rated = record.need(s.RATED_OUTLET_PRESSURE)
    return 1.2 * rated if not_above(rated, 16) else max(1.1 * rated, 19.2)
