"""What a stored evaluation says of its pump at the rated point."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from pumplab.calc import results
from pumplab.calc.curves import interpolate
from pumplab.calc.fields import Field
from pumplab.calc.units import parse_quantity
from pumplab.platform.database import Json

FLOW = Field("flow", "flow", label="overview.rated.flow")
HEAD = Field("head", "length", label="overview.rated.head")
EFFICIENCY = Field("efficiency", "percent", label="overview.rated.efficiency")
QUANTITIES = (FLOW, HEAD, EFFICIENCY)

_OF_A_CURVE = {results.HEAD_AT_RATED_SPEED.name: HEAD, results.EFFICIENCY.name: EFFICIENCY}
_FACTS = {
    ("gbt7784.rated_point_flow", None): FLOW,
    ("gbt7784.at_rated", "term.efficiency"): EFFICIENCY,
    ("gost17335.flow_at_rated_point", None): FLOW,
    ("gost17335.at_rated", "term.flow_at_rated_speed"): FLOW,
    ("gost17335.at_rated", "term.efficiency"): EFFICIENCY,
}


def characteristic(result: Json) -> Json | None:
    return next((chart for chart in result["charts"] if chart["id"] == "performance"), None)


def curve_of(panel: Json) -> Json | None:
    """The fitted curve, or else the measured points."""
    by_role = {trace["role"]: trace for trace in panel["traces"]}
    return by_role.get("fit") or by_role.get("measured")


def rated_flow(pump: Mapping[str, Any] | None) -> float | None:
    """From the `pump` section of a record."""
    written = (pump or {}).get("rated_flow")
    return None if written is None else parse_quantity(written, "flow")


def rated_values(result: Json, pump: Mapping[str, Any] | None) -> dict[Field, float]:
    """In fixed units. A valve sets a centrifugal pump's flow, so it has its head at the rated or guaranteed flow."""
    values = {}
    for fact in result["facts"]:
        quantity = fact["label"]["values"].get("quantity")
        key = (fact["label"]["code"], quantity.get("code") if isinstance(quantity, dict) else None)
        if key in _FACTS and fact["value"] is not None:
            values[_FACTS[key]] = fact["value"]["value"]
    if result["procedure"].endswith(".rated_point") and (known := _known(result["points"], "efficiency")):
        values[EFFICIENCY] = fmean(known)
    chart = characteristic(result)
    if chart and chart["x"]["field"]["name"] == results.FLOW_AT_RATED_SPEED.name:
        guaranteed = [point["at"] for point in result["results"].get("guarantee_points", ())]
        flow = rated_flow(pump) or next(iter(guaranteed), None)
        for panel in chart["panels"]:
            if (quantity := _OF_A_CURVE.get(panel["y"]["field"]["name"])) and (curve := curve_of(panel)):
                x, y = np.array(curve["x"], dtype=float), np.array(curve["y"], dtype=float)
                if (value := interpolate(x, y, flow)) is not None:
                    values[quantity] = value
    return values


def _known(points: Sequence[Json], name: str) -> list[float]:
    return [point[name] for point in points if point.get(name) is not None]
