"""Results that several standards share. A measured column, such as `columns.FLOW`, serves as a result too."""

from pumplab.calc.fields import Field

HEAD = Field("head", "length", "H")
NPSH = Field("npsh", "length", "NPSH")
DENSITY = Field("density", "density", "ρ", digits=1)
OUTPUT_POWER = Field("output_power", "power")
EFFICIENCY = Field("efficiency", "percent", "η", digits=1)
UNIT_EFFICIENCY = Field("unit_efficiency", "percent", digits=1)
VOLUMETRIC_EFFICIENCY = Field("volumetric_efficiency", "percent", digits=1)
THEORETICAL_FLOW = Field("theoretical_flow", "flow")
FLOW_AT_RATED_SPEED = Field("flow_at_rated_speed", "flow")
HEAD_AT_RATED_SPEED = Field("head_at_rated_speed", "length")
POWER_AT_RATED_SPEED = Field("power_at_rated_speed", "power")
REFERENCE_FLOW = Field("reference_flow", "flow")
TEMPERATURE_CHANGE = Field("temperature_change", "temperature_difference", unit="K")
