"""Settings that several standards share. A procedure may declare others of its own."""

from dataclasses import replace

from pumplab.calc.fields import Setting

ROTARY_KINDS = ("gear", "screw", "vane", "lobe", "rotary")
RECIPROCATING_KINDS = ("piston", "plunger", "diaphragm", "reciprocating")
DISPLACEMENT_KINDS = (*ROTARY_KINDS, *RECIPROCATING_KINDS, "direct_acting")
LOWEST_GAUGE_PRESSURE = -0.11  # MPa: a perfect vacuum under the highest barometer
LOWEST_DENSITY = 50  # kg/m³: under liquid hydrogen's, and over any liquid's figure in g/cm³

MODEL = Setting("pump.model", kind="text")
SERIAL = Setting("pump.serial", kind="text")
KIND = Setting("pump.kind", choices=("centrifugal", *DISPLACEMENT_KINDS, "metering", "other"))
RATED_FLOW = Setting("pump.rated_flow", "flow", positive=True)
RATED_SPEED = Setting("pump.rated_speed", "speed", positive=True)
RATED_OUTLET_PRESSURE = Setting("pump.rated_outlet_pressure", "pressure", positive=True)
RATED_INLET_PRESSURE = Setting("pump.rated_inlet_pressure", "pressure", minimum=LOWEST_GAUGE_PRESSURE)
RATED_POWER = Setting("pump.rated_power", "power", positive=True)
RATED_NPSH = Setting("pump.rated_npsh", "length", positive=True)
RATED_TURNDOWN_FROM = Setting("pump.rated_turndown_from", "percent", minimum=0, maximum=100)
RATED_SUCTION_LIFT = Setting("pump.rated_suction_lift", "length")
RATED_PRIMING_HEIGHT = Setting("pump.rated_priming_height", "length", positive=True)
SERVICE_DENSITY = Setting("pump.service_density", "density", positive=True, minimum=LOWEST_DENSITY)
PLUNGER_DIAMETER = Setting("pump.plunger_diameter", "length", unit="mm", positive=True)
ROD_DIAMETER = Setting("pump.rod_diameter", "length", unit="mm", minimum=0)
STROKE_LENGTH = Setting("pump.stroke_length", "length", unit="mm", positive=True)
CYLINDERS = Setting("pump.cylinders", kind="integer", positive=True)
ACTING = Setting("pump.acting", choices=("single", "double"), default="single")
DISPLACEMENT = Setting("pump.displacement", "volume", unit="mL", positive=True)

INLET_DIAMETER = Setting("rig.inlet_diameter", "length", unit="mm", positive=True)
OUTLET_DIAMETER = Setting("rig.outlet_diameter", "length", unit="mm", positive=True)
OUTLET_AREA = Setting("rig.outlet_area", "area", unit="mm2", positive=True)
INLET_GAUGE_HEIGHT = Setting("rig.inlet_gauge_height", "length")
OUTLET_GAUGE_HEIGHT = Setting("rig.outlet_gauge_height", "length")
DIFFERENTIAL_CELL = Setting("rig.differential_cell", kind="boolean", default=False)
BAROMETRIC_PRESSURE = Setting("rig.barometric_pressure", "pressure", unit="kPa", minimum=0.03, maximum=0.15)
DRIVE_RATIO = Setting("rig.drive_ratio", positive=True, default=1.0)
MOTOR_EFFICIENCY = Setting("rig.motor_efficiency", "percent", positive=True, maximum=100)
INLET_FRICTION_HEAD = Setting("rig.inlet_friction_head", "length", minimum=0)
INLET_ACCELERATION_HEAD = Setting("rig.inlet_acceleration_head", "length", minimum=0)
OUTLET_FRICTION_HEAD = Setting("rig.outlet_friction_head", "length", minimum=0)
OUTLET_ACCELERATION_HEAD = Setting("rig.outlet_acceleration_head", "length", minimum=0)
LEVER_ARM = Setting("rig.lever_arm", "length", positive=True)
TARE_FORCE = Setting("rig.tare_force", "force")
WATTMETER_CONSTANT = Setting("rig.wattmeter_constant", "power", unit="W", positive=True)

LIQUID_NAME = Setting("liquid.name", kind="text")
DENSITY = Setting("liquid.density", "density", positive=True, minimum=LOWEST_DENSITY)
VAPOUR_PRESSURE = Setting("liquid.vapour_pressure", "pressure", unit="kPa", minimum=0)
VISCOSITY = Setting("liquid.viscosity", "viscosity", positive=True)

GRADE = Setting("options.grade", choices=("1", "2"), default="2")
TEST_KIND = Setting(
    "options.test_kind",
    choices=(
        "preliminary",
        "acceptance",
        "delivery",
        "periodic",
        "qualification",
        "type",
        "reliability",
        "certification",
    ),
)
RULE = Setting("acceptance.rule", choices=("guarded", "simple", "widened"))

LIQUID = (LIQUID_NAME, DENSITY)
GAUGE_HEIGHTS = (INLET_GAUGE_HEIGHT, OUTLET_GAUGE_HEIGHT)
BORES = (INLET_DIAMETER, OUTLET_DIAMETER, OUTLET_AREA)
LINE_HEADS = (INLET_FRICTION_HEAD, INLET_ACCELERATION_HEAD, OUTLET_FRICTION_HEAD, OUTLET_ACCELERATION_HEAD)
GEOMETRY = (PLUNGER_DIAMETER, ROD_DIAMETER, STROKE_LENGTH, CYLINDERS, ACTING)

SHARED = tuple(value for value in list(globals().values()) if isinstance(value, Setting))
"""Every record may carry these, whatever its procedure."""


def required(setting: Setting) -> Setting:
    """The same setting, for a procedure that refuses a record without it."""
    return replace(setting, required=True)
