"""Columns of readings that several standards share, and the measuring methods that group them."""

from pumplab.calc import settings as s
from pumplab.calc.declaration import Method, MethodGroup
from pumplab.calc.fields import Column

ABSOLUTE_ZERO = -273.15

POINT = Column("point", kind="text")
REMARK = Column("remark", kind="text")
NORMAL = Column("normal", kind="boolean")

FLOW = Column("flow", "flow", "Q", measured=True, minimum=0)
VOLUME = Column("volume", "volume", "V", unit="L", measured=True, minimum=0)
MASS = Column("mass", "mass", "m", measured=True, minimum=0)
TIME = Column("time", "time", "t", measured=True, positive=True)

SPEED = Column("speed", "speed", "n", measured=True, positive=True)
STROKES = Column("strokes", None, "k", positive=True)
MOTOR_SPEED = Column("motor_speed", "speed", measured=True, positive=True)

INLET_PRESSURE = Column("inlet_pressure", "pressure", "p₁", measured=True, minimum=s.LOWEST_GAUGE_PRESSURE)
INLET_VACUUM = Column(
    "inlet_vacuum", "pressure", unit="kPa", measured=True, minimum=0, maximum=-s.LOWEST_GAUGE_PRESSURE
)
OUTLET_PRESSURE = Column("outlet_pressure", "pressure", "p₂", measured=True, minimum=s.LOWEST_GAUGE_PRESSURE)
DIFFERENTIAL_PRESSURE = Column("differential_pressure", "pressure", "Δp", measured=True)

INPUT_POWER = Column("input_power", "power", "P", measured=True, positive=True)
TORQUE = Column("torque", "torque", "M", measured=True, positive=True)
FORCE = Column("force", "force", "F", measured=True, positive=True)
DRIVER_POWER = Column("driver_power", "power", measured=True, positive=True)
MOTOR_EFFICIENCY = Column("motor_efficiency", "percent", positive=True, maximum=100)
# One instrument has all three scales, so the first column stands for it on the bench and under `uncertainty`.
WATTMETER_A = Column("wattmeter_a", None, "αA", measured=True)
WATTMETER_B = Column("wattmeter_b", None, "αB")
WATTMETER_C = Column("wattmeter_c", None, "αC")

TEMPERATURE = Column("temperature", "temperature", "T", measured=True, minimum=ABSOLUTE_ZERO, digits=1)
OIL_TEMPERATURE = Column("oil_temperature", "temperature", measured=True, minimum=ABSOLUTE_ZERO, digits=1)
BEARING_TEMPERATURE = Column("bearing_temperature", "temperature", measured=True, minimum=ABSOLUTE_ZERO, digits=1)
VISCOSITY = Column("viscosity", "viscosity", "ν", positive=True)
LEAKAGE = Column("leakage", "leakage", "q", measured=True, minimum=0)
STROKE = Column("stroke", "percent", "S", minimum=0, maximum=100, digits="exact")
DURATION = Column("duration", "duration", unit="min", minimum=0, digits="exact")

TEMPERATURES = (TEMPERATURE, OIL_TEMPERATURE, BEARING_TEMPERATURE)

FLOW_METHODS = MethodGroup(
    "flow",
    "term.method.flow",
    (Method("flowmeter", (FLOW,)), Method("tank", (VOLUME, TIME)), Method("scale", (MASS, TIME), s.LIQUID)),
)
SPEED_METHODS = MethodGroup(
    "speed",
    "term.method.speed",
    (
        Method("tachometer", (SPEED,)),
        Method("strokes", (STROKES, TIME)),
        Method("motor", (MOTOR_SPEED,), (s.DRIVE_RATIO,)),
    ),
)
POWER_METHODS = MethodGroup(
    "power",
    "term.method.power",
    (
        Method("torque", (TORQUE,), (s.DRIVE_RATIO,)),
        Method("shaft", (INPUT_POWER,)),
        Method("dynamometer", (FORCE,), (s.LEVER_ARM, s.TARE_FORCE, s.DRIVE_RATIO)),
        Method("motor", (DRIVER_POWER,), (s.MOTOR_EFFICIENCY,)),
        Method("motor_curve", (DRIVER_POWER, MOTOR_EFFICIENCY)),
        Method("wattmeter", (WATTMETER_A, WATTMETER_B, WATTMETER_C), (s.WATTMETER_CONSTANT, s.MOTOR_EFFICIENCY)),
    ),
)
PRESSURE_METHODS = MethodGroup(
    "pressure",
    "term.method.pressure",
    (
        Method("gauges", (INLET_PRESSURE, OUTLET_PRESSURE), s.GAUGE_HEIGHTS),
        Method("vacuum", (INLET_VACUUM, OUTLET_PRESSURE), s.GAUGE_HEIGHTS),
    ),
)
PRESSURE_METHODS_WITH_CELL = MethodGroup(
    "pressure",
    "term.method.pressure",
    (*PRESSURE_METHODS.methods, Method("differential", (DIFFERENTIAL_PRESSURE,), (s.DIFFERENTIAL_CELL,))),
)
